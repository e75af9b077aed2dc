use crate::support::{Outcome, Scratch, run};

const TWO_THROUGH: &str = "time_s,signal,value
0,entry,0
1,entry,1
1.1,entry,0
2,entry,1
2.1,entry,0
3,exit,1
3.1,exit,0
4,exit,1
4.1,exit,0
";

fn replay(recording: impl AsRef<[u8]>, flags: &[&str]) -> Outcome {
    let scratch = Scratch::new();
    run(&[&["replay", "rigs/figure-1.yaml", &scratch.write("day.csv", recording)], flags].concat())
}

#[test]
fn changes_are_printed_when_the_controller_acts() {
    let out =
        replay(TWO_THROUGH, &["--assume-empty", "--signals", "block.clear,block.axles"]).good();
    let expected = "time_s,signal,value
0,block.clear,1
0,block.axles,0
1.000000,block.clear,0
1.005000,block.axles,1
2.005000,block.axles,2
3.005000,block.axles,1
4.005000,block.axles,0
4.105000,block.clear,1
";
    assert_eq!(out, expected);
}

#[test]
fn without_a_persons_word_it_starts_disturbed() {
    let out = replay(TWO_THROUGH, &["--signals", "block.disturbed"]).good();
    assert_eq!(out, "time_s,signal,value\n0,block.disturbed,1\n");
}

#[test]
fn values_are_wire_levels() {
    let out = replay("time_s,signal,value\n1,key,0\n", &["--signals", "key"]).good();
    assert_eq!(out, "time_s,signal,value\n0,key,0\n1.005000,key,1\n");
}

#[test]
fn channels_can_be_mapped_and_the_run_cut_short() {
    let flags = ["--map", "entry=D0", "--until", "1.5s", "--signals", "block.axles"];
    let out = replay(TWO_THROUGH.replace("entry", "D0"), &flags).good();
    assert!(out.ends_with("\n1.005000,block.axles,1\n"), "{out}");
}

#[test]
fn timers_run_on_for_an_hour_at_most() {
    let scratch = Scratch::new();
    let rig = scratch
        .write("r.yaml", "version: 1\nname: r\nrelays: {f: {when: not f, pick: 1s, drop: 1s}}");
    let out = run(&["replay", &rig, &scratch.write("none.csv", "time_s,signal,value\n")]).good();
    assert_eq!(out.lines().last(), Some("3600.000000,f,0"));
}

#[test]
fn a_bad_row_is_named_with_its_cure() {
    for (row, saying) in [
        ("1,entyr,1", "did you mean `entry`?"),
        ("1,entry,2", "write 0 or 1"),
        ("soon,entry,1", "is no time"),
        ("0.1,entry,1", "sort the rows"),
    ] {
        replay(format!("time_s,signal,value\n0.5,exit,0\n{row}\n"), &[])
            .fails(2, &["day.csv:3:", saying]);
    }
}

#[test]
fn a_recording_may_set_the_tone() {
    let scratch = Scratch::new();
    let rig = "version: 1\nname: r\nreceivers: {cab: {measured: board.tone, tone: 1200Hz}}";
    let recording =
        scratch.write("t.csv", "time_s,signal,value\n0,board.tone,1199.6\n2,board.tone,0\n");
    let out =
        run(&["replay", &scratch.write("r.yaml", rig), &recording, "--signals", "cab.intact"])
            .good();
    assert_eq!(
        out,
        "time_s,signal,value\n0,cab.intact,0\n0.300000,cab.intact,1\n2.300000,cab.intact,0\n"
    );
}

const DUMP: &str = "$timescale 10 ms $end
$scope module libsigrok $end
$var wire 1 ! ENTRY $end
$var wire 1 \" D7 $end
$upscope $end
$enddefinitions $end
#0 0! x\"
#100 1!
#110 0!
";

#[test]
fn a_vcd_is_read_in_its_own_timescale() {
    let out = replay(DUMP, &["--signals", "block.axles"]).good();
    assert_eq!(out, "time_s,signal,value\n0,block.axles,0\n1.005000,block.axles,1\n");
    replay(DUMP.replace("#110 0!", "#110 b10 !"), &[]).fails(2, &["day.csv:", "no wire level"]);
    replay(DUMP.replace("#110", "#90"), &[]).fails(2, &["time goes back"]);
    replay([0x1f, 0x8b, 8, 0], &[]).fails(2, &["unpack it"]);
}

#[test]
fn after_values_with_no_timestamp_the_first_timestamp_has_edges() {
    let dump = "$timescale 1 ms $end $var wire 1 ! entry $end $enddefinitions $end\n\
                $dumpvars 0! $end #1000 1! #1050 0!\n";
    let out = replay(dump, &["--signals", "block.axles"]).good();
    assert_eq!(out, "time_s,signal,value\n0,block.axles,0\n1.005000,block.axles,1\n");
}

#[test]
fn its_own_output_is_not_taken_for_wire_levels() {
    let own = replay(TWO_THROUGH, &[]).good();
    replay(own, &[]).fails(2, &["treadle wrote this", "`key` is not the wire's level"]);
}

#[test]
fn a_capture_may_begin_before_its_trigger_and_spell_its_unit_out() {
    for unit in ["ms", "msec", "milliseconds"] {
        let capture = format!("Time [{unit}],entry\n-500,0\n-200,1\n100,0\n");
        let out = replay(capture, &["--signals", "entry"]).good();
        assert_eq!(out, "time_s,signal,value\n0,entry,0\n0.305000,entry,1\n0.605000,entry,0\n");
    }
    replay("Time,entry\n-1,0\n-2,1\n", &[]).fails(2, &["day.csv:3", "time goes back"]);
    replay("Sample,entry\n0,0\n", &[]).fails(2, &["no header with a time column", "VCD"]);
}
