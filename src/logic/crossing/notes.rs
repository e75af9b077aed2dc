//! Why a crossing is as it is, and what it tells the log and the metrics.

use crate::logic::kit::*;

reasons! {
    TRAIN_DUE = "a train is due by {block}";
    COUNTS_DIFFER = "{signal} and {next} saw different numbers of wheels";
    BOTH_DOWN =
        "both timing contacts of {block} are down with no train: is their cable cut?";
    CONTESTED_EXIT =
        "trains on two approaches are bound for {signal}, which cannot tell them apart";
    NOT_SEEN_AT_FIRST = "a wheel came that {signal} had not seen";
    NOT_SEEN_AT_SECOND =
        "no wheel reached {signal} in time: a contact has failed, or the train is below \
         min_speed";
    FOUND_DOWN = "{signal} was down when a train was announced";
    CONTACT_GLITCHES =
        "repeated glitches on {signal}: noise, or a train too fast for the debounce";
    UNWARNED = "{signal} felt a wheel while the road was open";
    NOISY_CONTACT = "noise on {signal} lasted long enough to hide a wheel";
    BARRIER_STUCK =
        "the barrier stayed down with no warning on: check the barrier and its contact";
    DRIVE_STALLED = "the timing drive did not run";
    CLUTCH_FAILED = "the clutch of the timing drive had no current";
    NO_WARNING = "the warning is off";
    NOTHING_ANNOUNCED = "no announcement is stored";
    LEAD = "a train reached {block} after {detail} of warning";
    RELEASED = "{block} was released";
}
