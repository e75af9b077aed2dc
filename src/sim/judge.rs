//! Compares what the controller shows with where the wheels are.

use super::railway::Railway;
use crate::rig::Rig;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum HazardKind {
    FalseClear,
}

impl HazardKind {
    pub const LABELS: [&str; 1] = ["false_clear"];
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hazard {
    pub kind: HazardKind,
    pub text: String,
}

/// A hazard that is there now: its kind, and the index of what it concerns.
pub type Finding = (HazardKind, usize);

/// `shown` is the value of each signal.
pub fn findings(railway: &Railway, shown: &[i64], found: &mut Vec<Finding>) {
    let rig = railway.rig();
    for (index, section) in rig.sections.iter().enumerate() {
        if shown[section.clear.index()] != 0 && railway.has_wheel_inside(index) {
            found.push((HazardKind::FalseClear, index));
        }
    }
}

pub fn describe(rig: &Rig, (kind, index): Finding) -> Hazard {
    let text = match kind {
        HazardKind::FalseClear => {
            format!("{} shows clear with a wheel inside", rig.sections[index].name)
        }
    };
    Hazard { kind, text }
}
