//! What other threads ask of the control thread. Each reply comes after the outputs have been driven.

use super::{Control, MOST_CHANGES};
use crate::backend::interface::WireError;
use crate::engine::{Command, Event, Report};
use crate::remote::{Request, Snapshot};
use crate::sim::Railway;
use crate::units::Time;

impl Control {
    pub(super) fn serve(&mut self, request: Request, now: Time) -> Result<(), WireError> {
        let event = match request {
            Request::Event(event) => Some(event),
            // If its sender has been told that it failed, only a stop may happen after all.
            Request::Command(command, ref reply)
                if command == Command::Stop || !reply.is_closed() =>
            {
                Some(Event::Command(command))
            }
            _ => None,
        };
        self.instant(now, event)?;
        let answer = self.reports.iter().find_map(|report| {
            if let Report::Answer(_, answer) = report.1 { Some(answer) } else { None }
        });
        if event == Some(Event::Command(Command::Stop)) {
            self.abort_trial("the emergency stop was pressed")?;
        }
        self.attend_to_trial()?;
        self.answer_the_logic()?;

        match (request, answer) {
            (Request::Command(_, reply), Some(answer)) => _ = reply.send(answer),
            (Request::Act(_, reply), _) if self.trial.is_some() => {
                _ = reply.send(Err("a trial is running".into()))
            }
            (Request::Act(action, reply), _) if !reply.is_closed() => {
                _ = reply.send(self.bench.act(&action, self.engine.now()))
            }
            (Request::Snapshot(with_changes, reply), _) => {
                let changes = with_changes
                    .then(|| self.changes.replace(Vec::with_capacity(MOST_CHANGES)))
                    .flatten();
                let (scene, trial) = (
                    self.bench.railway().map(Railway::scene),
                    self.trial.as_ref().and_then(|trial| trial.progress()),
                );
                _ = reply.send(Snapshot::of(&self.engine, scene, trial, changes));
            }
            (Request::Trial(order, reply), _) if !reply.is_closed() => {
                let answer = self.order_trial(order)?;
                self.answer_the_logic()?;
                _ = reply.send(answer);
            }
            _ => {}
        }
        self.pass_on_news();
        Ok(())
    }
}
