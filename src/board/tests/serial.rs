//! The driver on a real pty.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustix::pty::{self, OpenptFlags};
use tokio::sync::mpsc;

use crate::board::Notice;
use crate::board::serial::Driver;
use crate::engine::{BoardReport, Orders};
use crate::sim::virtual_board::VirtualBoard;
use crate::units::Time;

/// Puts a virtual board on a new pty, with `link` leading to it, until the flag is set.
fn plug_in(link: &Path) -> Arc<AtomicBool> {
    let master =
        pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    pty::unlockpt(&master).unwrap();
    std::os::unix::fs::symlink(pty::ptsname(&master, Vec::new()).unwrap().to_str().unwrap(), link)
        .unwrap();
    let (mut master, unplugged, link) =
        (File::from(master), Arc::new(AtomicBool::new(false)), link.to_owned());
    let flag = Arc::clone(&unplugged);
    std::thread::spawn(move || {
        let (mut reply, mut bytes, start) = (b"stale\n".to_vec(), [0; 256], Instant::now());
        let mut board = VirtualBoard::new(4, &mut reply);
        board.looped = true;
        while let Ok(count) = master.read(&mut bytes)
            && !flag.load(Ordering::SeqCst)
        {
            board.receive(Time(start.elapsed().as_nanos() as u64), &bytes[..count], &mut reply);
            let _ = master.write_all(&std::mem::take(&mut reply));
        }
        let _ = std::fs::remove_file(link);
    });
    unplugged
}

#[tokio::test]
async fn the_driver_waits_for_its_port_and_survives_an_unplug() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("board");
    let board = crate::wiring::board::Board { port: link.display().to_string(), ..super::board() };
    let ((orders, ordered), (noticed, mut notices)) = (mpsc::channel(8), mpsc::channel(8));
    tokio::spawn(Driver::new(&board, false, ordered, noticed).run());
    // More than the queue holds: they are taken with no port too, or the last would not be the one obeyed.
    for tone in [false, true].repeat(8) {
        let sending =
            orders.send_timeout(Orders { tone, ..Orders::default() }, Duration::from_secs(60));
        sending.await.unwrap();
    }
    let mut comes = async |wanted: &dyn Fn(&Notice) -> bool| {
        let waiting = async { while !wanted(&notices.recv().await.unwrap()) {} };
        tokio::time::timeout(Duration::from_secs(60), waiting).await.unwrap();
    };
    let is_absent =
        |notice: &Notice| matches!(notice, Notice::Say(text) if text.contains("plug it in"));

    for _ in 0..2 {
        comes(&is_absent).await;
        let unplugged = plug_in(&link);
        comes(&|notice| *notice == Notice::Report(BoardReport::Tone(1200))).await;
        unplugged.store(true, Ordering::SeqCst);
        comes(&|notice| *notice == Notice::Report(BoardReport::Online(false))).await;
    }
}
