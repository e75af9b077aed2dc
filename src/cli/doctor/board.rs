//! Asks the board who it is. It sends nothing that moves a motor.

use std::io;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::timeout;

use super::{Findings, Verdict};
use crate::board::protocol::{Reply, Request, VERSION};
use crate::board::{lines, serial};
use crate::wiring::board::Board;

/// Together, longer than a boot loader takes.
const TRIES: u8 = 16;
const PATIENCE: Duration = Duration::from_millis(250);

pub fn check(board: &Board, findings: &mut Findings) {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    match runtime
        .map_err(|error| error.to_string())
        .and_then(|runtime| runtime.block_on(greet(board)))
    {
        Ok((VERSION, firmware)) => findings.add(
            Verdict::Good,
            format!("the board on {} has firmware {firmware}, protocol {VERSION}", board.port),
        ),
        Ok((protocol, firmware)) => findings.add(
            Verdict::Bad,
            format!(
                "the board has firmware {firmware}, protocol {protocol}, and this treadle needs \
                 protocol {VERSION}. Run `make flash` in firmware/"
            ),
        ),
        Err(why) => findings.add(Verdict::Bad, why),
    }
}

async fn greet(board: &Board) -> Result<(u32, String), String> {
    let (mut port, mut reader) = (serial::open(board)?, lines::Reader::default());
    for number in 1..=TRIES {
        let exchange = async {
            let (mut hello, mut bytes, mut answer) = (vec![b'\n'], [0; 256], None);
            lines::write(&mut hello, number, Request::Hello);
            port.write_all(&hello).await?;
            while let count @ 1.. = port.read(&mut bytes).await? {
                reader.feed(&bytes[..count], |line| {
                    answer = line.and_then(|line| Reply::parse(line.1))
                });
                if let Some(Reply::Board { protocol, firmware }) = answer.take() {
                    return Ok((protocol, firmware));
                }
            }
            Err(io::Error::other("it has been unplugged"))
        };
        if let Ok(answer) = timeout(PATIENCE, exchange).await {
            return answer
                .map_err(|error| format!("{} failed: {error}; check its cable", board.port));
        }
    }
    Err(format!(
        "nothing answers on {}. Flash the firmware, check `baud`, and see that brltty or \
         ModemManager has not taken the port",
        board.port
    ))
}
