pub mod rig;
pub mod units;
