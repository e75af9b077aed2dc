//! The commands, as a user meets them.

mod api;
mod check;
mod evidence;
mod exports;
mod files;
mod init;
mod journal;
mod levels;
mod mistakes;
mod released;
mod replay;
mod routes;
mod run;
mod safety;
mod service;
mod stations;
mod stress;
#[path = "../support/mod.rs"]
mod support;
mod trial;
mod verify;
