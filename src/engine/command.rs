//! A person's orders.

use super::Engine;
use super::blocks::Blocks;
use super::scope::Scope;
use crate::logic::Reason;
use crate::logic::section::ResetBy;
use crate::rig::command::Command;
use crate::rig::{Block, Rig};

type Answer = Result<(), Reason>;

impl Engine {
    pub(super) fn obey(&mut self, command: Command) -> Answer {
        match command {
            Command::Reset(section) => self.reset(section, ResetBy::Command)?,
            Command::DeclareEmpty(section) => self.reset(section, ResetBy::DeclaredEmpty)?,
            Command::Release(index) => self.tell(Block::Crossing(index), |blocks, _, cx| {
                blocks.crossings[index].release(cx)
            })?,
            Command::Cancel(index) => self.tell(Block::Crossing(index), |blocks, _, _| {
                blocks.crossings[index].announcer.cancel()
            })?,
            Command::AcknowledgePoints(index) => {
                self.tell(Block::Points(index), |blocks, rig, cx| {
                    blocks.points[index].acknowledge(&rig.points[index], cx)
                })?;
            }
            Command::AcknowledgeAlarm(index) => self
                .tell(Block::Receiver(index), |blocks, _, _| {
                    blocks.receivers[index].acknowledge()
                })?,
            Command::Acknowledge => return self.acknowledge(),
            Command::Stop | Command::Resume => {
                self.blocks.stopped = command == Command::Stop;
                self.bus.awake.add_all();
            }
        }
        self.settle();
        Ok(())
    }

    /// Tried on a copy first, or a refusal could leave a stick relay up on an output that never was.
    fn acknowledge(&mut self) -> Answer {
        let lift = |engine: &mut Self| {
            engine.blocks.tripped = None;
            engine.bus.awake.add_all();
            engine.settle();
            engine.blocks.tripped
        };
        if let Some(reason) = lift(&mut self.clone()) {
            return Err(reason);
        }
        // The copy is not kept: it lacks the spare room that keeps the edge path from allocating.
        lift(self);
        self.bus.has_a_failed_loop = false;
        self.blocks.safe_state().map_or(Ok(()), Err)
    }

    pub(super) fn reset(&mut self, index: usize, by: ResetBy) -> Answer {
        self.tell(Block::Section(index), |blocks, rig, cx| {
            blocks.sections[index].reset(&rig.sections[index], by, cx)
        })
    }

    /// Lets `order` work on a block, which is then evaluated again.
    fn tell(
        &mut self,
        block: Block,
        order: impl FnOnce(&mut Blocks, &Rig, &mut Scope) -> Answer,
    ) -> Answer {
        let position = self.plan.position(block);
        self.bus.awake.add(position);
        order(&mut self.blocks, &self.rig, &mut Scope::new(&mut self.bus, &self.plan, position))
    }
}
