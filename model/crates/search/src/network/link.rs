//! One end of a TCP connection, with the messages on their way to it.

use std::collections::VecDeque;

use bytes::Bytes;

/// More messages in flight towards one end than any correct exchange needs.
pub const QUEUE_CAP: usize = 64;

/// What the node at this end knows of the connection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Socket {
    #[default]
    Closed,
    /// The client has connected, and the server has not heard yet.
    Waiting,
    Open,
}

/// What has become of the other end, which this node may not have noticed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Far {
    Present,
    /// It closed in good order: all that it sent arrives first.
    Left,
    /// The connection broke: any tail of what it sent may be lost.
    #[default]
    Lost,
}

/// One end of a link. Equal situations are equal values: a closed end is always the default.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct End<M = Bytes> {
    socket: Socket,
    far: Far,
    inbox: VecDeque<M>,
}

/// What one action does to one end.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Change<M = Bytes> {
    /// The client's end, as it connects.
    Connect,
    /// The server's end, as the client connects.
    Incoming,
    Accept,
    Push(M),
    Pop,
    Close,
    FarLeft,
    FarLost,
}

impl<M> Change<M> {
    /// The same change, with another way of naming its message.
    pub fn with<N>(&self, message: N) -> Change<N> {
        match self {
            Change::Connect => Change::Connect,
            Change::Incoming => Change::Incoming,
            Change::Accept => Change::Accept,
            Change::Push(_) => Change::Push(message),
            Change::Pop => Change::Pop,
            Change::Close => Change::Close,
            Change::FarLeft => Change::FarLeft,
            Change::FarLost => Change::FarLost,
        }
    }
}

/// What an end allows now.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ready {
    pub closed: bool,
    pub accept: bool,
    pub deliver: bool,
    pub notice: bool,
    pub fail: bool,
    /// Both ends are there, and nothing is on its way here.
    pub idle: bool,
    pub past_cap: bool,
    /// Some message is on its way here.
    pub has_mail: bool,
    /// The other end has neither closed nor broken.
    pub joined: bool,
}

impl<M: Default> End<M> {
    /// The messages in flight towards this end, the next one first.
    pub fn inbox(&self) -> &VecDeque<M> {
        &self.inbox
    }

    /// The same end, with another way of naming its messages.
    pub fn map<N>(&self, name: impl FnMut(&M) -> N) -> End<N> {
        End {
            socket: self.socket,
            far: self.far,
            inbox: self.inbox.iter().map(name).collect(),
        }
    }

    pub fn ready(&self) -> Ready {
        let open = self.socket == Socket::Open;
        Ready {
            closed: self.socket == Socket::Closed,
            accept: self.socket == Socket::Waiting,
            deliver: open && !self.inbox.is_empty(),
            notice: open && self.far == Far::Lost,
            // Once the connection has broken, noticing does the same for nothing.
            fail: open && self.far != Far::Lost,
            idle: open && self.far == Far::Present && self.inbox.is_empty(),
            past_cap: self.inbox.len() > QUEUE_CAP,
            has_mail: !self.inbox.is_empty(),
            joined: self.far == Far::Present,
        }
    }

    pub fn apply(&mut self, change: Change<M>) {
        match change {
            Change::Connect => (self.socket, self.far) = (Socket::Open, Far::Present),
            Change::Incoming => (self.socket, self.far) = (Socket::Waiting, Far::Present),
            Change::Accept => self.socket = Socket::Open,
            Change::Push(message) if self.far == Far::Present => self.inbox.push_back(message),
            Change::Pop => drop(self.inbox.pop_front()),
            Change::Close => *self = End::default(),
            Change::FarLeft if self.far == Far::Present => self.far = Far::Left,
            Change::FarLost => self.far = Far::Lost,
            Change::Push(_) | Change::FarLeft => {}
        }
        // With nothing left to read, an orderly close and a break look the same.
        if self.far == Far::Left && self.inbox.is_empty() {
            self.far = Far::Lost;
        }
    }
}
