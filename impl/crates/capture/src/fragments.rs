//! Joins the fragments of IP packets.

use std::collections::VecDeque;
use std::net::IpAddr;
use std::time::Duration;

use etherparse::defrag::IpDefragBuf;
use etherparse::{Ipv6ExtensionSlice, LaxIpSlice};

use crate::Stamp;

/// The most packets that wait for a fragment. Past it the oldest counts as lost.
const MAX_INCOMPLETE: usize = 256;
/// How long a packet waits, after which its ID may be used again (RFC 8200 §4.5).
const PATIENCE: Duration = Duration::from_secs(60);

/// Source, destination and identification.
type Key = (IpAddr, IpAddr, u32);

#[derive(Default)]
pub(super) struct Fragments {
    /// The oldest first, each with the time of its first fragment.
    incomplete: VecDeque<(Key, Duration, IpDefragBuf)>,
    whole: Vec<u8>,
}

impl Fragments {
    /// Takes a fragment, and returns the payload that it completes.
    #[cold]
    pub fn add(&mut self, ip: &LaxIpSlice<'_>, at: Stamp) -> Option<&[u8]> {
        let (id, offset, more) = match ip {
            LaxIpSlice::Ipv4(ip) => {
                let header = ip.header();
                let id = header.identification().into();
                (id, header.fragments_offset(), header.more_fragments())
            }
            LaxIpSlice::Ipv6(ip) => {
                ip.extensions()
                    .clone()
                    .into_iter()
                    .find_map(|it| match it {
                        Ipv6ExtensionSlice::Fragment(header) => {
                            let id = header.identification();
                            Some((id, header.fragment_offset(), header.more_fragments()))
                        }
                        _ => None,
                    })?
            }
        };
        let (key, body) = ((ip.source_addr(), ip.destination_addr(), id), ip.payload());
        let known = self.incomplete.iter().position(|(other, since, packet)| {
            (*other, packet.ip_number()) == (key, body.ip_number)
                && at.time.abs_diff(*since) < PATIENCE
        });
        let index = known.unwrap_or_else(|| {
            if self.incomplete.len() == MAX_INCOMPLETE {
                self.incomplete.pop_front();
            }
            let packet = IpDefragBuf::new(body.ip_number, Vec::new(), Vec::new());
            self.incomplete.push_back((key, at.time, packet));
            self.incomplete.len() - 1
        });
        let (.., packet) = &mut self.incomplete[index];
        packet.add(offset, more, body.payload).ok()?;
        if !packet.is_complete() {
            return None;
        }
        (self.whole, _) = self.incomplete.remove(index)?.2.take_bufs();
        Some(&self.whole)
    }
}
