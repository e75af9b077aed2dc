use std::sync::Mutex;

use super::*;
use crate::backend::interface::Driver;
use crate::daemon::{Log, Metrics, Remote};
use crate::rig::tests::rig;
use crate::wiring::outputs::Outputs;

struct Probe(Arc<Mutex<Vec<bool>>>);

impl Driver for Probe {
    fn drive(&mut self, level: bool) -> Result<(), WireError> {
        self.0.lock().unwrap().push(level);
        Ok(())
    }
}

/// Panics once its output is energised.
struct Buggy(Outputs, bool);

impl Bench for Buggy {
    fn clock(&self) -> Clock {
        Clock::start()
    }
    fn levels(&self) -> Vec<bool> {
        Vec::new()
    }
    fn next_event(&self) -> Option<Time> {
        assert!(!self.1, "the planted bug");
        None
    }
    fn take(&mut self, _: Time, _: &mut Vec<Event>) -> Result<(), WireError> {
        Ok(())
    }
    fn drive(&mut self, engine: &Engine) -> Result<(), WireError> {
        self.1 = true;
        self.0.drive(|_| engine.values()[0] != 0)
    }

    fn act(&mut self, _: &crate::action::Action, _: Time) -> Result<(), String> {
        Ok(())
    }
}

#[test]
fn a_panic_on_the_control_thread_drives_the_safe_level() {
    let rig = rig("outputs: {lamp: {active: low, when: true}}");
    let levels = Arc::new(Mutex::new(Vec::new()));
    let mut bench = Buggy(Outputs::default(), false);
    bench.0.add(0, Box::new(Probe(levels.clone())), true);
    let metrics = Arc::new(Metrics::new(&rig, false));
    let (log, _writer) =
        Log::start(rig.clone(), metrics.log_dropped.clone(), Arc::default()).unwrap();
    let (remote, inbox) = Remote::new().unwrap();
    let services = Services { metrics, log, remote: Arc::new(remote) };
    let control = Control::new(
        Box::new(bench),
        Engine::new(rig, &[], false),
        Ports { services, inbox, board: None, journal: None, stop_note: None },
    );

    assert!(control.spawn().unwrap().blocking_recv().is_err());
    assert_eq!(*levels.lock().unwrap(), [false, true]);
}
