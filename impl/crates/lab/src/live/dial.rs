//! Where connections come from: a PCE accepts them, and a PCC keeps asking.

use std::io;
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use pcep_io::Error;
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::{mpsc, oneshot};
use tokio::time::{sleep, timeout};

use super::address::cause;
use super::node::Event;

/// A PCC's pause doubles between these, and starts again after a session that came up.
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(16);
/// The Connect timer (RFC 5440 Appendix A).
const CONNECT: Duration = Duration::from_secs(60);
/// Room for every PCC of a lab to come back at once.
const ACCEPT_QUEUE: u32 = 4096;

fn socket(address: IpAddr) -> io::Result<TcpSocket> {
    match address {
        IpAddr::V4(_) => TcpSocket::new_v4(),
        IpAddr::V6(_) => TcpSocket::new_v6(),
    }
}

pub fn listen(address: SocketAddr) -> Result<TcpListener, Error> {
    let listener = socket(address.ip()).and_then(|socket| {
        socket.set_reuseaddr(true)?;
        socket.bind(address)?;
        socket.listen(ACCEPT_QUEUE)
    });
    listener.map_err(|error| Error::io("listen on", address, &error))
}

pub async fn accept(listener: TcpListener, events: mpsc::Sender<Event>) {
    if let Ok(address) = listener.local_addr() {
        let note = Event::Note(format!("listening on {address}"));
        events.send(note).await.ok();
    }
    loop {
        match listener.accept().await {
            Ok((stream, _)) => drop(events.send(Event::Connected(stream, None)).await),
            Err(error) => {
                let note = format!("cannot accept a connection: {}", cause(&error));
                events.send(Event::Note(note)).await.ok();
                // Running out of file descriptors is the usual cause, and it lasts.
                sleep(Duration::from_secs(1)).await;
            }
        }
    }
}

pub async fn keep_connected(source: IpAddr, pce: SocketAddr, events: mpsc::Sender<Event>) {
    let note = Event::Note(format!("connecting to {pce} from {source}"));
    events.send(note).await.ok();
    let mut pause = FIRST_PAUSE;
    loop {
        let problem = match connect(source, pce).await {
            Ok(stream) => {
                let (over, came_up) = oneshot::channel();
                events.send(Event::Connected(stream, Some(over))).await.ok();
                if came_up.await == Ok(true) {
                    pause = FIRST_PAUSE;
                }
                format!("no session with {pce}")
            }
            Err(error) => format!("cannot connect to {pce}: {}", cause(&error)),
        };
        let note = format!("{problem}; trying again in {} s", pause.as_secs_f32());
        events.send(Event::Note(note)).await.ok();
        sleep(pause).await;
        pause = LONGEST_PAUSE.min(pause * 2);
    }
}

async fn connect(source: IpAddr, pce: SocketAddr) -> io::Result<TcpStream> {
    let socket = socket(source)?;
    socket.bind(SocketAddr::new(source, 0))?;
    timeout(CONNECT, socket.connect(pce)).await?
}
