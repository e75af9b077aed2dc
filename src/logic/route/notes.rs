//! Why a request is refused, why a signal is at stop, and what a route tells the log.

use crate::logic::kit::*;

reasons! {
    STARTING = "the controller has just started, and a driver may still be acting on an old proceed; \
         this ends after the longest approach_time";
    SAFE_STATE = "the rig is in the safe state";
    HELD_BY = "the route {block} holds it";
    HOLDS_A_SECTION = "the route {block} holds {suffix}";
    HOLDS_AN_OVERLAP = "the route {block} holds part of this route as its overlap";
    HOLDS_THE_SIGNAL = "the route {block} begins at the same signal, and is not yet free";
    EXCLUDED = "the route {block} excludes this one, and is not yet free";
    POINTS_HELD = "another route holds the points {block} in the other position";
    SAME_INSTANT = "the route {block} was asked for at the same instant";
    POINTS_NOT_HOME = "{signal} is not detected";
    NEEDS_A_NEW_REQUEST = "the signal went back to stop, so the route {block} needs a new request";
    ENTERED = "a train has entered the route {block}";
    APPROACH_LOCKED = "the route {block} was cancelled, and is held for approach_time";
    LEFT_HELD = "a cancel frees nothing at or ahead of a section that is not clear";
    OVERLAP_HELD = "the train has arrived, and the overlap is held for approach_time";
    INHERITED = "a section was not clear after the start, so what lies beyond it is held";
    SUSPENDED = "the automatic route {block} was cancelled, and needs a new request";
    GRANTED = "the route {block} was granted";
    REFUSED = "the route {block} was refused: {detail}";
    COMMAND_REFUSED = "a command for the route {block} was refused";
}
