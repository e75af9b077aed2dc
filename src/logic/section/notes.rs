//! Why a section is as it is, and what it tells the log and the metrics.

use crate::logic::kit::*;

reasons! {
    DECLARED_EMPTY = "declared empty";
    PEDAL_DOWN = "a pedal of {block} is not at rest";
    AXLES_INSIDE = "axles are counted inside";
    RECENT_GLITCH = "a glitch at {block} may have been a fast wheel";
    DOUBTFUL_ROCK =
        "{block} may have missed a wheel: it touched only one pedal, or seemed to turn back \
         while its train went on";
    TOO_FEW_AXLES = "fewer than min_axles have been counted in since it was clear";
    CLEAR_DELAY = "waiting for clear_delay";
    COUNTED_OUT = "every axle was counted out";
    SWEEP_OWED = "one train must sweep it";
    SWEEPS_OWED = "{number} trains must sweep it";
    STRAY_WHEEL =
        "a missed wheel may be inside: look, and reset it, or send two trains through the same \
         way";
    STRAY_WHEEL_BEHIND =
        "a missed wheel may be inside, and while trains only run to and fro, only a reset ends \
         this: look, and reset it, or send a train through that does not come in by {block}";
    STRAY_WHEEL_IN_DEAD_END =
        "a missed wheel may be inside, and only a reset ends this: look, and reset it";
    CANNOT_BE_SWEPT =
        "it has one head, so no train can pass through to sweep it: look, and declare it empty";
    ALREADY_CLEAR = "the section is clear";
    DOWN_AT_START = "a pedal of {block} was down at the start, or its wire is broken";
    BELOW_ZERO = "more axles were counted out than in";
    TOUCHED_FROM_INSIDE = "{block} was touched from inside, with no axle counted there";
    GEAR_BEHIND = "the commutator has not caught up";
    GEAR_HOMING = "the commutator is not yet at rest";
    GEAR_FULL = "the commutator holds only 599 axles";
    GEAR_OUT_OF_STEP =
        "the commutator's contacts disagree with the count: a step has slipped, or a contact is \
         stuck";
    GEAR_NOT_HOMED =
        "the commutator could not be brought to rest: check its motors and its rest contact";
    AXLE_IN = "an axle went into {block}";
    AXLE_OUT = "an axle came out of {block}";
    RESET_BY_KEY = "{block} was reset by its key";
    RESET_BY_TIMER = "{block} was reset automatically";
    RESET_BY_COMMAND = "{block} was reset by command";
    RESET_AS_EMPTY = "{block} was declared empty";
    RESET_REFUSED = "{block} was not reset: {detail}";
}

/// The notes of a reset, which also say what causes it.
pub const RESETS: [Reason; 4] = [RESET_BY_KEY, RESET_BY_TIMER, RESET_BY_COMMAND, RESET_AS_EMPTY];
