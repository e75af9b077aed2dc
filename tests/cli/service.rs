//! What systemd sees of the daemon.

use std::os::unix::net::UnixDatagram;
use std::time::Duration;

use crate::support::{Daemon, Scratch, assert_has, treadle};

#[test]
fn it_says_when_it_is_ready_how_it_stands_and_that_it_goes_on() {
    let scratch = Scratch::new();
    let socket = UnixDatagram::bind(scratch.path("notify")).unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    let rig =
        scratch.write("r.yaml", "version: 1\nname: r\ninputs: {a: {}}\nsections: {s: {in: a}}");
    let daemon = Daemon::spawn(
        treadle()
            .args(["run", &rig, "--sim", "--listen", "127.0.0.1:0"])
            .env("NOTIFY_SOCKET", scratch.path("notify")),
    );
    let mut messages = std::iter::repeat_with(|| {
        let mut message = [0; 512];
        let length = socket.recv(&mut message).unwrap();
        String::from_utf8_lossy(&message[..length]).into_owned()
    });
    assert_has(&messages.next().unwrap(), &["READY=1", "WATCHDOG=1", "STATUS=r: s disturbed"]);
    daemon.ctl("stop").good();
    assert!(
        messages
            .take(60)
            .any(|message| message.contains("WATCHDOG=1")
                && message.contains("STATUS=r: SAFE STATE"))
    );
}

#[test]
fn udev_knows_every_official_uno() {
    let rules = crate::support::shipped("udev/70-treadle.rules");
    let arduino = rules.lines().find(|rule| rule.contains(r#"{idVendor}=="2341"#)).unwrap();
    assert_has(arduino, &["0001", "0043", "0062", "006a", "0243"]);
}
