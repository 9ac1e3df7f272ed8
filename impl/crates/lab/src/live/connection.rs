//! One TCP connection: bytes in become events, and queued bytes go out.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use bytes::Bytes;
use pcep_proto::speaker::PeerId;
use pcep_proto::wire::{Codec, DecodeError, StreamDecoder};
use tokio::io::{AsyncReadExt, AsyncWriteExt, sink};
use tokio::net::TcpStream;
use tokio::net::tcp::{ReadHalf, WriteHalf};
use tokio::sync::mpsc;
use tokio::time::{Instant, timeout, timeout_at};

use super::node::Event;

/// How much one peer hands in before the others have their turn.
const CHUNK: usize = 8 << 10;
/// How long to read on after the last write. Closing on unread bytes would reset the connection,
/// and the peer could lose our last message.
const LINGER: Duration = Duration::from_secs(1);

/// Tells a connection from the peer's earlier and later ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ConnectionId {
    pub peer: PeerId,
    pub number: u64,
}

/// Why no more will arrive.
pub enum Ending {
    /// The peer closed, perhaps after part of a message.
    Closed(Vec<u8>),
    Broken(std::io::Error),
    /// These bytes are not PCEP.
    Malformed(DecodeError, Vec<u8>),
    /// Nothing followed this part of a message.
    Stalled(Vec<u8>),
    NotReading,
}

/// The way to send on a connection. Dropping it closes the connection once all is sent.
pub struct Outbox {
    queue: mpsc::UnboundedSender<Bytes>,
    backlog: Arc<AtomicUsize>,
}

impl Outbox {
    pub fn send(&self, bytes: Bytes) {
        self.backlog.fetch_add(bytes.len(), Relaxed);
        self.queue.send(bytes).ok();
    }

    /// The bytes that the socket has yet to take.
    pub fn backlog(&self) -> usize {
        self.backlog.load(Relaxed)
    }
}

pub struct Connection {
    pub id: ConnectionId,
    pub codec: Codec,
    /// How long a message may take to arrive, and a peer may leave its socket full.
    pub patience: Duration,
    pub events: mpsc::Sender<Event>,
}

impl Connection {
    /// Gives the outbox, and the task that serves the socket.
    pub fn start(self, stream: TcpStream) -> (Outbox, impl Future<Output = ()>) {
        let (queue, queued) = mpsc::unbounded_channel();
        let backlog = Arc::new(AtomicUsize::new(0));
        let task = self.serve(stream, queued, backlog.clone());
        (Outbox { queue, backlog }, task)
    }

    async fn serve(
        self,
        mut stream: TcpStream,
        queued: mpsc::UnboundedReceiver<Bytes>,
        backlog: Arc<AtomicUsize>,
    ) {
        stream.set_nodelay(true).ok();
        let (mut input, output) = stream.split();
        let mut reading = pin!(async {
            let ending = self.read(&mut input).await;
            self.events.send(Event::Ended(self.id, ending)).await.ok();
            tokio::io::copy(&mut input, &mut sink()).await.ok();
        });
        let mut writing = pin!(self.write(output, queued, &backlog));
        tokio::select! {
            () = &mut reading => drop(writing.await),
            written = &mut writing => {
                // What the peer said before it broke the connection is still to be read.
                if timeout(LINGER, reading).await.is_err() && let Err(ending) = written {
                    self.events.send(Event::Ended(self.id, ending)).await.ok();
                }
            }
        }
    }

    async fn read(&self, input: &mut ReadHalf<'_>) -> Ending {
        let mut decoder = StreamDecoder::new(self.codec);
        let mut chunk = vec![0; CHUNK];
        let mut deadline = None;
        loop {
            let read = match deadline {
                Some(deadline) => timeout_at(deadline, input.read(&mut chunk)).await,
                None => Ok(input.read(&mut chunk).await),
            };
            match read {
                Err(_) => return Ending::Stalled(decoder.pending().to_vec()),
                Ok(Err(error)) => return Ending::Broken(error),
                Ok(Ok(0)) => return Ending::Closed(decoder.pending().to_vec()),
                Ok(Ok(length)) => decoder.push(&chunk[..length]),
            }
            let messages: Vec<_> = std::iter::from_fn(|| decoder.next_message().ok()?).collect();
            if !messages.is_empty() {
                deadline = None;
                let event = Event::Received(self.id, messages);
                self.events.send(event).await.ok();
            }
            if let Err(error) = decoder.next_message() {
                return Ending::Malformed(error, decoder.pending().to_vec());
            }
            if !decoder.pending().is_empty() {
                deadline.get_or_insert_with(|| Instant::now() + self.patience);
            }
        }
    }

    async fn write(
        &self,
        mut output: WriteHalf<'_>,
        mut queued: mpsc::UnboundedReceiver<Bytes>,
        backlog: &AtomicUsize,
    ) -> Result<(), Ending> {
        let mut batch = Vec::new();
        while queued.recv_many(&mut batch, 64).await > 0 {
            let bytes = batch.concat();
            batch.clear();
            let written = timeout(self.patience, output.write_all(&bytes)).await;
            written
                .map_err(|_| Ending::NotReading)?
                .map_err(Ending::Broken)?;
            backlog.fetch_sub(bytes.len(), Relaxed);
        }
        output.shutdown().await.map_err(Ending::Broken)
    }
}
