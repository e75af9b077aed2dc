//! Reads users' files, and shows each mistake in its place. It knows nothing of railways.

pub mod field;
pub mod mistakes;
pub mod source;
pub mod yaml;
