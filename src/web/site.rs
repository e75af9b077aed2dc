//! What the routes share.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use tokio::sync::{Notify, broadcast, watch};

use super::access::Access;
use super::backlog::Backlog;
use super::frame::Frame;
use super::state::Latest;
use crate::history::History;
use crate::metrics::Metrics;
use crate::remote::Remote;
use crate::rig::Rig;

const FRAMES_KEPT: usize = 16;

/// Where frames wait for their clients.
pub struct Hub {
    pub frames: broadcast::Sender<Arc<Frame>>,
    pub joined: Notify,
    pub backlog: watch::Sender<Backlog>,
}

impl Default for Hub {
    fn default() -> Self {
        let (joined, backlog) = Default::default();
        Self { frames: broadcast::Sender::new(FRAMES_KEPT), joined, backlog }
    }
}

pub struct Site {
    pub(super) rig: Arc<Rig>,
    pub(super) simulated: bool,
    /// Differs at each start, so that a client can tell that it has missed a restart.
    pub(super) run: String,
    pub(super) remote: Arc<Remote>,
    pub(super) metrics: Arc<Metrics>,
    pub(super) history: Arc<History>,
    pub(super) access: Access,
    /// Writes to the log.
    pub(super) say: Box<dyn Fn(String) + Send + Sync>,
    pub(super) description: std::sync::OnceLock<axum::body::Bytes>,
    pub(super) latest: Latest,
    pub(super) hub: Hub,
}

impl Site {
    pub fn new(
        rig: Arc<Rig>,
        simulated: bool,
        remote: Arc<Remote>,
        metrics: Arc<Metrics>,
        history: Arc<History>,
        access: Access,
        say: Box<dyn Fn(String) + Send + Sync>,
    ) -> Arc<Self> {
        let (description, latest, hub) = Default::default();
        Arc::new(Self {
            rig,
            simulated,
            run: format!("{:016x}", RandomState::new().hash_one(())),
            remote,
            metrics,
            history,
            access,
            say,
            description,
            latest,
            hub,
        })
    }
}
