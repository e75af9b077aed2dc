//! Why a signal is as it is. A reason fits a register; it becomes words off the control thread.

use serde::{Deserialize, Serialize};

use crate::rig::Rig;
use crate::signal::{InputId, SignalId};
use crate::wiring::SETTLING_LIMIT;

/// A `u32` is the index of a head, unless it is said otherwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reason {
    #[default]
    None,

    Started,
    DeclaredEmpty,
    Unsettled(InputId),
    LostEdges(InputId),
    LevelUnknown(InputId),

    PedalDown(u32),
    AxlesInside,
    RecentGlitch(u32),
    DoubtfulRock(u32),
    TooFewAxles,
    ClearDelay,
    CountedOut,
    /// The number of sweeps.
    SweepsOwed(u32),
    StrayWheel,
    /// The head beyond which the train stands that may have left a wheel.
    StrayWheelBehind(u32),
    StrayWheelInDeadEnd,
    CannotBeSwept,
    AlreadyClear,
    DownAtStart(u32),
    BelowZero,
    TouchedFromInside(u32),
    QuickRock(u32),
    BothPedalsAtOnce(u32),
    OrderUnknown(u32),
    PassWithoutHeavy(u32),
    Glitches(u32),

    GearBehind,
    GearHoming,
    GearFull,
    GearOutOfStep,
    GearNotHomed,

    Throwing,
    Retrying,
    DetectionLost,
    DetectionLostUnderLock,
    NotDetected,
    NotDetectedInTime,
    BothDetected,
    Locked,
    HeldOff,

    /// Each of these four has its approach's `announced`.
    TrainDue(SignalId),
    FirstAndSecondDiffer(SignalId),
    SecondAndExitDiffer(SignalId),
    BothDown(SignalId),
    ContestedExit(InputId),
    NotSeenAtFirst(InputId),
    NotSeenAtSecond(InputId),
    FoundDown(InputId),
    ContactGlitches(InputId),
    Unwarned(InputId),
    NoisyContact(InputId),
    BarrierStuck,
    DriveStalled,
    ClutchFailed,
    NoWarning,
    NothingAnnounced,

    NotKeyed,
    KeyDown,
    VehicleBehind,
    Uncoupled,
    NoTone,
    WrongTone,
    ToneTooNew,
    NotIntact,
    BoardOffline,

    Settling,
    BothSidesAtOnce,
    NoisySide,
    FarSideLive,
    LiveAtStart,

    /// The brake signal of the other cable.
    JoinedTo(SignalId),
    Crowded,
    LeadsNowhere,
    LeadsToTwo,

    EmergencyStop,
    /// Each with its output.
    Welded(SignalId),
    DeadRelay(SignalId),
    /// The index of the condition.
    Never(u32),
    /// The index of the stage.
    UnsettledLoop(u32),
}

/// Reasons are only words: states that differ in nothing else behave alike, and the verifier takes them as one.
impl std::hash::Hash for Reason {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

impl Reason {
    pub fn describe(self, rig: &Rig) -> String {
        let head = |index: u32| &rig.heads[index as usize].name;
        let input = |id: InputId| &rig.input(id).name;
        let differ = |announced: SignalId, from: usize| {
            let mut approaches = rig.crossings.iter().flat_map(|crossing| &crossing.approaches);
            let contacts = approaches
                .find(|own| own.announced == announced)
                .map(|own| own.contacts().map(input));
            contacts.map_or_else(String::new, |names| {
                format!("{} and {} saw different numbers of wheels", names[from], names[from + 1])
            })
        };
        match self {
            Self::None => String::new(),
            Self::Started => "the controller has started, and cannot know what happened before".into(),
            Self::DeclaredEmpty => "declared empty".into(),
            Self::Unsettled(id) => format!("{} has not settled in {SETTLING_LIMIT}, so it counts as broken", input(id)),
            Self::LevelUnknown(id) => format!("the level of {} is not known", input(id)),
            Self::LostEdges(id) => format!("edges of {} were lost", input(id)),

            Self::PedalDown(at) => format!("a pedal of {} is not at rest", head(at)),
            Self::AxlesInside => "axles are counted inside".into(),
            Self::RecentGlitch(at) => format!("a glitch at {} may have been a fast wheel", head(at)),
            Self::DoubtfulRock(at) => format!("{} may have missed a wheel: it touched only one pedal, or seemed to turn back while its train went on", head(at)),
            Self::TooFewAxles => "fewer than min_axles have been counted in since it was clear".into(),
            Self::ClearDelay => "waiting for clear_delay".into(),
            Self::CountedOut => "every axle was counted out".into(),
            Self::SweepsOwed(1) => "one train must sweep it".into(),
            Self::SweepsOwed(sweeps) => format!("{sweeps} trains must sweep it"),
            Self::StrayWheel => "a missed wheel may be inside: look, and reset it, or send two trains through the same way".into(),
            Self::StrayWheelBehind(at) => format!("a missed wheel may be inside, and while trains only run to and fro, only a reset ends this: look, and reset it, or send a train through that does not come in by {}", head(at)),
            Self::StrayWheelInDeadEnd => "a missed wheel may be inside, and only a reset ends this: look, and reset it".into(),
            Self::CannotBeSwept => "it has one head, so no train can pass through to sweep it: look, and declare it empty".into(),
            Self::OrderUnknown(at) => format!("noise hid the order in which the pedals of {} changed", head(at)),
            Self::Retrying => "the throw is being tried again".into(),
            Self::DetectionLostUnderLock => "detection was lost while the points were locked, so the drive is cut".into(),
            Self::NoisyContact(id) => format!("noise on {} lasted long enough to hide a wheel", input(id)),
            Self::BarrierStuck => "the barrier stayed down with no warning on: check the barrier and its contact".into(),
            Self::ClutchFailed => "the clutch of the timing drive had no current".into(),
            Self::NoisySide => "noise hid which side had voltage first".into(),
            Self::AlreadyClear => "the section is clear".into(),

            Self::DownAtStart(at) => format!("a pedal of {} was down at the start, or its wire is broken", head(at)),
            Self::BelowZero => "more axles were counted out than in".into(),
            Self::TouchedFromInside(at) => format!("{} was touched from inside, with no axle counted there", head(at)),
            Self::QuickRock(at) => format!("a wheel left {} on the side it came from, too soon to have turned back", head(at)),
            Self::BothPedalsAtOnce(at) => format!("both pedals of {} changed at one instant", head(at)),
            Self::PassWithoutHeavy(at) => format!("a wheel passed {} without working its heavy pedal", head(at)),
            Self::Glitches(at) => format!("repeated glitches at {}: noise, or a train too fast for the debounce", head(at)),

            Self::GearBehind => "the commutator has not caught up".into(),
            Self::GearHoming => "the commutator is not yet at rest".into(),
            Self::GearFull => "the commutator holds only 599 axles".into(),
            Self::GearOutOfStep => "the commutator's contacts disagree with the count: a step has slipped, or a contact is stuck".into(),
            Self::GearNotHomed => "the commutator could not be brought to rest: check its motors and its rest contact".into(),

            Self::Throwing => "the points are being thrown".into(),
            Self::DetectionLost => "detection was lost, so the points are being put back".into(),
            Self::NotDetected => "neither position is detected".into(),
            Self::NotDetectedInTime => "the points were not detected within throw_time".into(),
            Self::BothDetected => "both positions were detected at once".into(),
            Self::HeldOff => "the safe state held the drive off".into(),
            Self::Locked => "the points are locked".into(),

            Self::TrainDue(approach) => format!("a train is due by {}", rig.signals.owner(approach)),
            Self::NotSeenAtFirst(id) => format!("a wheel came that {} had not seen", input(id)),
            Self::NotSeenAtSecond(id) => format!("no wheel reached {} in time: a contact has failed, or the train is below min_speed", input(id)),
            Self::FirstAndSecondDiffer(approach) => differ(approach, 0),
            Self::SecondAndExitDiffer(approach) => differ(approach, 1),
            Self::BothDown(approach) => format!("both timing contacts of {} are down with no train: is their cable cut?", rig.signals.owner(approach)),
            Self::ContestedExit(id) => format!("trains on two approaches are bound for {}, which cannot tell them apart", input(id)),
            Self::FoundDown(id) => format!("{} was down when a train was announced", input(id)),
            Self::ContactGlitches(id) => format!("repeated glitches on {}: noise, or a train too fast for the debounce", input(id)),
            Self::Unwarned(id) => format!("{} felt a wheel while the road was open", input(id)),
            Self::DriveStalled => "the timing drive did not run".into(),
            Self::NoWarning => "the warning is off".into(),
            Self::NothingAnnounced => "no announcement is stored".into(),

            Self::NotKeyed => "its key has not been pressed".into(),
            Self::KeyDown => "its key is still down".into(),
            Self::VehicleBehind => "current flowed on both sides, so it is not the last vehicle".into(),
            Self::Uncoupled => "its feed was lost, so it has been uncoupled".into(),
            Self::NoTone => "the tone went missing".into(),
            Self::WrongTone => "the tone was out of tolerance".into(),
            Self::ToneTooNew => "the tone has not yet lasted for timeout".into(),
            Self::NotIntact => "the train is not intact".into(),
            Self::BoardOffline => "no link to the board".into(),

            Self::Settling => "a direction has just ended".into(),
            Self::BothSidesAtOnce => "voltage arrived on both sides at once".into(),
            Self::LiveAtStart => "a side was live at the start, and may be its own feed".into(),
            Self::FarSideLive => "the far side stayed live after the direction ended: is a feed relay welded?".into(),

            Self::JoinedTo(cable) => format!("the points join it to {}, which has a train", rig.signals.owner(cable)),
            Self::Crowded => "two trains are on its cable".into(),
            Self::LeadsNowhere => "it leads to no track".into(),
            Self::LeadsToTwo => "it seems to lead to two tracks".into(),

            Self::Welded(output) => format!("the relay of {} is up without an order: is it welded?", rig.signals[output].name),
            Self::DeadRelay(output) => format!("the relay of {} is down against its order: is it dead, or its feedback cut?", rig.signals[output].name),
            Self::EmergencyStop => "the emergency stop is on, until `resume`".into(),
            Self::Never(index) => format!("the never condition {} came true", rig.never[index as usize].name),
            Self::UnsettledLoop(stage) => format!("the loop through {} does not settle", rig.stage_names(&rig.stages[stage as usize])),
        }
    }
}
