//! What the daemon serves over HTTP: metrics, the API and the panel.

mod access;
mod api;
mod backlog;
mod connections;
mod describe;
mod frame;
mod order;
mod origin;
mod panel;
mod reply;
mod server;
mod site;
mod state;
mod stream;
mod trials;
mod updates;

pub use access::Access;
pub use origin::Origin;
pub use server::serve;
pub use site::Site;
