//! Finds the promises whose parts differ only in their names, so that one proof serves them all.

use std::collections::HashMap;

use super::part::{Cutter, Part};
use super::promise::Promise;
use crate::logic::Specs;
use crate::scheme::Scheme;
use crate::wiring::Input;

/// The places in `promises`, in groups whose least parts are alike. Only counters are costly enough.
pub fn groups(cutter: &Cutter, promises: &[Promise]) -> Vec<Vec<usize>> {
    let (mut groups, mut by_text) = (Vec::<Vec<usize>>::new(), HashMap::new());
    for (number, &promise) in promises.iter().enumerate() {
        let group = match promise {
            Promise::Section(_) | Promise::Approach(..) => {
                let part = cutter.cut(&cutter.least(promise), promise);
                *by_text.entry(text_of(&part)).or_insert(groups.len())
            }
            _ => groups.len(),
        };
        groups.resize(groups.len().max(group + 1), Vec::new());
        groups[group].push(number);
    }
    groups
}

/// All that a search can see of a part, whose signals have been numbered afresh. It is made from the
/// derived `Debug` and from patterns with no `..`, so that a new setting cannot be left out.
fn text_of(part: &Part) -> String {
    // The kind of `block` tells the two kinds of promise apart.
    let Part { rig, promise: _, block, levels, outside: starts, has_routes } = part;
    let (specs, scheme): (&Specs, &Scheme) = (rig, rig);
    let inputs = scheme.inputs.iter().map(|input| {
        let Input { name: _, origin: _, endpoint: _, stimulus: _, active_high, bias, debounce } =
            input;
        (active_high, bias, debounce)
    });
    let senses: Vec<_> = scheme.signals.iter().map(|(_, signal)| signal.sense).collect();
    let wiring = (inputs.collect::<Vec<_>>(), senses, &scheme.board, scheme.board_signals);
    let own = (block, levels, starts, has_routes);
    let text = format!("{:?}", (specs, wiring, &scheme.outside, &scheme.stages, own));
    without(&without(&text, " origin: Origin {", "\" }"), " name: \"", "\"")
}

/// `text` without each piece from `start` to the next `end`. No name can hold a quote.
fn without(text: &str, start: &str, end: &str) -> String {
    let mut pieces = text.split(start);
    let first = pieces.next();
    let rest = pieces.map(|piece| piece.split_once(end).map_or(piece, |(_, after)| after));
    first.into_iter().chain(rest).collect()
}
