//! `pce` and `pcc` as processes, over TCP.

mod input;
mod peers;
mod sessions;

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::Command;

use pcep_tests::running::Running;
use serde_json::Value;
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_pcepcheck-under-test");

/// A directory for one test's files.
pub struct Lab(TempDir);

impl Lab {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `pce` or `pcc` with this configuration. It records in `NAME.pcap`.
    pub fn command(&self, role: &str, name: &str, config: &str) -> Command {
        let file = self.path(&format!("{name}.toml"));
        std::fs::write(&file, config).unwrap();
        let mut command = Command::new(PROGRAM);
        command.arg(role).arg("--config").arg(file);
        (command.arg("--record")).arg(self.path(&format!("{name}.pcap")));
        command
    }

    pub fn pce(&self, config: &str) -> (Running, SocketAddr) {
        let mut command = self.command("pce", "pce", config);
        let mut pce = Running::start(command.args(["--listen", "127.0.0.1:0"]));
        let address = pce.address();
        (pce, address)
    }

    pub fn pcc(&self, source: &str, pce: SocketAddr, config: &str) -> Running {
        let mut command = self.command("pcc", source, config);
        Running::start(command.args(["--source", source, "--connect", &pce.to_string()]))
    }
}

pub fn audit(capture: &Path, port: u16) -> Value {
    let mut command = Command::new(PROGRAM);
    command.args(["audit", "--json", "--port", &port.to_string()]);
    serde_json::from_slice(&command.arg(capture).output().unwrap().stdout).unwrap()
}
