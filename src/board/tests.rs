mod link;
mod protocol;
mod serial;

use crate::wiring::board::Board;

fn board() -> Board {
    let rig = crate::rig::tests::rig(
        "board: {step_rate: 2000, oscillator: {frequency: 1200Hz, when: true}}",
    );
    rig.board.clone().unwrap()
}
