//! wmta against OpenFst, foma and HFST, on seeded random input. `just compare` runs these.

use std::fs::{self, File};
use std::process::Command;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wmta::decide::{Decision, Property, test};
use wmta::formats::{self, FileWeight, Format, ReadOptions};
use wmta::semiring::{Boolean, Log, Tropical};
use wmta::sequential::{self, Keep};
use wmta::{
    Alphabet, Label, Limits, SymbolTable, Tuple, Wmta, compose, expression, optimize, rational,
    search,
};
use wmta_testing::Sketch;
use wmta_testing::quickcheck::{Arbitrary, Gen};

const ROUNDS: u64 = 100;
/// Relations are compared up to this many symbols on a tape.
const LENGTH: usize = 4;

struct Scratch(tempfile::TempDir);

impl Scratch {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn save<W: FileWeight>(&self, name: &str, machine: &Wmta<W>, format: Format) {
        formats::write(machine, format, File::create(self.0.path().join(name)).unwrap()).unwrap();
    }

    /// The machine that a shell line prints.
    fn machine<W: FileWeight>(&self, line: &str) -> Wmta<W> {
        let output = Command::new("bash")
            .args(["-o", "pipefail", "-c", line])
            .current_dir(self.0.path())
            .output()
            .unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        formats::read_as(&output.stdout[..], &ReadOptions::new())
            .unwrap_or_else(|error| panic!("{line}: {error}"))
            .machine
    }
}

/// Two tapes, with many εs. No cycle is silent on either tape, so that compositions converge.
fn random_machine<W: FileWeight, const NAMES: usize>(
    random: &mut Gen,
    names: [&str; NAMES],
    is_cyclic: bool,
    weigh: fn(f64) -> W,
) -> Wmta<W> {
    let may_lead_back = |symbols: &[&str]| is_cyclic && !symbols.contains(&"");
    let sketch = Sketch::<4, 12, NAMES>::arbitrary(random);
    let machine = sketch.build(2, may_lead_back, |number| weigh(1.0 + 0.75 * f64::from(number)));
    // The n-th letter becomes the n-th name, in one table for all machines.
    let alphabet = Alphabet::from(names.iter().collect::<SymbolTable>());
    let renamed = machine.rewrite_arcs(vec![alphabet; 2], |arc, arcs| {
        let letter = |tape: usize| machine.alphabets()[tape].name(arc.label(tape)).bytes().next();
        arcs.push(arc.target(), arc.weight(), |tape| {
            Label::new(letter(tape).map_or(0, |it| 1 + it - b'a').into())
        });
    });
    renamed.unwrap()
}

/// Returns how many tuples there were to compare. The peers compute in 32 bits.
#[track_caller]
fn assert_same<W: FileWeight>(ours: &Wmta<W>, theirs: &Wmta<W>, what: &str) -> usize {
    assert_same_up_to(LENGTH, ours, theirs, what)
}

#[track_caller]
fn assert_same_up_to<W: FileWeight>(
    length: usize,
    ours: &Wmta<W>,
    theirs: &Wmta<W>,
    what: &str,
) -> usize {
    let [ours, theirs] = [ours, theirs].map(|machine| {
        let mut tuples = search::tuples_up_to(machine, length, Limits::default()).unwrap();
        tuples.sort_by(|a, b| a.strings().cmp(b.strings()));
        tuples
    });
    let number = |tuple: &Tuple<W>| tuple.weight().to_string().parse::<f64>().unwrap();
    let agree = ours.len() == theirs.len()
        && ours
            .iter()
            .zip(&theirs)
            .all(|(a, b)| a.strings() == b.strings() && (number(a) - number(b)).abs() < 1e-3);
    assert!(agree, "{what}:\nours {ours:?}\ntheirs {theirs:?}");
    ours.len()
}

fn agrees_with_openfst<W: FileWeight>(seed: u64, weigh: fn(f64) -> W) -> bool {
    let (scratch, mut random) = (Scratch::new(), Gen::from_size_and_seed(8, seed));
    let [a, b, c] = [false, true, true]
        .map(|is_cyclic| random_machine(&mut random, ["a", "b"], is_cyclic, weigh));
    [("a", &a), ("b", &b), ("c", &c)]
        .iter()
        .for_each(|(name, machine)| scratch.save(name, machine, Format::OpenFst));
    let limits = Limits::default();
    let encoded = "fstrmepsilon a | fstencode --encode_labels - codes > e && fstdeterminize --delta=1e-6 e | fstencode --decode - codes";
    let operations = [
        (
            compose(&[&a, &b, &c]),
            "fstarcsort b | fstcompose a - | fstarcsort --sort_type=olabel | fstcompose - c",
        ),
        (rational::union(&[&a, &b]), "fstunion a b"),
        (rational::concat(&[&b, &c]), "fstconcat b c"),
        (rational::reverse(&b), "fstreverse b"),
        (optimize::remove_epsilons(&b, limits), "fstrmepsilon b"),
        (optimize::minimize(&a, limits), encoded),
        (optimize::synchronize(&a, limits), "fstsynchronize a"),
        (Ok(b.clone()), "fstconvert --fst_type=const b"),
        (Ok(b.clone()), "fstconvert --fst_type=const --fst_align b aligned && cat aligned"),
        (Ok(b.clone()), "fstprint b"),
    ];
    operations.map(|(ours, line)| {
        assert_same(&ours.unwrap(), &scratch.machine(line), &format!("seed {seed}: {line}"))
    })[0]
        > 0
}

/// Tells whether the machine is a function with more than one tuple.
fn has_openfst_s_toolkit(seed: u64) -> bool {
    let (scratch, mut random, limits) =
        (Scratch::new(), Gen::from_size_and_seed(8, seed), Limits::default());
    let [any, part] = [seed.is_multiple_of(2), false]
        .map(|is_cyclic| random_machine(&mut random, ["a", "b", "c"], is_cyclic, Tropical::new));
    // OpenFst takes ε on the input for a symbol. With one arc into a state for each input, most machines are functions.
    let entered = std::cell::RefCell::new(std::collections::BTreeSet::new());
    let is_kept = |arc: wmta::ArcRef<'_, _>| {
        !arc.label(0).is_epsilon()
            && (entered.borrow_mut().insert((arc.target(), arc.label(0))) || seed.is_multiple_of(3))
    };
    let machine = any.filter_arcs(is_kept).unwrap().trim();
    let part = wmta::map::relabel(&part, &[("c", "a")], &[], limits).unwrap();
    scratch.save("part", &part, Format::OpenFst);
    scratch.save("any", &machine, Format::OpenFst);
    let same = |ours: wmta::Result<Wmta<Tropical>>, line: &str| {
        assert_same(&ours.unwrap(), &scratch.machine(line), &format!("seed {seed}: {line}"))
    };
    let succeeds = |line: &str| {
        Command::new("bash")
            .args(["-c", line])
            .current_dir(scratch.0.path())
            .output()
            .unwrap()
            .status
            .success()
    };
    if machine.state_count() == 0 {
        return false;
    }
    same(sequential::push_labels_to_start(&machine, &[0], limits), "fstpush --push_labels any");
    same(wmta::map::scale_costs(&machine, 2.0), "fstmap --map_type=power --power=2 any");
    same(wmta::map::unweighted(&machine), "fstmap --map_type=rmweight any");
    // OpenFst calls a part on any arc that writes its name.
    let root = machine
        .filter_arcs(|arc| {
            arc.labels().all(|it| it.id() == 3) || arc.labels().all(|it| it.id() != 3)
        })
        .unwrap();
    scratch.save("root", &root, Format::OpenFst);
    same(
        wmta::replace::replace(&root, &[("c", &part)], limits),
        "fstreplace --call_arc_labeling=neither root 9 part 3",
    );

    // It never ends on a machine that is not sequential.
    let ends = succeeds("fstrmepsilon any | timeout 1 fstdeterminize > deterministic");
    assert_eq!(
        test(&machine, Property::Sequential, &[0], limits).unwrap() == Decision::Holds,
        ends,
        "seed {seed}"
    );
    if !ends {
        assert!(sequential::determinize(&machine, &[0], Keep::All, limits).is_err(), "seed {seed}");
        return false;
    }
    same(sequential::disambiguate(&machine, &[0], limits), "fstrmepsilon any | fstdisambiguate");
    same(sequential::determinize(&machine, &[0], Keep::All, limits), "cat deterministic");
    let minimal = sequential::minimize(&machine, &[0], Keep::All, limits).unwrap();
    scratch.save("minimal", &minimal, Format::OpenFst);
    assert!(succeeds("fstinfo minimal | grep -q '^input deterministic  *y'"), "seed {seed}");
    same(Ok(minimal), "fstminimize deterministic") > 1
}

#[test]
#[ignore = "needs OpenFst's tools"]
fn random_transducers_are_determinized_as_by_openfst() {
    assert!(4 * (0..ROUNDS).filter(|&seed| has_openfst_s_toolkit(seed)).count() as u64 > ROUNDS);
}

#[test]
#[ignore = "needs OpenFst's tools"]
fn random_machines_agree_with_openfst() {
    let telling = (0..ROUNDS).filter(|&seed| {
        if seed.is_multiple_of(2) {
            agrees_with_openfst(seed, Tropical::new)
        } else {
            agrees_with_openfst(seed, Log::new)
        }
    });
    assert!(2 * telling.count() as u64 > ROUNDS);
}

#[test]
#[ignore = "needs foma and HFST"]
fn att_text_goes_to_hfst_and_foma_and_back() {
    for seed in 0..ROUNDS / 4 {
        let scratch = Scratch::new();
        let machine = random_machine(
            &mut Gen::from_size_and_seed(8, seed),
            ["a", " ", "New York", "0", "+Pl", "é", ":"],
            true,
            Tropical::new,
        );
        scratch.save("hfst.att", &machine, Format::Att);
        scratch.save("foma.att", &machine, Format::Foma);
        assert_same(&machine, &scratch.machine("hfst-txt2fst hfst.att | hfst-fst2txt"), "HFST");
        let through_foma = scratch.machine(
            "foma -q -e 'read att foma.att' -e 'write att > out' -s >/dev/null && cat out",
        );
        assert_same(&machine.map_weights(|_| Boolean::new(true)).unwrap(), &through_foma, "foma");
    }
}

/// Without brackets, unless an operator needs one-tape operands, so that precedence is tested too.
fn random_expression(random: &mut ChaCha8Rng, depth: usize, may_pair: bool) -> String {
    let mut pick = |choices: &[&'static str]| choices[random.random_range(0..choices.len())];
    if depth == 0 {
        let (single, pair) = (
            pick(&["a", "b", "a", "0", "{ab}", "%+", "\"b c\""]),
            pick(&["a:b", "a:0", "0:b", "{ab}:{b}", "b", "a"]),
        );
        return format!(
            "{}{}",
            if may_pair { pair } else { single },
            pick(&["", "", "", "*", "+", "^2"])
        );
    }
    let operator = pick(if may_pair {
        &[" ", " | ", " | ", " .o. ", " .x. "]
    } else {
        &[" ", " | ", " | ", " & ", " - "]
    });
    let (open, close) = if operator == " .x. " {
        ("[", "]")
    } else {
        pick(&["|", "|", "[|]", "(|)", "[|]*"]).split_once('|').unwrap()
    };
    let [left, right] =
        [(); 2].map(|()| random_expression(random, depth - 1, may_pair && operator != " .x. "));
    format!("{open}{left}{operator}{right}{close}")
}

#[test]
#[ignore = "needs foma"]
fn random_expressions_agree_with_foma() {
    let scratch = Scratch::new();
    let is_telling = |&seed: &u64| {
        // foma 0.10 can crash when it writes the empty language, so there is always a z.
        let source = format!(
            "[{}] | z",
            random_expression(&mut ChaCha8Rng::seed_from_u64(seed), 3, seed % 3 > 0)
        );
        fs::write(scratch.0.path().join("script"), format!("regex {source};\nwrite att > out\n"))
            .unwrap();
        let ours: Wmta<Boolean> = expression::compile(&source, Limits::default()).unwrap();
        assert_same(
            &ours.project(&[0, ours.tapes() - 1]).unwrap(),
            &scratch.machine("rm -f out; foma -q -f script >/dev/null && cat out"),
            &source,
        ) > 1
    };
    assert!(2 * (0..4 * ROUNDS).filter(is_telling).count() as u64 > 4 * ROUNDS);
}

/// An expression over two of three letters, so that machines compiled apart know different ones.
fn random_open_expression(
    random: &mut ChaCha8Rng,
    letters: [&str; 2],
    depth: usize,
    may_pair: bool,
) -> String {
    let mut pick = |choices: &[&'static str]| choices[random.random_range(0..choices.len())];
    if depth == 0 {
        let single = pick(&[
            "A", "B", "?", "?", r"\A", r"\B*", "~A", "$B", "~$A", "~$[A B]", "?*", "~A*", "$A B",
        ]);
        let pair = pick(&[
            "A:B",
            "A:?",
            "?:B",
            "?:0",
            "0:?",
            "?:?",
            r"\A:B",
            r"[A:B | \A]*",
            r"[B:0 | \B]*",
            "$[A:B]",
            "?*",
        ]);
        return if may_pair { pair } else { single }
            .replace('A', letters[0])
            .replace('B', letters[1]);
    }
    let operator = pick(if may_pair { &[" ", " | ", " | "] } else { &[" ", " | ", " & ", " - "] });
    let [left, right] =
        [(); 2].map(|()| random_open_expression(random, letters, depth - 1, may_pair));
    format!("[{left}{operator}{right}]")
}

#[test]
#[ignore = "needs foma"]
fn open_machines_that_were_compiled_apart_and_saved_combine_as_in_foma() {
    let (scratch, limits) = (Scratch::new(), Limits::default());
    let foma = |script: String| -> Wmta<Boolean> {
        fs::write(scratch.0.path().join("script"), script + "write att > out\n").unwrap();
        scratch.machine("rm -f out; foma -q -f script >/dev/null && cat out")
    };
    // foma's text drops a known symbol that is on no arc, so every letter is put on one, after a z.
    let (every_letter, close) = ("z [a | b | c]", |machine: &Wmta<Boolean>| {
        let wide = machine.project(&[0, machine.tapes() - 1]).unwrap();
        formats::expand_unknown_symbols(&wide, ["a", "b", "c", "x", "y", "z"], limits).unwrap()
    });
    // foma's `?:a .o. a:?` lacks x:x for an unknown x, so it is told of the letters that are tried.
    let copy = "define Copy [? | a | b | c | x | y | z]*;\n";
    let is_telling = |&seed: &u64| {
        let (mut random, is_acceptor) = (ChaCha8Rng::seed_from_u64(seed), seed.is_multiple_of(3));
        let sources = [["a", "b"], ["c", "a"]]
            .map(|letters| random_open_expression(&mut random, letters, 1, !is_acceptor));
        let format = [Format::Text, Format::Binary, Format::Foma][seed as usize / 3 % 3];
        let [a, b] = [("a", &sources[0]), ("b", &sources[1])].map(|(name, source)| {
            let compiled: Wmta<Boolean> = expression::compile(source, limits).unwrap();
            scratch.save(&format!("{name}.att"), &compiled, Format::Foma);
            scratch.save(name, &compiled, format);
            let read: Wmta<Boolean> = scratch.machine(&format!("cat {name}"));
            read.project(if is_acceptor {
                &[0][..]
            } else if read.tapes() == 1 {
                &[0, 0]
            } else {
                &[0, 1]
            })
            .unwrap()
        });
        let mut combinations = vec![
            ("A .o. Copy .o. B", compose(&[&a, &b])),
            ("A | B", rational::union(&[&a, &b])),
            ("A B", rational::concat(&[&a, &b])),
            (
                "B.i .o. Copy .o. A.r",
                compose(&[
                    &b.project(&[b.tapes() - 1, 0]).unwrap(),
                    &rational::reverse(&a).unwrap(),
                ]),
            ),
        ];
        if is_acceptor {
            combinations.extend([
                ("A - B", wmta::difference(&a, &b, limits)),
                ("A .x. B", wmta::cross::pa(&a, &b, limits)),
            ]);
        }
        // foma compiles the first for itself, and reads the second from our file.
        let definitions = format!("{copy}define A {};\nread att b.att\ndefine B;\n", sources[0]);
        let extra: Wmta<Boolean> = expression::compile(every_letter, limits).unwrap();
        let sizes = combinations.into_iter().map(|(combination, ours)| {
            let theirs = foma(format!("{definitions}regex [{combination}] | {every_letter};\n"));
            let ours = rational::union(&[&close(&ours.unwrap()), &close(&extra)]).unwrap();
            assert_same_up_to(2, &ours, &close(&theirs), &format!("{combination} of {sources:?}"))
        });
        sizes.collect::<Vec<_>>()[0] > 3
    };
    assert!(2 * (0..2 * ROUNDS).filter(is_telling).count() as u64 > 2 * ROUNDS);
}

#[test]
#[ignore = "needs foma, HFST and OpenFst"]
fn the_binaries_of_foma_hfst_and_openfst_hold_what_their_text_does() {
    let scratch = Scratch::new();
    let close = |machine: &Wmta<Tropical>| {
        formats::expand_unknown_symbols(machine, ["a", "b", "c", "x"], Limits::default()).unwrap()
    };
    let is_telling = |&seed: &u64| {
        // foma saves garbage for some empty intersections, so its acceptors have no operator.
        let (mut random, may_pair) = (ChaCha8Rng::seed_from_u64(seed), seed % 3 > 0);
        let source = random_open_expression(&mut random, ["a", "b"], may_pair.into(), may_pair);
        let ours: Wmta<Tropical> = expression::compile(&source, Limits::default()).unwrap();
        let ours = ours.project(&[0, ours.tapes() - 1]).unwrap();
        fs::write(scratch.0.path().join("script"), format!("regex {source};\nsave stack foma\n"))
            .unwrap();
        scratch.save("ours.fst", &ours, Format::OpenFst);
        scratch.save("ours.far", &ours, Format::Far);
        scratch.save("ours.hfst", &ours, Format::Hfst);
        scratch.save("ours.hfstol", &ours, Format::HfstLookup);
        let as_hfst = "zcat foma > plain && hfst-fst2fst plain";
        let commands = [
            "foma -q -f script >/dev/null && cat foma".into(),
            format!("{as_hfst} -f foma"),
            format!("{as_hfst} -f openfst-tropical"),
            "hfst-fst2fst -w ours.hfst".into(),
            "hfst-fst2fst -O ours.hfst".into(),
            "hfst-fst2fst -f openfst-tropical ours.hfstol".into(),
            "farextract --keys=1 --filename_prefix=part ours.far && cat part1".into(),
            "farcreate ours.fst table.far && gzip < table.far".into(),
            "farcreate --far_type=stlist ours.fst list.far && cat list.far".into(),
            "fstconvert --fst_type=const --fst_align ours.fst c && farcreate c c.far && cat c.far"
                .into(),
        ];
        let sizes = commands.map(|command: String| {
            assert_same_up_to(
                2,
                &close(&ours),
                &close(&scratch.machine(&command)),
                &format!("{source}: {command}"),
            )
        });
        sizes[0] > 1
    };
    assert!(2 * (0..ROUNDS).filter(is_telling).count() as u64 > ROUNDS);
}
