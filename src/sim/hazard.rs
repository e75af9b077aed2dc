//! The kinds of danger that the simulator can see.

use crate::layout::lineside::Turnout;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum HazardKind {
    FalseClear,
    Collision,
    PointsUnderTrain,
    ShortWarning,
    FalseIntact,
    WeldedRelay,
    WrongSide,
    MissedBrake,
    SignalPassed,
    BufferHit,
}

impl HazardKind {
    pub const ALL: [Self; 10] = [
        Self::FalseClear,
        Self::Collision,
        Self::PointsUnderTrain,
        Self::ShortWarning,
        Self::FalseIntact,
        Self::WeldedRelay,
        Self::WrongSide,
        Self::MissedBrake,
        Self::SignalPassed,
        Self::BufferHit,
    ];
    pub const LABELS: [&str; 10] = [
        "false_clear",
        "collision",
        "points_under_train",
        "short_warning",
        "false_intact",
        "welded_relay",
        "wrong_side",
        "missed_brake",
        "signal_passed",
        "buffer_hit",
    ];
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hazard {
    pub kind: HazardKind,
    pub text: String,
}

pub fn of_points(points: &Turnout) -> String {
    format!("points {} moved under a train, or were not set for it", points.name)
}
