//! The commutator's planetary gear, with the discs and the brush that it turns.

/// Angles are in these parts of a turn: a ratchet's tooth is twelve of them.
const TURN: i64 = 600;
const TOOTH: i64 = TURN / 50;
const SUN_TEETH: i64 = 60;
const RING_TEETH: i64 = 84;

#[derive(Clone, Copy, Debug, Default)]
pub struct Gear {
    /// How far each ratchet has clicked: in, and out.
    pub teeth: [u32; 2],
}

impl Gear {
    /// The sun's disc, the ring's disc, and the brush on the carrier.
    fn angles(self) -> [i64; 3] {
        let [sun, ring] = self.teeth.map(|teeth| i64::from(teeth) * TOOTH);
        [sun, ring, (SUN_TEETH * sun + RING_TEETH * ring) / (SUN_TEETH + RING_TEETH)]
    }

    /// The same, in degrees.
    pub fn degrees(self) -> [f64; 3] {
        self.angles().map(|angle| (angle % TURN * 360) as f64 / TURN as f64)
    }

    /// Where the brush touches each disc.
    fn brush_on_discs(self) -> [i64; 2] {
        let [sun, ring, brush] = self.angles();
        [sun, ring].map(|disc| (disc - brush).rem_euclid(TURN))
    }

    pub fn is_at_rest(self) -> bool {
        self.brush_on_discs() == [0, 0]
    }

    /// The discs have a second pair of studs either side of rest.
    pub fn is_near_rest(self) -> bool {
        [[2, 0], [0, 2]]
            .into_iter()
            .any(|teeth| Self { teeth }.brush_on_discs() == self.brush_on_discs())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_rests_exactly_when_the_difference_is_a_multiple_of_600() {
        for out in [0, 1, 49, 50, 333, 600, 70_001] {
            for difference in 0..=1200 {
                for gear in
                    [[out + difference, out], [out, out + difference]].map(|teeth| Gear { teeth })
                {
                    assert_eq!(gear.is_at_rest(), difference % 600 == 0, "{gear:?}");
                    assert_eq!(
                        gear.is_near_rest(),
                        [2, 598].contains(&(difference % 600)),
                        "{gear:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn the_carrier_turns_five_twelfths_with_the_sun_and_seven_with_the_ring() {
        assert_eq!(Gear { teeth: [600, 0] }.angles(), [12 * TURN, 0, 5 * TURN]);
        assert_eq!(Gear { teeth: [0, 600] }.angles(), [0, 12 * TURN, 7 * TURN]);
    }
}
