//! stateright's Explorer: a web page for walking through the states by hand.

use std::convert::Infallible;
use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};

use stateright::{Model, Property};

use crate::network::{ActionOf, Actors, SETTLES, StateOf, System};

/// Serves the Explorer on a loopback port until the process ends. Port 0 takes any free one.
/// `ready` is told the address just before the server starts.
pub fn explore<A: Actors>(
    system: &System<A>,
    port: u16,
    ready: impl FnOnce(SocketAddr),
) -> io::Result<Infallible> {
    // stateright panics if it cannot bind, so find that out first.
    let address = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?.local_addr()?;
    ready(address);
    Explored(system.clone()).checker().serve(address);
    Err(io::Error::other("the Explorer stopped"))
}

struct Explored<A: Actors>(System<A>);

/// A state, and the witnesses that the step into it was.
type Shown<A> = (StateOf<A>, u64);

type Condition<A> = fn(&Explored<A>, &Shown<A>) -> bool;

/// A stateright condition is a plain function, so each of the 64 bits needs its own.
macro_rules! for_each_bit {
    ($f:ident) => {
        for_each_bit!($f: 0 1 2 3 4 5 6 7)
    };
    ($f:ident: $($n:literal)*) => {
        [$(
            Self::$f::<$n, 0>, Self::$f::<$n, 1>, Self::$f::<$n, 2>, Self::$f::<$n, 3>,
            Self::$f::<$n, 4>, Self::$f::<$n, 5>, Self::$f::<$n, 6>, Self::$f::<$n, 7>,
        )*]
    };
}

impl<A: Actors> Explored<A> {
    const HOLDS: [Condition<A>; 64] = for_each_bit!(holds);
    const SHOWS: [Condition<A>; 64] = for_each_bit!(shows);

    fn holds<const BYTE: u8, const BIT: u8>(&self, (state, _): &Shown<A>) -> bool {
        self.0.judge(state).violated & (1 << (8 * BYTE + BIT)) == 0
    }

    fn shows<const BYTE: u8, const BIT: u8>(&self, (state, step): &Shown<A>) -> bool {
        (self.0.judge(state).witnessed | step) & (1 << (8 * BYTE + BIT)) != 0
    }
}

impl<A: Actors> Model for Explored<A> {
    type State = Shown<A>;
    type Action = ActionOf<A>;

    fn init_states(&self) -> Vec<Shown<A>> {
        vec![(self.0.start().clone(), 0)]
    }

    fn actions(&self, (state, _): &Shown<A>, actions: &mut Vec<Self::Action>) {
        actions.extend(self.0.enabled(state));
    }

    fn next_state(&self, (state, _): &Shown<A>, action: Self::Action) -> Option<Shown<A>> {
        let transition = self.0.execute(state, &action)?;
        Some((transition.after, transition.step.witnessed))
    }

    fn format_action(&self, action: &Self::Action) -> String {
        self.0.format_action(action)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        let actors = self.0.actors();
        let properties = (actors.properties().iter().zip(Self::HOLDS)).map(|(&name, holds)| {
            // The Explorer cannot see a cycle, so it must not claim all of `settles`.
            Property::always(if name == SETTLES { "no deadlock" } else { name }, holds)
        });
        let witnesses = (actors.witnesses().iter().zip(Self::SHOWS))
            .map(|(name, shows)| Property::sometimes(name, shows));
        properties.chain(witnesses).collect()
    }
}
