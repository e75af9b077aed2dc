//! Holds the commutator's contacts against the steps that its motors have made.

use super::protocol::{Mode, State};
use crate::wiring::board::GEAR_PERIOD;

/// Where `near` closes, in teeth either side of rest.
const NEAR: i64 = 2;
/// In teeth. While the motors run, each ratchet may be most of a tooth from where its steps say.
const PLAY: i64 = 2;

/// Starts afresh at each homing.
#[derive(Clone, Debug, Default)]
pub struct GearCheck {
    /// How often `near` had changed when the gear last stood at rest.
    near_changes_at_rest: u8,
    near_has_closed: bool,
}

fn from_rest(teeth: i64) -> i64 {
    let ahead = teeth.rem_euclid(GEAR_PERIOD);
    ahead.min(GEAR_PERIOD - ahead)
}

impl GearCheck {
    pub fn agrees(&mut self, state: &State, tooth: u32) -> bool {
        let [teeth_in, teeth_out] = state.steps.map(|steps| i64::from(steps / tooth));
        let (away, standing) = (from_rest(teeth_in - teeth_out), state.mode == Mode::Idle);
        self.near_has_closed |= state.near.changes != self.near_changes_at_rest;

        let is_sound = [(state.rest, 0), (state.near, NEAR)].into_iter().all(|(contact, place)| {
            let changed_at = from_rest(i64::from(contact.at) / i64::from(tooth));
            let state_is_right = if standing {
                contact.closed == (away == place)
            } else {
                !contact.closed || (away - place).abs() <= PLAY
            };
            state_is_right && (contact.changes == 0 || (changed_at - place).abs() <= PLAY)
        });
        let has_passed_near = away > if standing { NEAR } else { NEAR + PLAY };
        let near_works = self.near_has_closed || !has_passed_near;
        if standing && away == 0 {
            *self = Self { near_changes_at_rest: state.near.changes, near_has_closed: false };
        }
        is_sound && near_works
    }
}
