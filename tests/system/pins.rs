//! Chips of the kernel's gpio-sim, worked from the other side of the pins.

use std::collections::BTreeSet;
use std::fs;
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rustix::process::{Pid, PidfdFlags, PidfdGetfdFlags, pidfd_getfd, pidfd_open};

use crate::support::finish;

/// It is removed when dropped.
pub struct Chip {
    config: PathBuf,
    lines: PathBuf,
    pub device: String,
}

impl Chip {
    /// Shaped like a Pi 5's header.
    pub fn header() -> Self {
        Self::new("pinctrl-rp1")
    }

    pub fn new(label: &str) -> Self {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let name = format!("{}-{}", std::process::id(), MADE.fetch_add(1, Ordering::Relaxed));
        let config = PathBuf::from("/sys/kernel/config/gpio-sim").join(name);
        for line in 0..28 {
            let folder = config.join(format!("bank/line{line}"));
            fs::create_dir_all(&folder)
                .expect("this suite runs in the guest; see tests/system/run");
            fs::write(folder.join("name"), format!("GPIO{line}")).unwrap();
        }
        for (file, value) in [("bank/num_lines", "54"), ("bank/label", label), ("live", "1")] {
            fs::write(config.join(file), value).unwrap();
        }
        let read = |file| fs::read_to_string(config.join(file)).unwrap().trim().to_owned();
        let (platform, chip) = (read("dev_name"), read("bank/chip_name"));
        let lines = format!("/sys/devices/platform/{platform}/{chip}").into();
        Self { config, lines, device: format!("/dev/{chip}") }
    }

    pub fn set(&self, line: u32, high: bool) {
        let pull = if high { "pull-up" } else { "pull-down" };
        fs::write(self.file(line, "pull"), pull).unwrap();
    }

    pub fn is_high(&self, line: u32) -> bool {
        fs::read_to_string(self.file(line, "value")).unwrap().starts_with('1')
    }

    /// As fast as it can, until the flag is set. Returns the edges made.
    pub fn oscillate(&self, line: u32, ended: &AtomicBool) -> usize {
        let pull = fs::File::options().write(true).open(self.file(line, "pull")).unwrap();
        let levels =
            ["pull-up", "pull-down"].iter().cycle().take_while(|_| !ended.load(Ordering::Relaxed));
        levels.inspect(|level| _ = pull.write_at(level.as_bytes(), 0).unwrap()).count()
    }

    pub fn file(&self, line: u32, name: &str) -> PathBuf {
        self.lines.join(format!("sim_gpio{line}/{name}"))
    }

    /// A wheel over a pair of active-high pedals, which meets `first` first.
    pub fn wheel(&self, first: u32, second: u32) {
        for (line, high) in [(first, true), (second, true), (first, false), (second, false)] {
            self.set(line, high);
            std::thread::sleep(Duration::from_millis(15));
        }
    }
}

impl Drop for Chip {
    fn drop(&mut self) {
        let _ = fs::write(self.config.join("live"), "0");
    }
}

/// Keeps a process's lines requested after it ends. gpio-sim lets a released line go, where a Pi
/// goes on driving it; held like this, the line shows what a Pi would.
pub fn hold_lines(pid: Pid) -> Vec<OwnedFd> {
    let process = pidfd_open(pid, PidfdFlags::empty()).unwrap();
    let open = fs::read_dir(format!("/proc/{}/fd", pid.as_raw_nonzero())).unwrap().flatten();
    let lines = open.filter(|fd| {
        fs::read_link(fd.path()).is_ok_and(|to| to.to_string_lossy().contains("gpio-line"))
    });
    let copy = |fd: fs::DirEntry| {
        pidfd_getfd(
            &process,
            fd.file_name().to_str().unwrap().parse().unwrap(),
            PidfdGetfdFlags::empty(),
        )
    };
    lines.map(|fd| copy(fd).unwrap()).collect()
}

/// On one core, starves the kernel thread that delivers the edges of one input, as a stalled
/// core would. Inputs count from 0 in the order of their names. `work` is given a pause of 20 ms
/// that does not let that thread run.
pub fn with_an_input_held_up(input: usize, work: impl FnOnce(&dyn Fn())) {
    let pids = fs::read_dir("/proc").unwrap().flatten().filter_map(|entry| {
        let name = fs::read_to_string(entry.path().join("comm")).ok()?;
        (name.starts_with("irq/") && name.contains("treadle"))
            .then(|| entry.file_name().to_str()?.parse::<u32>().ok())?
    });
    let schedule = |policy, priority, thread: &str| {
        finish(Command::new("chrt").args([policy, "--pid", priority, thread])).good()
    };
    let own = fs::read_link("/proc/thread-self").unwrap();
    let own = own.file_name().unwrap().to_str().unwrap();
    schedule("--fifo", "1", &pids.collect::<BTreeSet<_>>().iter().nth(input).unwrap().to_string());
    schedule("--fifo", "2", own);
    work(&|| {
        let began = Instant::now();
        while began.elapsed() < Duration::from_millis(20) {}
    });
    schedule("--other", "0", own);
}
