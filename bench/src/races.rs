//! Who races on what.

use crate::agreement::Check;
use crate::inputs::{MISSPELT, ORDERS, PAIRS};
use crate::race::{Entry, Group, Memory, OPENFST, RUSTFST, Race, WMTA};

/// wmta's commands hold `f64` weights, and OpenFst's hold `f32`.
const WIDER_WEIGHTS: f64 = 1.25;

pub fn all() -> Vec<Race> {
    let kernels = ORDERS.map(|order| table_1("kernel", &format!("kernel-{order}")));
    let edits = ["edit", "edit-transpositions"].map(|middle| table_1("edit", middle));
    kernels
        .chain(edits)
        .chain(library())
        .chain(commands())
        .chain(crate::toolkit::races())
        .chain(crate::joins::races())
        .chain(crate::grammars::races())
        .chain(crate::learning::races())
        .chain(crate::growth::races())
        .chain([crate::toolkit::growth()])
        .collect()
}

fn runners(work: &'static str, inputs: &[String]) -> Vec<(&'static str, Entry)> {
    let programs =
        [(WMTA, "wmta-runner"), (OPENFST, "openfst-runner"), (RUSTFST, "rustfst-runner")];
    programs
        .map(|(name, program)| (name, Entry::Runner { program, work, inputs: inputs.into() }))
        .into()
}

fn table_1(kind: &str, middle: &str) -> Race {
    let lattice = |number: usize| format!("{kind}-lattice-{number}.fst");
    let input =
        |pair: usize| format!("{},{middle}.fst,{}", lattice(2 * pair), lattice(2 * pair + 1));
    let entries = runners("compose", &(0..PAIRS).map(input).collect::<Vec<_>>());
    Race {
        name: middle.into(),
        group: Group::Table1,
        goal: Some(155.0),
        memory: Memory::TimesThePeers(1.0),
        check: Check::AllPaths,
        entries,
    }
}

fn library() -> [Race; 6] {
    let race = |name: &str, goal, check, entries| Race {
        name: name.into(),
        group: Group::Library,
        goal,
        memory: Memory::TimesThePeers(1.0),
        check,
        entries,
    };
    let two_way = |name, check, files: &str| {
        race(name, Some(10.0), check, runners("compose", &[files.into()]))
    };
    let misspelt = MISSPELT.map(|word| format!("{word}.fst,letter-edits.fst,dictionary.fst"));
    // rustfst has no search that takes a lazy machine.
    let lazily =
        |work| runners(work, &misspelt).into_iter().filter(|&(name, _)| name != RUSTFST).collect();
    [
        two_way("two-way", Check::ShortPaths, "lexicon.fst,bigrams.fst"),
        two_way("two-way-closure", Check::ShortPaths, "closure.fst,closure-bigrams.fst"),
        two_way("two-way-letters", Check::AllPaths, "dictionary.fst,letter-model.fst"),
        race("optimize", Some(5.0), Check::Minimal, runners("optimize", &["words.fst".into()])),
        race("five-best", Some(10.0), Check::Corrections, lazily("best")),
        race("best-first", Some(3.0), Check::Corrections, lazily("best-first")),
    ]
}

fn commands() -> [Race; 5] {
    let race = |name: &str, goal, check, ours: &str, theirs| Race {
        name: format!("wmta-{name}"),
        group: Group::Commands,
        goal: Some(goal),
        memory: Memory::TimesThePeers(WIDER_WEIGHTS),
        check,
        entries: vec![
            (WMTA, Entry::Commands(vec![("default".into(), format!("\"$WMTA\" {ours}"))])),
            (OPENFST, Entry::Commands(theirs)),
        ],
    };
    let total = |name: &str, goal, operands: [&str; 3]| {
        let ours = format!("total {}.fst", operands.join(".fst "));
        race(
            &format!("total-{name}"),
            goal,
            Check::Total,
            &ours,
            total_pipelines(operands, name != "kernel"),
        )
    };
    let only = |script: &str| vec![("default".into(), script.into())];
    [
        total("edit", 6.0, ["edit-passage-0", "edit", "edit-passage-1"]),
        total("kernel", 6.0, ["kernel-passage-0", "kernel-3", "kernel-passage-1"]),
        total("letters", 5.0, ["25-letters", "letter-edits", "dictionary"]),
        race(
            "compose",
            8.0,
            Check::ShortPaths,
            "compose lexicon.fst bigrams.fst -o \"$RESULT\"",
            only("fstcompose lexicon.fst bigrams.fst \"$RESULT\""),
        ),
        race(
            "optimize",
            8.0,
            Check::Minimal,
            "optimize words.fst -o \"$RESULT\"",
            only("fstdeterminize words.fst | fstminimize - \"$RESULT\""),
        ),
    ]
}

/// Each way for OpenFst's tools to print a total. Nothing is trimmed, since a total does not need it.
fn total_pipelines([first, middle, last]: [&str; 3], is_tropical: bool) -> Vec<(String, String)> {
    let compose = "fstcompose --connect=false";
    let left = |sort| format!("{compose} {first}.fst {middle}.fst | {sort}{compose} - {last}.fst");
    let right = |sort| {
        format!("{compose} {middle}.by-output.fst {last}.fst | {sort}{compose} {first}.fst -")
    };
    let products = [
        ("left-sorted", left("fstarcsort --sort_type=olabel | ")),
        ("right-sorted", right("fstarcsort --sort_type=ilabel | ")),
        ("left", left("")),
        ("right", right("")),
    ];
    let from_start = "fstshortestdistance --reverse | head -n 1";
    let by_distance =
        products.iter().map(|(way, product)| ((*way).into(), format!("{product} | {from_start}")));
    let by_path = products.iter().filter(|_| is_tropical).map(|(way, product)| {
        (format!("{way}-path"), format!("{product} | fstshortestpath | fsttopsort | {from_start}"))
    });
    by_path.chain(by_distance).collect()
}
