//! The commands, as a user meets them.

mod api;
mod check;
mod journal;
mod replay;
mod run;
#[path = "../support/mod.rs"]
mod support;
mod trial;
