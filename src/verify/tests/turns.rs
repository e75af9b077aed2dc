//! How the promises of one run share the cores and the memory.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32};

use super::*;
use crate::verify::News;
use crate::verify::turns::take_turns;

/// The verdicts, in the order in which they came. There is one core.
fn run(
    groups: &[Vec<usize>],
    bytes: u64,
    prove: impl Fn(usize, &Budget) -> bool + Sync,
) -> Vec<(usize, bool)> {
    let mut verdicts = Vec::new();
    let Ok(()) = take_turns(groups, Limits { bytes, ..AMPLE }, 1, &prove, |news| {
        if let News::Verdict(number, verdict, _) = news {
            verdicts.push((number, verdict));
        }
        Ok::<_, std::convert::Infallible>(())
    });
    verdicts
}

fn work_until(budget: &Budget, is_done: impl Fn() -> bool) {
    while !is_done() && !budget.is_out_of_time() {
        std::thread::sleep(Duration::from_millis(1));
    }
}

#[test]
fn costly_promises_do_not_hold_back_a_cheap_one() {
    let is_done = AtomicBool::new(false);
    let verdicts = run(&[vec![0], vec![1], vec![2]], 0, |number, budget| {
        is_done.fetch_or(number == 2, SeqCst);
        work_until(budget, || is_done.load(SeqCst));
        true
    });
    assert_eq!((verdicts.len(), verdicts[0].0), (3, 2));
}

#[test]
fn a_promise_that_is_crowded_out_starts_again_with_all_the_memory() {
    let starts = AtomicU32::new(0);
    let verdicts = run(&[vec![0], vec![1], vec![2]], 100, |number, budget| {
        let fits = budget.fits([90, 20, 101][number]);
        if number == 0 && starts.fetch_add(1, SeqCst) == 0 {
            work_until(budget, || false);
        }
        fits
    });
    assert_eq!(starts.load(SeqCst), 2);
    assert!(verdicts.contains(&(1, true)) && verdicts.contains(&(2, false)));
    assert_eq!(verdicts[2..], [(0, true)]);
}

#[test]
fn the_first_of_a_group_ends_before_the_others_begin() {
    let is_done = AtomicBool::new(false);
    let verdicts = run(&[vec![0, 1], vec![2]], 0, |number, budget| {
        is_done.fetch_or(number != 0, SeqCst);
        work_until(budget, || is_done.load(SeqCst));
        true
    });
    assert_eq!(verdicts, [(2, true), (0, true), (1, true)]);
}
