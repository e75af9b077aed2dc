//! On real pins, the inputs that have no line, and are worked through the API.

use crate::action::Action;
use crate::engine::Event;
use crate::engine::timers::Timers;
use crate::rig::Rig;
use crate::signal::InputId;
use crate::units::Time;

pub struct SoftKeys {
    /// By input.
    active: Vec<bool>,
    presses: Timers,
    releases: Timers,
}

impl SoftKeys {
    pub fn new(rig: &Rig) -> Self {
        let timers = Timers::new(rig.inputs.len());
        Self { active: vec![false; rig.inputs.len()], presses: timers.clone(), releases: timers }
    }

    pub fn act(&mut self, rig: &Rig, action: &Action, now: Time) -> Result<(), String> {
        let (input, pressed, released) = match *action {
            Action::Press(input, held) => (input, true, Some(now + held)),
            Action::Set(input, to) => (input, to, (!to).then_some(now)),
            _ => return Err("this bench is real; only a simulated one can do that".into()),
        };
        if rig.input(input).pin.is_some() {
            return Err(format!(
                "{} is wired to a line; only an input without one is a soft key",
                rig.input(input).name
            ));
        }
        self.set(input, pressed.then_some(now), released);
        Ok(())
    }

    pub fn set(&mut self, input: InputId, pressed: Option<Time>, released: Option<Time>) {
        for (timers, at) in [(&mut self.presses, pressed), (&mut self.releases, released)] {
            match at {
                Some(at) => timers.start(input.index(), at),
                None => timers.stop(input.index()),
            }
        }
    }

    pub fn next_event(&self) -> Option<Time> {
        self.presses.next_due().into_iter().chain(self.releases.next_due()).min()
    }

    pub fn take(&mut self, rig: &Rig, at: Time, events: &mut Vec<Event>) {
        for (timers, active) in [(&mut self.presses, true), (&mut self.releases, false)] {
            while let Some(index) = timers.pop_due(at) {
                if std::mem::replace(&mut self.active[index], active) != active {
                    events
                        .push(Event::Edge(InputId(index as u32), rig.inputs[index].level(active)));
                }
            }
        }
    }
}
