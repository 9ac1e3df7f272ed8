//! The speakers on TCP. This layer keeps the sockets and the clock, and has no protocol logic.

pub mod address;
mod config;
mod connection;
mod console;
mod controller;
mod dial;
mod log;
mod node;
pub mod record;
mod router;
mod timers;

use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;

use pcep_io::Error;
use pcep_io::settings::Role;
use pcep_proto::wire::Codec;

use self::config::Config;
use self::controller::Controller;
use self::node::Node;
use self::router::Router;

/// What `pce` and `pcc` have in common.
pub struct Options {
    pub codec: Codec,
    pub config: Option<PathBuf>,
    pub record: Option<PathBuf>,
    /// Log sessions and failures only.
    pub quiet: bool,
}

/// Runs a PCE until it is told to stop.
pub fn pce(listen: SocketAddr, options: &Options) -> Result<(), Error> {
    let config = Config::load(options.config.as_deref(), Role::Pce, options.codec.dialect)?;
    let controller = Controller::new(&config, listen.ip(), options.codec)?;
    block_on(async {
        let listener = dial::listen(listen)?;
        let node = Node::new(controller, config.limits(), options)?;
        tokio::spawn(dial::accept(listener, node.events()));
        node.run().await
    })
}

/// Runs a PCC until it is told to stop. It prefers the first of its PCEs.
pub fn pcc(pces: &[SocketAddr], source: Option<IpAddr>, options: &Options) -> Result<(), Error> {
    let config = Config::load(options.config.as_deref(), Role::Pcc, options.codec.dialect)?;
    let source = address::source(source.or(config.file.source), pces)?;
    let router = Router::new(&config, source, pces, options.codec)?;
    block_on(async {
        let node = Node::new(router, config.limits(), options)?;
        for &pce in pces {
            tokio::spawn(dial::keep_connected(source, pce, node.events()));
        }
        node.run().await
    })
}

/// One thread is enough, since every input goes through the one speaker.
fn block_on(work: impl Future<Output = Result<(), Error>>) -> Result<(), Error> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build();
    let runtime = runtime.map_err(|error| Error::io("start", "the runtime", &error))?;
    runtime.block_on(work)
}
