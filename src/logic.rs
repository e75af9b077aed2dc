//! The safety logic. Each kind of block has one file or folder, and one line in the list below.

pub mod context;
pub mod crossing;
pub mod direction;
mod dispatch;
#[cfg(test)]
mod example;
pub mod gates;
pub mod head;
pub mod kind;
mod kit;
pub mod never;
pub mod occupancy;
pub mod output;
pub mod points;
pub mod ports;
pub mod reason;
pub mod receiver;
pub mod relay;
pub mod route;
pub mod section;
pub mod sighting;
pub mod signal;
pub mod station;
pub mod tail;
pub mod track_circuit;

use kit::*;
pub use reason::Reason;

// Causes come first. A rig's signals are listed in this order, which replays and journals show.
dispatch::kinds! {
    heads: head::Head,
    sections: section::Section,
    circuits: track_circuit::TrackCircuit,
    points: points::Points,
    directions: direction::Direction,
    crossings: crossing::Crossing,
    tails: tail::Tail,
    receivers: receiver::Receiver,
    stations: station::Station,
    signal_blocks: signal::Signal,
    routes: route::Route,
    holds: route::Hold,
    start_locks: route::StartLock,
    #[cfg(test)]
    plungers: example::Plunger,
    relays: relay::Relay,
    outputs: output::Output,
    oscillators: output::Oscillator,
    feedback: output::Feedback,
    never: never::Never,
}

impl Block {
    /// It only follows its condition, where other blocks remember what they have seen.
    pub fn is_coil(self) -> bool {
        matches!(self.about().nature, Nature::Relay | Nature::Output)
    }
}
