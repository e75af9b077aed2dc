//! The commands, as a user meets them.

mod api;
mod check;
mod init;
mod journal;
mod replay;
mod run;
mod service;
#[path = "../support/mod.rs"]
mod support;
mod trial;
