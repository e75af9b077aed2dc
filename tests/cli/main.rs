//! The commands, as a user meets them.

mod api;
mod check;
mod replay;
mod run;
#[path = "../support/mod.rs"]
mod support;
