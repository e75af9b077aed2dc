//! How long it takes to derive and to check the control table of a large station.

use treadle::{Shape, station};

use crate::support::{Scratch, run};
use crate::{median, seconds};

pub fn run_all() {
    let scratch = Scratch::new();
    let dense = |fan| Shape::Ladders { lines: 3, fan };
    for shape in [Shape::Loops(100), Shape::Loops(600), dense(3), dense(9)] {
        let text = station(shape);
        let (sections, routes) =
            (text.matches("{circuit:").count(), text.matches("approach:").count());
        println!("{shape:?}, {sections} sections and {routes} routes:");
        let rig = scratch.write("station.yaml", text);
        for words in ["routes", "routes --json --overlap 200m --flank", "check"] {
            let arguments: Vec<_> = words.split(' ').chain([rig.as_str()]).collect();
            let taken = median((0..5).map(|_| seconds(|| drop(run(&arguments).good()))).collect());
            println!("  {words}: {:.0} ms", taken * 1e3);
        }
    }
}
