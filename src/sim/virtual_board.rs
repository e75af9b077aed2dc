//! A board that speaks the firmware's protocol, and turns a model of the gear. Its motors need no ramps.

use super::gear::Gear;
use crate::board::lines;
use crate::board::protocol::{Contact, Mode, Reply, Request, State, VERSION};
use crate::units::{Span, Time};

const FIRMWARE: &str = "virtual";
const SILENCE: Span = Span::millis(500);
const CONTACT_SETTLING: Span = Span::millis(10);
const HOMING_RATE: u32 = 500;

/// The parts of a homing: the motor, what `rest` is to become, and the most teeth that may take.
const HOMING: [(usize, bool, u32); 3] = [(1, true, 601), (0, false, 2), (1, true, 2)];

#[derive(Clone, Debug, Default)]
pub struct VirtualBoard {
    /// The steps that have really moved each ratchet.
    pub travel: [u32; 2],
    /// That motor's next step moves nothing.
    pub slips: [bool; 2],
    /// `rest` and `near`, if they are stuck.
    pub stuck: [Option<bool>; 2],
    /// Whether the tone comes back to it.
    pub looped: bool,
    /// What it hears instead.
    pub stray_tone: Option<u32>,
    ratchet: u32,
    state: State,
    tooth: u32,
    rate: u32,
    targets: [u32; 2],
    /// The part of the homing under way, and the steps it has taken.
    homing: (usize, u32),
    last_step: Time,
    last_line: Time,
    reader: lines::Reader,
}

impl VirtualBoard {
    /// `ratchet` is the steps that one tooth really takes.
    pub fn new(ratchet: u32, to: &mut Vec<u8>) -> Self {
        let mut board = Self { ratchet, ..Self::default() };
        board.restart(to);
        board
    }

    pub fn restart(&mut self, to: &mut Vec<u8>) {
        self.state = State::default();
        self.zero();
        lines::write(to, 0, Reply::Boot { protocol: VERSION, firmware: FIRMWARE.into() });
    }

    pub fn gear(&self) -> Gear {
        Gear { teeth: self.travel.map(|steps| steps / self.ratchet) }
    }

    pub fn receive(&mut self, now: Time, bytes: &[u8], to: &mut Vec<u8>) {
        let mut reader = std::mem::take(&mut self.reader);
        reader.feed(bytes, |line| {
            if let Some((number @ 1.., words)) = line {
                let reply = self.answer(now, Request::parse(words));
                lines::write(to, number, reply);
            }
        });
        self.reader = reader;
    }

    /// The error is the word for a request that could not be read.
    pub fn answer(&mut self, now: Time, request: Result<Request, &str>) -> Reply {
        self.advance(now);
        self.last_line = now;
        request.map_or_else(|word| Reply::Error(word.into()), |request| self.obey(request, now))
    }

    fn obey(&mut self, request: Request, now: Time) -> Reply {
        match (request, self.state.mode) {
            (Request::Hello, _) => {
                return Reply::Board { protocol: VERSION, firmware: FIRMWARE.into() };
            }
            (Request::Setup { tooth, rate }, _) => {
                (self.tooth, self.rate, self.state) =
                    (tooth, rate, State { mode: Mode::Idle, ..State::default() });
                self.zero();
            }
            (Request::Poll, _) | (_, Mode::New) | (Request::Move(_), Mode::Homing | Mode::Lost) => {
            }
            (Request::Tone(hertz), _) => self.state.tone = hertz,
            (Request::Home(number), _) if number == self.state.homing => {}
            (Request::Home(number), _) => {
                (self.state.mode, self.state.homing, self.homing, self.last_step) =
                    (Mode::Homing, number, (0, 0), now);
            }
            (Request::Move(targets), _) => {
                if self.state.steps == self.targets
                    && (0..2).any(|motor| targets[motor] > self.targets[motor])
                {
                    (self.state.mode, self.last_step) = (Mode::Moving, now);
                }
                self.targets = [0, 1].map(|motor| targets[motor].max(self.targets[motor]));
            }
        }
        Reply::State(State {
            heard: self.stray_tone.unwrap_or(if self.looped { self.state.tone } else { 0 }),
            ..self.state
        })
    }

    fn contacts(&self) -> [bool; 2] {
        [
            self.stuck[0].unwrap_or(self.gear().is_at_rest()),
            self.stuck[1].unwrap_or(self.gear().is_near_rest()),
        ]
    }

    fn zero(&mut self) {
        [self.state.rest, self.state.near] =
            self.contacts().map(|closed| Contact { closed, ..Contact::default() });
        (self.state.steps, self.targets) = ([0; 2], [0; 2]);
    }

    fn sense(&mut self) {
        let (at, closed) =
            (self.state.steps[0].wrapping_sub(self.state.steps[1]) as i32, self.contacts());
        for (contact, closed) in
            [&mut self.state.rest, &mut self.state.near].into_iter().zip(closed)
        {
            if contact.closed != closed {
                *contact = Contact { closed, changes: contact.changes.wrapping_add(1), at };
            }
        }
    }

    fn step(&mut self, motor: usize) {
        self.state.steps[motor] += 1;
        self.travel[motor] += u32::from(!std::mem::take(&mut self.slips[motor]));
    }

    /// Does what it would have done by `now`.
    pub fn advance(&mut self, now: Time) {
        let silent_from = self.last_line + SILENCE;
        let until = now.min(silent_from);
        self.sense();
        loop {
            let rate = match self.state.mode {
                Mode::Homing => self.rate.min(HOMING_RATE),
                Mode::Moving if self.state.steps != self.targets => self.rate,
                _ => break,
            };
            let next = self.last_step + Span(Span::secs(1).0 / u64::from(rate));
            if next > until {
                break;
            }
            self.last_step = next;
            if self.state.mode == Mode::Homing {
                self.home();
            } else {
                let behind = [0, 1].map(|motor| self.state.steps[motor] < self.targets[motor]);
                (0..2).filter(|&motor| behind[motor]).for_each(|motor| self.step(motor));
            }
            self.sense();
        }
        if self.state.mode == Mode::Moving
            && self.state.steps == self.targets
            && self.last_step + CONTACT_SETTLING <= until
        {
            self.state.mode = Mode::Idle;
        }
        if now >= silent_from {
            (self.state.mode, self.state.tone) = (Mode::New, 0);
        }
    }

    fn home(&mut self) {
        let (part, steps) = self.homing;
        match HOMING.get(part) {
            None => {
                self.state.mode = Mode::Idle;
                self.zero();
            }
            Some(&(_, wanted, _)) if self.state.rest.closed == wanted => {
                self.homing = (part + 1, 0)
            }
            Some(&(_, _, teeth)) if steps >= teeth * self.tooth => self.state.mode = Mode::Lost,
            Some(&(motor, ..)) => {
                self.homing.1 += 1;
                self.step(motor);
            }
        }
    }
}
