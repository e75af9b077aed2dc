use std::fs;
use std::process::Stdio;
use std::time::Duration;

use rustix::process::Signal;

use crate::support::{Daemon, Scratch, comes_true, run, shipped, treadle};

const LINE: &str = "rigs/line.yaml";

fn files(folder: &str) -> Vec<String> {
    let paths = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path().display().to_string());
    let mut files: Vec<_> = paths.filter(|path| path.ends_with(".journal")).collect();
    files.sort();
    files
}

/// The first train's run, with a command and a fault.
fn record(scratch: &Scratch) -> String {
    let mut daemon =
        Daemon::start(&[LINE, "--sim", "--pace", "100", "--state-dir", &scratch.path("")]);
    daemon.await_log("block is clear");
    daemon.ctl("reset block");
    daemon.ctl("fault lost board").good();
    daemon.await_value("board.online", 0);
    daemon.signal(Signal::TERM);
    daemon.wait();
    files(&scratch.path("")).remove(0)
}

#[test]
fn a_journal_replays_exactly_and_an_edited_rig_has_its_first_difference_named() {
    let scratch = Scratch::new();
    let journal = record(&scratch);
    let text = fs::read_to_string(&journal).unwrap();
    assert!(
        [
            " edge:a2x:1",
            " gear:",
            " tone:1200",
            " online:0",
            " command:reset:block",
            " block.clear=1"
        ]
        .iter()
        .all(|word| text.contains(word))
    );
    run(&["replay", LINE, &journal])
        .fails(0, &["came out as the journal has them", ",block.clear,1"]);

    let edited = |old, new| scratch.write("edited.yaml", shipped(LINE).replace(old, new));
    let slower = edited("block.caution}", "block.caution, pick: 1s}");
    run(&["replay", &slower, &journal]).fails(
        1,
        &["the first difference: at 4.", "line_free went to 1 in the journal, but not here"],
    );
    run(&["replay", &edited("run_brea1", "renamed"), &journal])
        .fails(1, &["the signal run_brea1, and the rig has not"]);
}

#[test]
fn an_edited_rig_is_compared_up_to_the_end_of_the_run_and_not_only_to_its_last_change() {
    let (scratch, rig) = (
        Scratch::new(),
        "version: 1\nname: r\noutputs: {o: {when: not late}}\nrelays: {late: {when: true, pick: 24h}}",
    );
    let mut daemon = Daemon::start(&[
        &scratch.write("r.yaml", rig),
        "--sim",
        "--state-dir",
        &scratch.path("state"),
    ]);
    daemon.await_value("o", 1);
    daemon.signal(Signal::TERM);
    daemon.wait();
    run(&["replay", &scratch.path("r.yaml"), &scratch.path("state")]).fails(0, &["came out as"]);
    run(&["replay", &scratch.write("r.yaml", rig.replace("24h", "1us")), &scratch.path("state")])
        .fails(1, &["at 0.000001 s", "here, but not in the journal"]);
}

#[test]
fn a_journal_that_is_cut_short_opens_up_to_its_last_whole_record() {
    let scratch = Scratch::new();
    let text = fs::read_to_string(record(&scratch)).unwrap();
    let end_of = |lines: usize| text.split_inclusive('\n').take(lines).map(str::len).sum::<usize>();
    for tail in ["", "\0\0\0\0\0\0", "junk\nmore\n"] {
        let cut = scratch.write("cut", format!("{}{tail}", &text[..end_of(42) + 5]));
        run(&["replay", LINE, &cut]).fails(0, &["cut short", "line 42", "all 40 instants"]);
    }
    let spoilt =
        scratch.write("spoilt", format!("{}9{}", &text[..end_of(42)], &text[end_of(42)..]));
    run(&["replay", LINE, &spoilt]).fails(2, &["spoilt:43:", "damaged"]);
    run(&["replay", LINE, &scratch.write("new", "treadle-journal 2\n")])
        .fails(2, &["newer treadle"]);
}

#[test]
fn the_journal_stays_within_its_limit_and_each_file_replays_by_itself() {
    let scratch = Scratch::new();
    let folder = scratch.path("");
    let mut daemon = Daemon::start(&[
        "rigs/single-section.yaml",
        "--sim",
        "--pace",
        "20",
        "--state-dir",
        &folder,
        "--journal-limit",
        "256KiB",
    ]);
    assert!(comes_true(|| daemon.metric("journal_written_bytes_total") > 400_000.0));
    daemon.signal(Signal::TERM);
    daemon.wait();
    let kept = files(&folder);
    assert!(kept.len() > 1 && !kept[0].ends_with("000001.journal"), "{kept:?}");
    assert!(kept.iter().map(|file| fs::metadata(file).unwrap().len()).sum::<u64>() <= 256 << 10);
    for journal in kept.iter().chain([&folder]) {
        run(&["replay", "rigs/single-section.yaml", journal]).fails(0, &["came out as"]);
    }
    let rig = shipped("rigs/single-section.yaml");
    let respaced = format!("# edited\n\n{}", rig.replace(": ", ":   "));
    let commented = run(&["replay", &scratch.write("commented.yaml", respaced), &kept[0]]);
    commented.fails(0, &["came out as"]);
    let dark = scratch.write("dark.yaml", rig.replace("when: ", "when: not "));
    let from_the_record = run(&["replay", &dark, &kept[0]]);
    from_the_record.fails(0, &["the rig was edited", "nothing was compared"]);
    assert!(from_the_record.out == commented.out);

    run(&["replay", "rigs/single-section.yaml", &folder]).fails(0, &["in no file that was read"]);
    let whole = fs::read_to_string(&kept[0]).unwrap();
    fs::write(&kept[0], whole.split_inclusive('\n').take(2).collect::<String>()).unwrap();
    run(&["replay", "rigs/single-section.yaml", &folder]).fails(0, &["has a gap", "came out as"]);
}

#[test]
fn after_kill_9_at_100_random_moments_every_journal_replays() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(9));
    let mut replayed = 0;
    for round in 0..25 {
        let folders = [0, 1, 2, 3].map(|n| scratch.path(&format!("{round}-{n}")));
        let daemons = folders.each_ref().map(|folder| {
            let flags = [
                "--sim",
                "--pace",
                "100",
                "--listen",
                "127.0.0.1:0",
                "--journal-limit",
                "128KiB",
                "--state-dir",
                folder,
            ];
            treadle()
                .args(["run", "rigs/single-section.yaml"])
                .args(flags)
                .stderr(Stdio::null())
                .spawn()
                .unwrap()
        });
        for (mut daemon, folder) in daemons.into_iter().zip(&folders) {
            assert!(comes_true(|| fs::exists(folder).unwrap()));
            std::thread::sleep(Duration::from_micros(random.u64(..150_000)));
            daemon.kill().unwrap();
            daemon.wait().unwrap();
        }
        for journal in folders.iter().flat_map(|folder| files(folder)) {
            run(&["replay", "rigs/single-section.yaml", &journal, "--signals", "line_clear"])
                .fails(0, &["came out as"]);
            replayed += 1;
        }
    }
    assert!(replayed >= 80, "{replayed}");
}

#[test]
fn a_journal_that_cannot_be_written_shows_in_the_metrics_and_is_taken_up_again() {
    let scratch = Scratch::new();
    let (obstacle, folder) = (scratch.write("file", ""), scratch.path("file/journal"));
    let daemon = Daemon::start(&[
        "rigs/single-section.yaml",
        "--sim",
        "--pace",
        "10",
        "--state-dir",
        &folder,
    ]);
    daemon.await_log("cannot write the journal");
    daemon.await_log("block is clear");
    assert_eq!(daemon.metric("journal_failing"), 1.0);
    fs::remove_file(obstacle).unwrap();
    daemon.await_log("writing the journal in");
    run(&["replay", "rigs/single-section.yaml", &folder]).fails(0, &["came out as"]);
}

#[test]
fn an_empty_or_damaged_newest_journal_is_named_and_the_one_before_is_replayed() {
    let scratch = Scratch::new();
    let older = record(&scratch);
    let (folder, text) = (scratch.path(""), fs::read_to_string(&older).unwrap());
    for (content, fault) in [
        ("", "is empty"),
        ("\0\0\0\0", "is damaged"),
        (&text[..40], "is damaged"),
        (&text.replacen("\"rig\"", "\"rug\"", 1), "is damaged"),
    ] {
        let newest = scratch.write("000002.journal", content);
        let named = format!("000002.journal {fault}");
        run(&["replay", LINE, &folder]).fails(0, &[&named, "000001.journal", "came out as"]);
        run(&["replay", LINE, &newest]).fails(2, &[fault]);
    }
    scratch.write("000003.journal", "treadle-journal 2\n");
    run(&["replay", LINE, &folder]).fails(2, &["000003.journal", "newer treadle"]);
    scratch.write("000003.journal", "");
    fs::remove_file(older).unwrap();
    run(&["replay", LINE, &folder]).fails(2, &["000003.journal is empty", "no older journal"]);
}
