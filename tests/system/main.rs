//! Tests that need more than Rust. Each module is a suite of `tests/system/run`.

mod bench;
mod campaigns;
mod data;
mod doctor;
mod firmware;
mod gpio;
mod pins;
mod proofs;
mod stress;
#[path = "../support/mod.rs"]
mod support;
