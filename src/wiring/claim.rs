//! Takes hold of a rig's wires, whatever their back ends.

use super::inputs::Inputs;
use super::outputs::Outputs;
use crate::backend::clock::Clock;
use crate::backend::edges::Edges;
use crate::backend::interface::{Role, Wire, WireError};
use crate::backend::{BackEnds, Endpoint};
use crate::signal::InputId;

/// The driven wires come first, so as to be made safe first: releasing an input takes a while.
pub struct Claimed {
    pub outputs: Outputs,
    pub heartbeat: Outputs,
    /// By input.
    pub stimuli: Outputs,
    pub inputs: Inputs,
}

/// Finds every wire and sees that it is free, and only then claims them, outputs first.
/// `found` is called between the two. The edges within each of the `groups` must stay in order.
pub fn claim(
    mut wires: Vec<Wire<Endpoint>>,
    groups: &[Vec<InputId>],
    found: impl FnOnce(),
) -> Result<Claimed, WireError> {
    wires.sort_by_key(|wire| wire.role.rank());
    let mut back_ends = BackEnds::default();
    for wire in &wires {
        back_ends.find(&wire.full_name(), wire.at)?;
    }
    found();
    let [mut outputs, mut heartbeat, mut stimuli]: [Outputs; 3] = Default::default();
    for wire in &wires {
        let (held, index) = match wire.role {
            Role::Output(index) => (&mut outputs, index),
            Role::Heartbeat => (&mut heartbeat, 0),
            Role::Stimulus(input) => (&mut stimuli, input.index()),
            Role::Input(_) => continue,
        };
        let safe_level = wire.resting_level();
        held.add(index, back_ends.claim_output(wire.at, safe_level)?, safe_level);
    }
    wires.retain(|wire| wire.contact().is_some());
    let edges = Edges::new(Clock::start(), wires.iter().map(Wire::resting_level).collect(), groups);
    let inputs = Inputs::new(back_ends.claim_inputs(&wires)?, edges)?;
    Ok(Claimed { outputs, heartbeat, stimuli, inputs })
}
