//! A trial's signals as a VCD, for PulseView and GTKWave.
//!
//! libsigrok 0.5 stops reading at the first vector, so a number is written as one wire for each
//! bit. GTKWave joins such wires into a number again.

use std::io::{self, Write};

use vcd::{IdCode, TimescaleUnit};

use crate::units::Time;

/// Each signal is its name, whether it is a number, and its value at the start. Each change is a
/// time, a signal's index and a value.
pub fn write_vcd(
    to: impl Write,
    comment: &str,
    signals: &[(String, bool, i64)],
    changes: &[(Time, u32, i64)],
    end: Time,
) -> io::Result<()> {
    let start = (0..).zip(signals).map(|(index, signal)| (Time::ZERO, index, signal.2));
    let values = start.chain(changes.iter().copied());
    let values = values.filter(|change| (change.1 as usize) < signals.len());
    let mut ranges = vec![(0, 0); signals.len()];
    for (_, index, value) in values.clone() {
        let (least, most) = &mut ranges[index as usize];
        (*least, *most) = (value.min(*least), value.max(*most));
    }

    let mut writer = vcd::Writer::new(to);
    writer.comment(comment)?;
    // PulseView makes a sample of each tick, so nanoseconds would take a thousand times the memory.
    writer.timescale(1, TimescaleUnit::US)?;
    writer.add_module("treadle")?;
    let mut wires: Vec<Vec<(u32, IdCode)>> = Vec::new();
    for ((name, is_number, _), &(least, most)) in signals.iter().zip(&ranges) {
        if least < 0 {
            writer.comment(&format!("{name} is signed, in two's complement"))?;
        }
        let width = if *is_number { bits_for(least, most) } else { 1 };
        let declare = |bit| {
            let name = if *is_number { &format!("{name}[{bit}]") } else { name };
            Ok((bit, writer.add_wire(1, name)?))
        };
        wires.push((0..width).rev().map(declare).collect::<io::Result<_>>()?);
    }
    writer.upscope()?;
    writer.enddefinitions()?;

    let (mut last_tick, mut shown) = (None, vec![None; signals.len()]);
    for (at, index, value) in values {
        let tick = at.0 / 1000;
        if last_tick.replace(tick) != Some(tick) {
            writer.timestamp(tick)?;
        }
        let changed = shown[index as usize].replace(value).map_or(!0, |old| old ^ value);
        for &(bit, code) in wires[index as usize].iter().filter(|wire| changed >> wire.0 & 1 == 1) {
            writer.change_scalar(code, value >> bit & 1 == 1)?;
        }
    }
    writer.timestamp(end.0 / 1000 + 1)?;
    writer.flush()
}

/// At least two, so that a viewer shows a number.
fn bits_for(least: i64, most: i64) -> u32 {
    let largest = most.max(!least);
    (i64::BITS - largest.leading_zeros() + u32::from(least < 0)).max(2)
}
