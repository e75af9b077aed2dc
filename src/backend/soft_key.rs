//! Soft keys: inputs that are wired to nothing, and are worked through the API.

use super::edges::Edges;
use super::interface::{BackEnd, Driver, Label, Reader, Stroke, Wire, WireError};
use crate::signal::InputId;
use crate::text::field::{Read, Table};
use crate::units::Time;

#[derive(Default)]
pub struct SoftKeys {}

struct Key {
    input: InputId,
    active_high: bool,
    release: Option<Time>,
}

impl BackEnd for SoftKeys {
    type Address = ();

    const KEYS: &[&str] = &[];
    const IS_WIRED: bool = false;

    fn address(&self, _: &Table) -> Read<Option<()>> {
        Ok(Some(()))
    }

    fn label((): &()) -> Label {
        Label::plain("-".into())
    }

    fn find(&mut self, name: &str, (): &()) -> Result<String, WireError> {
        Ok(name.into())
    }

    fn claim_output(&mut self, (): &(), _: bool) -> Result<Box<dyn Driver>, WireError> {
        Err(WireError::Endpoint("an output cannot be a soft key. Give it a `line`".into()))
    }

    fn claim_inputs(&mut self, inputs: &[Wire<()>]) -> Result<Vec<Box<dyn Reader>>, WireError> {
        let key = |wire: &Wire<()>| -> Option<Box<dyn Reader>> {
            let input = wire.contact()?.id;
            Some(Box::new(Key { input, active_high: wire.active_high, release: None }))
        };
        Ok(inputs.iter().filter_map(key).collect())
    }
}

impl Reader for Key {
    fn poll(&mut self, now: Time, edges: &mut Edges) -> Result<(), WireError> {
        if let Some(at) = self.release.take_if(|at| *at <= now) {
            edges.level(self.input, !self.active_high, at);
        }
        Ok(())
    }

    fn work(&mut self, stroke: Stroke, edges: &mut Edges) {
        if stroke.input == self.input {
            edges.withdraw(self.input);
            edges.level(self.input, stroke.active == self.active_high, stroke.at);
            self.release = stroke.release;
            self.release.into_iter().for_each(|at| edges.poll_at(at));
        }
    }
}
