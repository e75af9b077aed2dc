//! A person's orders.

use super::Engine;
use super::scope::Scope;
use crate::logic::Block;
use crate::logic::kind::{Answer, Verb};
use crate::scheme::command::Command;

impl Engine {
    pub(super) fn obey(&mut self, command: Command) -> Answer {
        match command {
            Command::Block(block, verb) => self.tell(block, verb)?,
            Command::Acknowledge => return self.acknowledge(),
            Command::Stop | Command::Resume => {
                self.bus.stopped = command == Command::Stop;
                self.bus.awake.add_all();
            }
        }
        self.settle();
        Ok(())
    }

    /// Tried on a copy first, or a refusal could leave a stick relay up on an output that never was.
    fn acknowledge(&mut self) -> Answer {
        let lift = |engine: &mut Self| {
            engine.bus.tripped = None;
            engine.bus.awake.add_all();
            engine.settle();
            engine.bus.tripped
        };
        if let Some(reason) = lift(&mut self.clone()) {
            return Err(reason);
        }
        // The copy is not kept: it lacks the spare room that keeps the edge path from allocating.
        lift(self);
        self.bus.has_a_failed_loop = false;
        self.bus.safe_state().map_or(Ok(()), Err)
    }

    /// Gives a block a command, and has it evaluated again.
    pub(super) fn tell(&mut self, block: Block, verb: &Verb) -> Answer {
        let position = self.plan.position(block);
        self.bus.awake.add(position);
        self.blocks.obey(
            &self.rig,
            block,
            verb,
            &mut Scope::new(&mut self.bus, &self.plan, position),
        )
    }
}
