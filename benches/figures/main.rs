//! The benchmarks. `benches/run` starts them, and `docs/performance.md` has their method.

mod commands;
mod edges;
mod latency;
#[path = "../../tests/system/pins.rs"]
#[allow(dead_code, reason = "it is the system tests' too")]
mod pins;
mod proofs;
mod routes;
mod simulator;
#[path = "../../tests/support/mod.rs"]
mod support;

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

fn seconds(work: impl FnOnce()) -> f64 {
    let began = std::time::Instant::now();
    work();
    began.elapsed().as_secs_f64()
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["engine"] => edges::run(),
        ["replay"] => commands::replay(),
        ["simulator"] => simulator::run_lines(),
        ["trials"] => commands::trials(),
        ["proofs"] => proofs::of_rigs(),
        ["growth"] => proofs::of_growing_stations(),
        ["routes"] => routes::run_all(),
        ["daemon"] => commands::daemon(),
        ["latency"] => latency::run(),
        ["floor", device, from, to] => {
            latency::floor(device, from.parse().unwrap(), to.parse().unwrap())
        }
        _ => eprintln!("benches/run starts these, and lists their names"),
    }
}
