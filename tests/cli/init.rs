use std::collections::BTreeSet;

use serde_json::{Map, Value, json};

use crate::support::{Scratch, assert_has, run, shipped};

#[test]
fn the_starter_files_work_and_are_never_overwritten() {
    let scratch = Scratch::new();
    run(&["init", &scratch.path("new")]).good();
    run(&["check", &scratch.path("new/rig.yaml")]).good();
    run(&["trial", &scratch.path("new/trial.yaml")]).good();
    let mine = scratch.write("trial.yaml", "mine");
    run(&["init", &scratch.path("")]).fails(2, &["is there already"]);
    assert_eq!(std::fs::read_to_string(mine).unwrap(), "mine");
    assert!(!std::fs::exists(scratch.path("rig.yaml")).unwrap());
}

#[test]
fn the_loop_is_offered_as_an_example() {
    let scratch = Scratch::new();
    run(&["init", "--example", "loop", &scratch.path("")]).good();
    assert_has(
        &std::fs::read_to_string(scratch.path("rig.yaml")).unwrap(),
        &["run rig.yaml --sim"],
    );
    run(&["check", &scratch.path("rig.yaml")]).good();
    assert_has(&run(&["trial", &scratch.path("trial.yaml")]).good(), &["two trains cross"]);
    run(&["init", "--example", "oval", &scratch.path("new")]).fails(2, &["section, loop"]);
}

#[test]
fn the_manual_covers_every_command() {
    assert_has(
        &run(&["manual"]).good(),
        &[".TH treadle 1", "TREADLE DOCTOR", "\\-\\-assume\\-empty", "Exit status"],
    );
    assert_has(
        &run(&["manual", "--completions", "bash"]).good(),
        &["declare-empty", "--journal-limit"],
    );
}

/// For each map in a schema whose keys are fixed: a file with a nonsense key there, and the schema's keys.
fn probes(schema: &Value, root: &Value) -> Vec<(Value, BTreeSet<String>)> {
    let around = |inner: &Value, wrap: &dyn Fn(Value) -> Value| {
        probes(inner, root).into_iter().map(|(file, keys)| (wrap(file), keys)).collect::<Vec<_>>()
    };
    if let Some(path) = schema["$ref"].as_str() {
        return probes(root.pointer(&path[1..]).unwrap(), root);
    }
    let mut found: Vec<_> = schema["anyOf"]
        .as_array()
        .into_iter()
        .flatten()
        .flat_map(|choice| probes(choice, root))
        .collect();
    if let Some(properties) = schema["properties"].as_object() {
        let mut probe = json!({"qqqqqq": 1});
        // This key tells the two kinds of section apart.
        if properties.contains_key("circuit") {
            probe["circuit"] = "x".into();
        }
        found.push((probe, properties.keys().cloned().collect()));
        found.extend(
            properties.iter().flat_map(|(key, inner)| around(inner, &|file| json!({key: file}))),
        );
    }
    found.extend(
        schema
            .get("additionalProperties")
            .into_iter()
            .flat_map(|inner| around(inner, &|file| json!({"x": file}))),
    );
    found.extend(
        schema.get("items").into_iter().flat_map(|inner| around(inner, &|file| json!([file]))),
    );
    found
}

/// The refusal of an unknown key lists the known ones.
#[test]
fn the_schemas_have_the_keys_that_treadle_reads() {
    let scratch = Scratch::new();
    scratch.write("rig.yaml", shipped("rigs/line.yaml"));
    let mut compared = 0;
    for (kind, command, start) in [
        ("rig", "check", json!({})),
        ("trial", "trial", json!({"rig": "rig.yaml", "steps": [{"wait": "1s"}]})),
    ] {
        let schema: Value =
            serde_json::from_str(&shipped(&format!("schemas/{kind}.schema.json"))).unwrap();
        for (probe, keys) in probes(&schema, &schema) {
            let parts = [json!({"version": 1, "name": "n"}), start.clone(), probe];
            let file: Map<_, _> =
                parts.iter().flat_map(|part| part.as_object().unwrap().clone()).collect();
            let said =
                run(&[command, &scratch.write("probe.yaml", Value::from(file).to_string())]).err;
            // Where a needed neighbour is missed first, the probe tells nothing.
            if let Some((_, known)) =
                said.split_once("use one of ").filter(|_| said.contains("unknown key `qqqqqq`"))
            {
                assert_eq!(
                    known
                        .lines()
                        .next()
                        .unwrap()
                        .split(", ")
                        .map(String::from)
                        .collect::<BTreeSet<_>>(),
                    keys,
                    "{said}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared >= 50, "{compared}");
}
