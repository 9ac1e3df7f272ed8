//! A program that keeps running while a test types to it and reads its log.

use std::io::{BufRead, BufReader, Write};
use std::net::{IpAddr, SocketAddr, TcpStream};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use socket2::{Domain, Socket, Type};

/// Far longer than anything takes, so that a busy machine fails no test.
pub const TIMEOUT: Duration = Duration::from_secs(60);

/// Dropping it kills the process.
pub struct Running {
    child: Child,
    lines: Receiver<String>,
    /// All that has been read of its standard output and standard error.
    pub log: Vec<String>,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let (output, writer) = std::io::pipe().unwrap();
        let child = (command.stdin(Stdio::piped()))
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .spawn()
            .unwrap();
        // The command holds the pipe open until it is given another.
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let (sender, lines) = channel();
        std::thread::spawn(move || {
            let mut lines = BufReader::new(output).lines().map_while(Result::ok);
            lines.try_for_each(|line| sender.send(line))
        });
        let log = Vec::new();
        Self { child, lines, log }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn say(&mut self, line: &str) {
        writeln!(self.child.stdin.as_ref().unwrap(), "{line}").unwrap();
    }

    pub fn end_input(&mut self) {
        self.child.stdin = None;
    }

    /// Reads on to the next line that has `text` in it.
    #[track_caller]
    pub fn expect(&mut self, text: &str) -> String {
        let deadline = Instant::now() + TIMEOUT;
        let left = || deadline.saturating_duration_since(Instant::now());
        while let Ok(line) = self.lines.recv_timeout(left()) {
            self.log.push(line.clone());
            if line.contains(text) {
                return line;
            }
        }
        let last = &self.log[self.log.len().saturating_sub(60)..];
        panic!("no `{text}` after:\n{}", last.join("\n"));
    }

    /// The address that it says it is listening on.
    #[track_caller]
    pub fn address(&mut self) -> SocketAddr {
        let line = self.expect("listening on ");
        let mut words = line.split([' ', ',']);
        words.find_map(|word| word.parse().ok()).unwrap()
    }

    /// What `show` prints, with single spaces between its words.
    #[track_caller]
    pub fn show(&mut self) -> Vec<String> {
        let start = self.log.len();
        self.say("show");
        let is_answer = |line: &&String| {
            !line.starts_with(|c: char| c.is_ascii_digit()) || line.get(2..3) != Some(":")
        };
        while !is_answer(&&self.expect(" LSP")) {}
        let answer = self.log[start..].iter().filter(is_answer);
        (answer.map(|line| Vec::from_iter(line.split_whitespace()).join(" "))).collect()
    }

    /// Sends a signal, such as `TERM`.
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -s {name} {}", self.id());
        let status = Command::new("sh").args(["-c", &kill]).status();
        assert!(status.unwrap().success());
    }

    /// Reads the rest of the log, and gives the exit code.
    #[track_caller]
    pub fn finish(&mut self) -> Option<i32> {
        while let Ok(line) = self.lines.recv_timeout(TIMEOUT) {
            self.log.push(line);
        }
        let deadline = Instant::now() + Duration::from_secs(5);
        loop {
            if let Some(status) = self.child.try_wait().unwrap() {
                return status.code();
            }
            assert!(Instant::now() < deadline, "it is still running");
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    #[track_caller]
    pub fn stop(&mut self) {
        self.signal("TERM");
        assert_eq!(self.finish(), Some(0), "{}", self.log.join("\n"));
    }

    /// How many lines of the log so far have `text` in them.
    pub fn count(&self, text: &str) -> usize {
        self.log.iter().filter(|line| line.contains(text)).count()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

/// A connection from a chosen address, since PCEP knows a peer by it.
pub fn connect_from(source: IpAddr, to: SocketAddr) -> std::io::Result<TcpStream> {
    let socket = Socket::new(Domain::for_address(to), Type::STREAM, None)?;
    socket.bind(&SocketAddr::new(source, 0).into())?;
    socket.connect(&to.into())?;
    socket.set_tcp_nodelay(true)?;
    Ok(socket.into())
}
