//! Takes connections, and sees that none can keep another out.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use axum::{Extension, Router};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use rustix::net::sockopt;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep};
use tower_layer::Layer;

const MOST_CONNECTIONS: usize = 128;
const MOST_HEADER_BYTES: usize = 16 << 10;
/// For a client to send its next request, or to read on.
pub const PATIENCE: Duration = Duration::from_secs(10);
/// Small, so that a client that has stopped reading shows soon.
const SEND_BUFFER: usize = 64 << 10;

#[derive(Clone)]
pub struct Connection {
    pub peer: SocketAddr,
    pub local: SocketAddr,
    /// When its stream last took something; `None` if it has no stream.
    pulse: Arc<Mutex<Option<Instant>>>,
}

impl Connection {
    pub fn beat(&self) {
        *self.pulse.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now());
    }

    fn pulse(&self) -> Option<Instant> {
        *self.pulse.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn stalled(&self) {
        while self.pulse().is_none_or(|beat| beat.elapsed() < PATIENCE) {
            sleep(PATIENCE / 2).await;
        }
    }
}

pub async fn accept(listener: TcpListener, routes: Router) {
    let mut open: VecDeque<(Connection, JoinHandle<()>)> = VecDeque::new();
    loop {
        let Ok((socket, peer)) = listener.accept().await else {
            // Out of descriptors, most likely.
            sleep(Duration::from_millis(100)).await;
            continue;
        };
        let Ok(local) = socket.local_addr() else { continue };
        open.retain(|(_, task)| !task.is_finished());
        // The oldest gives way, or idle connections could shut out a scrape or an emergency stop.
        if open.len() >= MOST_CONNECTIONS {
            let oldest = open.iter().position(|(connection, _)| connection.pulse().is_none());
            open.remove(oldest.unwrap_or(0)).into_iter().for_each(|(_, task)| task.abort());
        }
        let connection = Connection { peer, local, pulse: Arc::default() };
        open.push_back((
            connection.clone(),
            tokio::spawn(converse(socket, connection, routes.clone())),
        ));
    }
}

async fn converse(socket: TcpStream, connection: Connection, routes: Router) {
    // None of these is needed for a right answer.
    let _ = socket.set_nodelay(true);
    let _ = sockopt::set_socket_send_buffer_size(&socket, SEND_BUFFER);
    let _ = sockopt::set_tcp_user_timeout(&socket, PATIENCE.as_millis() as u32);
    let service = TowerToHyperService::new(Extension(connection.clone()).layer(routes));
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(PATIENCE).max_buf_size(MOST_HEADER_BYTES);
    tokio::select! {
        _ = http.serve_connection(TokioIo::new(socket), service) => {}
        () = connection.stalled() => {}
    }
}
