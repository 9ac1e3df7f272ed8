//! Shares an audit between two threads. One reassembles the capture and the other judges it, and
//! the messages are read by whichever has time to spare.

use std::io::Read;
use std::ops::ControlFlow;
use std::sync::mpsc;
use std::thread;

use pcep_capture::{Event, Kind, Summary};

use crate::Options;
use crate::decode::batch::{Decoded, DecodedBatch};

/// How many events, or bytes of PCEP, fill a batch.
const BATCH_EVENTS: usize = 512;
const BATCH_BYTES: usize = 64 << 10;
/// How many batches go round, which bounds the memory.
const BATCHES: usize = 8;
/// The judge has enough to do while it has this many.
const BACKLOG: usize = 3;

#[derive(Default)]
struct Batch {
    /// Each event, and how many of `bytes` are its message.
    events: Vec<(Event<'static>, usize)>,
    bytes: Vec<u8>,
    /// Empty, if the messages are left for the judge to read.
    decoded_batch: DecodedBatch,
}

impl Batch {
    fn push(&mut self, event: &Event<'_>) {
        let bytes = match event.kind {
            Kind::Message { bytes, .. } => bytes,
            _ => &[],
        };
        self.bytes.extend_from_slice(bytes);
        self.events.push((event.without_bytes(), bytes.len()));
    }

    fn is_full(&self) -> bool {
        self.events.len() >= BATCH_EVENTS || self.bytes.len() >= BATCH_BYTES
    }

    fn clear(&mut self) {
        self.events.clear();
        self.bytes.clear();
        self.decoded_batch.clear();
    }

    fn read_into(&self, decoded_batch: &mut DecodedBatch, options: &Options) {
        let mut rest = &self.bytes[..];
        for (_, length) in &self.events {
            let bytes;
            (bytes, rest) = rest.split_at(*length);
            decoded_batch.push(bytes, options);
        }
    }
}

/// As [`pcep_capture::read`], but the visitor is made and run on a thread of its own.
pub(crate) fn relay<J: FnMut(&Event<'_>, &Decoded<'_>)>(
    input: impl Read,
    options: &Options,
    judge: impl FnOnce() -> J + Send,
) -> Result<Summary, pcep_capture::Error> {
    // A channel fails only after a panic at its other end, which the scope passes on.
    thread::scope(|scope| {
        let (to_judge, full) = mpsc::channel::<Batch>();
        // Batches come back to be emptied, because freeing on another thread is several times slower.
        let (to_reader, judged) = mpsc::channel();
        thread::Builder::new().spawn_scoped(scope, move || {
            let (mut judge, mut own) = (judge(), DecodedBatch::default());
            for batch in full {
                let mut decoded_batch = &batch.decoded_batch;
                if decoded_batch.is_empty() {
                    own.clear();
                    batch.read_into(&mut own, options);
                    decoded_batch = &own;
                }
                for ((event, _), decoded) in batch.events.iter().zip(decoded_batch.iter()) {
                    judge(event, &decoded);
                }
                to_reader.send(batch).ok();
            }
        })?;
        let (mut batch, mut spares, mut away) = (Batch::default(), Vec::new(), 0);
        let summary = pcep_capture::read(input, &options.ports, |event| {
            batch.push(event);
            if !batch.is_full() {
                return ControlFlow::Continue(());
            }
            for spare in judged.try_iter() {
                spares.push(spare);
                away -= 1;
            }
            if away >= BACKLOG {
                let mut decoded_batch = std::mem::take(&mut batch.decoded_batch);
                batch.read_into(&mut decoded_batch, options);
                batch.decoded_batch = decoded_batch;
            }
            to_judge.send(std::mem::take(&mut batch)).ok();
            batch = if away + 1 < BATCHES {
                away += 1;
                spares.pop().unwrap_or_default()
            } else {
                judged
                    .recv()
                    .map_or(ControlFlow::Break(()), ControlFlow::Continue)?
            };
            batch.clear();
            ControlFlow::Continue(())
        });
        to_judge.send(batch).ok();
        summary
    })
}
