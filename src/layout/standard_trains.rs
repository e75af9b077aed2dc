//! The ten HSLM-A trains and the twelve fatigue trains of EN 1991-2, as gaps between axles.

/// The number of intermediate coaches, their length, and their bogies' wheelbase.
const HSLM_A: [(usize, f64, f64); 10] = [
    (18, 18.0, 2.0),
    (17, 19.0, 3.5),
    (16, 20.0, 2.0),
    (15, 21.0, 3.0),
    (14, 22.0, 2.0),
    (13, 23.0, 2.0),
    (13, 24.0, 2.0),
    (12, 25.0, 2.5),
    (11, 26.0, 2.0),
    (11, 27.0, 2.0),
];

/// A vehicle: its overhang at either end, and the gaps between its axles.
type Vehicle = (f64, &'static [f64]);

const EXPRESS_ENGINE: Vehicle = (1.4, &[2.2, 2.2, 6.9, 2.2, 2.2]);
const GOODS_ENGINE: Vehicle = (2.0, &[2.1, 2.1, 4.4, 2.1, 2.1]);
const POWER_CAR: Vehicle = (2.0, &[3.0, 8.46, 3.0]);
const LONG_UNIT: Vehicle = (2.15, &[2.5, 14.0, 2.5]);
const SHORT_UNIT: Vehicle = (2.15, &[2.5, 11.5, 2.5]);

/// Annex D's trains, as runs of like vehicles.
fn formation(number: usize) -> Vec<(usize, Vehicle)> {
    match number {
        1 => vec![(1, EXPRESS_ENGINE), (12, (1.8, &[2.6, 11.5, 2.6]))],
        2 => vec![(1, (1.4, &[3.3, 6.7, 3.3])), (10, (2.5, &[2.5, 16.5, 2.5]))],
        3 => vec![(1, POWER_CAR), (13, (2.45, &[2.5, 16.5, 2.5])), (1, POWER_CAR)],
        5 => vec![(1, GOODS_ENGINE), (15, (2.0, &[1.8, 1.8, 5.7, 1.8, 1.8]))],
        6 => {
            let wagon = |letter| match letter {
                'A' => (1, (1.9, &[6.5][..])),
                'B' => (1, (1.8, &[1.8, 12.8, 1.8][..])),
                _ => (1, (1.6, &[1.8, 8.0, 1.8][..])),
            };
            [(1, GOODS_ENGINE)]
                .into_iter()
                .chain("AABACCABBBAACCABCAACCB".chars().map(wagon))
                .collect()
        }
        7 => vec![(1, EXPRESS_ENGINE), (10, (1.6, &[1.8, 11.0, 1.8]))],
        8 | 12 => vec![(1, EXPRESS_ENGINE), (20, (2.1, &[5.5]))],
        9 => [(1, LONG_UNIT), (1, SHORT_UNIT), (1, LONG_UNIT)].repeat(2),
        10 => vec![(8, (1.75, &[2.4, 7.9, 2.4]))],
        _ => vec![(1, EXPRESS_ENGINE), (10, (1.5, &[2.0, 11.0, 2.0]))],
    }
}

fn annex_d(number: usize) -> Vec<f64> {
    if number == 4 {
        return articulated(&[3.0, 11.0, 3.0, 3.3, 3.0, 15.7], 8, 18.7, 3.0);
    }
    let (mut gaps, mut behind) = (Vec::new(), None);
    for (count, (overhang, own)) in formation(number) {
        for _ in 0..count {
            gaps.extend(behind.replace(overhang).map(|ahead| ahead + overhang));
            gaps.extend(own);
        }
    }
    gaps
}

/// `end` runs from the first axle to the first shared bogie; the far end is its mirror image.
fn articulated(end: &[f64], coaches: usize, length: f64, bogie: f64) -> Vec<f64> {
    let middle = [bogie, length - bogie].repeat(coaches);
    end.iter().chain(&middle).chain(&[bogie]).chain(end.iter().rev()).copied().collect()
}

/// Each train's name, and its axles' distances from the first, in metres.
pub fn standard_trains() -> Vec<(String, Vec<f64>)> {
    let high_speed = (1..).zip(HSLM_A).map(|(number, (coaches, length, bogie))| {
        let end = [3.0, 11.0, 3.0, 3.525, bogie, length - 1.5 * bogie - 1.7625];
        (format!("hslm-a{number}"), articulated(&end, coaches, length, bogie))
    });
    let fatigue = (1..=12).map(|number| (format!("en1991-d{number}"), annex_d(number)));
    let positions = |gaps: Vec<f64>| {
        let running = gaps.into_iter().scan(0.0, |sum, gap| {
            *sum += gap;
            Some(*sum)
        });
        [0.0].into_iter().chain(running).collect()
    };
    high_speed.chain(fatigue).map(|(name, gaps)| (name, positions(gaps))).collect()
}
