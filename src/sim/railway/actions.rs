//! What a person, a trial or the timetable does to the railway.

use std::sync::Arc;

use super::{Happening, Railway, World};
use crate::action::fault::Fault;
use crate::action::{Action, Journey};
use crate::engine::Event;

/// Trains that are sent faster than they leave would otherwise fill the memory.
const MOST_TRAINS: usize = 64;

impl Railway {
    /// The error says why it cannot be done.
    pub fn act(&mut self, action: &Action) -> Result<(), String> {
        let World { wires, lineside, .. } = &mut self.world;
        lineside.has_changed = true;
        match action {
            &Action::Press(input, held) => wires.handle(input, true, Some(held)),
            &Action::Set(input, to) => wires.handle(input, to, None),
            Action::Run(journey) => _ = self.send(journey)?,
            Action::Part(coupling) => self.part(coupling)?,
            Action::Couple(coupling) => self.couple(coupling)?,
            Action::Remove(kind) => {
                let (traffic, view, wires) = self.world.trains(&self.rig.layout);
                traffic.remove(kind, view, wires);
                self.tell(format!("train {} is lifted off the layout", kind.name));
            }
            &Action::Tamper(points) => {
                lineside.tamper(points, wires.now);
                self.tell(format!(
                    "someone forces points {} over",
                    self.rig.layout.points[points].name
                ));
            }
            &Action::Hear(hertz) => self.stray_tone = hertz,
            Action::Restart => self.pending.push(Event::Restart { assume_empty: false }),
            &Action::Inject(fault) => self.set_fault(fault, true),
            &Action::Mend(fault) => self.set_fault(fault, false),
        }
        self.respond();
        Ok(())
    }

    pub(super) fn tell(&mut self, text: String) {
        self.happenings.push((self.now(), Happening::Told(text)));
    }

    pub(super) fn follow_timetable(&mut self, index: usize) {
        let entry = &Arc::clone(&self.rig).timetable[index];
        entry.every.into_iter().for_each(|every| self.timetable.start(index, self.now() + every));
        let is_still_here =
            self.world.traffic.trains.iter().any(|train| Some(train.number) == self.sent[index]);
        let done = match &entry.action {
            Action::Run(journey) if is_still_here => {
                Err(format!("train {} has not finished its last run", journey.train.name))
            }
            Action::Run(journey) => {
                self.send(journey).map(|number| self.sent[index] = Some(number))
            }
            action => self.act(action),
        };
        done.unwrap_or_else(|why| self.tell(format!("the timetable skips an entry: {why}")));
    }

    fn send(&mut self, journey: &Journey) -> Result<u64, String> {
        let World { traffic, line, .. } = &self.world;
        if traffic.trains.len() >= MOST_TRAINS {
            return Err(format!("{MOST_TRAINS} trains are on the layout already"));
        }
        let coupled = self
            .rig
            .layout
            .rake
            .as_ref()
            .and_then(|rake| rake.axles_ahead(&journey.train, line.fed()));
        let axles = coupled.unwrap_or(journey.train.axles.len());
        let (traffic, view, wires) = self.world.trains(&self.rig.layout);
        let number = traffic.enter(journey, axles, view, wires)?;
        self.world.lineside.has_changed = true;
        let (name, heading) = (&journey.train.name, journey.heading.word());
        self.tell(format!(
            "train {name} ({axles} axles) enters, heading {heading} at {}",
            journey.entry_speed
        ));
        Ok(number)
    }

    /// Those that are there now.
    pub fn faults(&self) -> Vec<Fault> {
        let wires = self.rig.input_ids().flat_map(|input| {
            let wire = self.world.wires.get(input);
            let noise = [
                wire.worn_bounce.map(|bounce| Fault::Bounce(input, bounce)),
                wire.spikes.map(|spikes| Fault::Spikes(input, spikes)),
                wire.shunt_loss.map(|length| Fault::ShuntLoss(input, length)),
            ];
            wire.fault
                .map(|fault| Fault::Wire(input, fault))
                .into_iter()
                .chain(noise.into_iter().flatten())
        });
        let unplugged =
            self.serial.iter().filter(|serial| serial.unplugged).map(|_| Fault::LostBoard);
        let slips = self
            .serial
            .iter()
            .flat_map(|serial| (0..2).filter(|&motor| serial.board.slips[motor]))
            .map(Fault::Slipped);
        wires
            .chain(unplugged)
            .chain(slips)
            .chain(self.world.lineside.faults.iter().copied())
            .collect()
    }

    fn set_fault(&mut self, fault: Fault, present: bool) {
        let World { wires, lineside, .. } = &mut self.world;
        match (fault, &mut self.serial) {
            (Fault::Wire(input, kind), _) => {
                wires.work(input, |wire| wire.fault = present.then_some(kind))
            }
            (Fault::Bounce(input, bounce), _) => {
                wires.work(input, |wire| wire.worn_bounce = present.then_some(bounce))
            }
            (Fault::Spikes(input, spikes), _) => wires.set_spikes(input, present.then_some(spikes)),
            (Fault::LostBoard, Some(serial)) => serial.unplugged = present,
            (Fault::Slipped(motor), Some(serial)) => serial.board.slips[motor] = present,
            (Fault::ShuntLoss(input, length), _) => {
                wires.set_shunt_loss(input, present.then_some(length))
            }
            _ => lineside.set_fault(fault, present),
        }
        let (kind, part) = fault.words(&self.rig, &self.rig.layout);
        self.tell(format!("{} ({kind}: {part})", if present { "fault" } else { "mended" }));
    }
}
