//! What is written reads back, and what is damaged never panics.

use std::collections::BTreeMap;

use wmta_core::formats::{self, FileWeight, Format, Labels, ReadOptions, TableOptions};
use wmta_core::semiring::{Boolean, Log, Natural, Real, Tropical};
use wmta_core::{Error, Wmta};
use wmta_testing::Check;

use crate::text::{Parts, awkward_machine, shown};

const FORMATS: [Format; 8] = [
    Format::Text,
    Format::Binary,
    Format::Att,
    Format::Foma,
    Format::OpenFst,
    Format::Far,
    Format::Hfst,
    Format::HfstLookup,
];

fn written<W: FileWeight>(machine: &Wmta<W>, format: Format) -> wmta_core::Result<Vec<u8>> {
    let mut file = Vec::new();
    formats::write(machine, format, &mut file)
        .inspect_err(|_| assert!(file.is_empty(), "a refusal writes nothing"))?;
    Ok(file)
}

fn back<W: FileWeight>(file: &[u8]) -> Wmta<W> {
    formats::read_as(file, &ReadOptions::new().labels(Labels::Names).epsilon("@0@").tapes(2))
        .unwrap()
        .machine
}

/// The best weight of each sequence of up to two arcs' labels.
fn short_paths(machine: &Wmta<Tropical>) -> BTreeMap<Vec<String>, f64> {
    let mut paths: Vec<_> = machine
        .initial_states()
        .iter()
        .map(|&(state, weight)| (state, Vec::new(), weight))
        .collect();
    let mut best = BTreeMap::new();
    for _ in 0..3 {
        for (state, names, weight) in std::mem::take(&mut paths) {
            let total = best.entry(names.clone()).or_insert(f64::INFINITY);
            *total = total.min((weight * machine.final_weight(state)).value());
            for arc in machine.arcs(state) {
                let own = arc
                    .labels()
                    .zip(machine.alphabets())
                    .map(|(label, alphabet)| alphabet.name(label).into_owned());
                paths.push((
                    arc.target(),
                    names.iter().cloned().chain(own).collect(),
                    weight * arc.weight(),
                ));
            }
        }
    }
    best.retain(|_, weight| weight.is_finite());
    best
}

#[test]
fn our_binary_format_keeps_everything() {
    fn property(parts: Parts) {
        let machine = awkward_machine(&parts);
        assert_eq!(shown(&back(&written(&machine, Format::Binary).unwrap())), shown(&machine));
    }
    Check::new(500).size(8).run(property);
}

#[test]
fn every_semiring_survives_our_formats() {
    fn survives<W: FileWeight>(weight: W) {
        let machine = Wmta::from_tuple(&wmta_core::Tuple::from_chars(["ab", "c"], weight)).unwrap();
        for format in [Format::Text, Format::Binary] {
            assert_eq!(
                back::<W>(&written(&machine, format).unwrap()).to_string(),
                machine.to_string()
            );
        }
    }
    survives(Boolean::new(true));
    survives(Natural::new(u64::MAX - 1));
    survives(Real::new(1e-300));
    survives(Log::new(0.1f32));
    let text = "# wmta tapes=1 semiring=real\n0 1 a 1e-300\n1";
    let binary = written(&text.parse::<Wmta<Real>>().unwrap(), Format::Binary).unwrap();
    assert!(
        formats::read_as::<Real<f32>>(&binary[..], &ReadOptions::new()).is_err(),
        "too small for f32, and not zero"
    );
}

#[test]
fn other_tools_formats_keep_the_relation_or_refuse_a_name() {
    fn property(parts: Parts) {
        // Small whole weights add up exactly, in 32 bits too.
        let machine = awkward_machine(&parts)
            .map_weights(|weight| Tropical::new((weight.value().to_bits() % 5) as f64))
            .unwrap();
        let names: Vec<_> = machine
            .alphabets()
            .iter()
            .flat_map(|alphabet| alphabet.table().unwrap().iter())
            .map(|(_, name)| name)
            .collect();
        for format in FORMATS.into_iter().skip(2) {
            match written(&machine, format) {
                Ok(file) => {
                    assert_eq!(short_paths(&back(&file)), short_paths(&machine), "{format:?}")
                }
                Err(_) => {
                    assert!(
                        ![Format::OpenFst, Format::Far].contains(&format)
                            && names
                                .iter()
                                .any(|&name| ["<eps>", "@_EPSILON_SYMBOL_@"].contains(&name)
                                    || name.contains(['\t', '\r', '\n', '\0']))
                    )
                }
            }
        }
    }
    Check::new(500).size(5).run(property);
}

#[test]
fn an_openfst_file_keeps_its_ids_and_tables_byte_for_byte() {
    let table = formats::read_symbols("EPS 0\nfar 2000000000\nunused 3\n".as_bytes()).unwrap();
    let loaded = formats::read_as::<Log>(
        "0 1 2000000000 5 0.5\n1".as_bytes(),
        &ReadOptions::new().input_symbols(table),
    )
    .unwrap();
    assert!(crate::worded(&loaded.notes).contains("calls id 0 `EPS`"));
    let file = written(&loaded.machine, Format::OpenFst).unwrap();
    let through_ours = back::<Log>(&written(&back::<Log>(&file), Format::Binary).unwrap());
    assert_eq!(written(&through_ours, Format::OpenFst).unwrap(), file);
    assert_eq!(
        through_ours.alphabets()[0].label("far").map(|label| label.id()),
        Some(2_000_000_000)
    );
}

#[test]
fn an_openfst_file_of_narrow_and_wide_states_is_read_whole_or_not_at_all() {
    fn property((widths, cut): (Vec<u8>, u32)) {
        let mut text = String::from("# wmta tapes=2 labels=ids\n0\n");
        for (state, width) in widths.iter().cycle().take(20 * widths.len()).enumerate() {
            for arc in 0..[1, 1, 2, 3, 1, 40, 2, 600][usize::from(width % 8)] {
                text += &format!("{state} {} {arc} {state} {}\n", state + 1, arc % 5);
            }
        }
        let machine: Wmta<Tropical> = text.parse().unwrap();
        let file = written(&machine, Format::OpenFst).unwrap();
        assert_eq!(back::<Tropical>(&file).to_string(), machine.to_string());
        let short = &file[..4 + cut as usize % (file.len() - 4)];
        assert!(matches!(formats::read(short, &ReadOptions::new()), Err(Error::Damaged { .. })));
    }
    Check::new(20).size(12).run(property);
}

/// One state, final with weight 2, with a loop 3:4/0.5, as a `const` file.
fn const_file(version: u32, arc_type: &str) -> Vec<u8> {
    let weight = |value: f32| {
        if arc_type == "log64" {
            f64::from(value).to_le_bytes().to_vec()
        } else {
            value.to_le_bytes().to_vec()
        }
    };
    let words =
        |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let string = |text: &str| [words(&[text.len() as u32]), text.into()].concat();
    let mut file = [
        words(&[2_125_659_606]),
        string("const"),
        string(arc_type),
        words(&[version, 0, 0, 0, 0, 0, 1, 0, 1, 0]),
    ]
    .concat();
    let padding = if arc_type == "log64" { words(&[0]) } else { Vec::new() };
    for array in [
        [weight(2.0), words(&[0, 1, 0, 0])].concat(),
        [words(&[3, 4]), weight(0.5), words(&[0]), padding].concat(),
    ] {
        file.resize(file.len().next_multiple_of(if version == 1 { 16 } else { 1 }), 0);
        file.extend(array);
    }
    file
}

#[test]
fn const_files_are_read_with_their_padding() {
    for (version, arc_type) in [(1, "log"), (2, "log"), (1, "log64"), (2, "log64")] {
        assert!(
            back::<Log>(&const_file(version, arc_type))
                .to_string()
                .ends_with("start\t0\n0\t0\t3\t4\t0.5\n0\t2\n")
        );
    }
}

#[test]
fn no_mutation_of_a_valid_file_panics_and_our_binary_format_notices_each() {
    fn property((parts, edits): (Parts, Vec<(u16, u8, u8)>)) {
        let machine = awkward_machine(&parts);
        let files = FORMATS
            .into_iter()
            .filter_map(|format| Some((format, written(&machine, format).ok()?)));
        for (format, file) in files.chain([
            (Format::OpenFst, const_file(1, "log64")),
            (Format::Text, "word;\"a\"\"b\";0,5\nx;y;1".into()),
        ]) {
            let mut mutated = file.clone();
            for &(place, byte, kind) in edits.iter().filter(|_| !file.is_empty()) {
                let at = usize::from(place) % mutated.len();
                match kind % 4 {
                    0 => mutated.insert(at, byte),
                    1 => mutated.truncate(at + 1),
                    _ => mutated[at] = byte,
                }
            }
            let result = formats::read(&mutated[..], &ReadOptions::new());
            assert!(format != Format::Binary || mutated == file || result.is_err());
            // Whatever is accepted must be a machine that can be used.
            if let Ok(machine) = result.and_then(|loaded| loaded.machine.into_typed::<Tropical>()) {
                assert!(
                    back::<Tropical>(machine.trim().to_string().as_bytes()).arc_count()
                        <= machine.arc_count()
                );
            }
            let _ = formats::read_table::<Real>(
                &mutated[..],
                &TableOptions::new().weighted(edits.len().is_multiple_of(2)),
            );
        }
    }
    Check::new(500).size(4).run(property);
}

#[test]
fn a_count_that_no_bytes_back_is_an_error_and_allocates_nothing() {
    let mut file = const_file(2, "log");
    file[44..52].copy_from_slice(&(1u64 << 60).to_le_bytes());
    assert!(matches!(formats::read(&file[..], &ReadOptions::new()), Err(Error::Damaged { .. })));
    for (start, remedy) in [
        (&b"HFST\0"[..], "cut short"),
        (b"\x1f\x8b\x08", "cut short"),
        (b"LTTB", "lt-print"),
        (b"\x89WMTA\r\n\x1a\x05\0\0\0", "upgrade"),
    ] {
        assert!(
            formats::read(start, &ReadOptions::new()).unwrap_err().to_string().contains(remedy)
        );
    }
}

#[test]
fn an_openfst_file_takes_its_ids_from_a_given_table_and_notes_flag_diacritics() {
    let file = |name: &str| {
        written(
            &format!("# wmta tapes=2\n0 1 b {name}\n1").parse::<Wmta<Tropical>>().unwrap(),
            Format::OpenFst,
        )
        .unwrap()
    };
    let options =
        ReadOptions::new().symbols(formats::read_symbols("a 1\nb 2\n".as_bytes()).unwrap());
    let machine = formats::read_as::<Tropical>(&file("c")[..], &options).unwrap().machine;
    let ids: Vec<u32> = machine
        .states()
        .flat_map(|state| machine.arcs(state))
        .flat_map(|arc| arc.labels())
        .map(|label| label.id())
        .collect();
    assert!(ids == [2, 3] && machine.to_string().contains("b\tc"));
    let flagged = formats::read(&file("@D.X@")[..], &options).unwrap();
    assert!(flagged.notes.iter().any(|note| note.kind() == wmta_core::NoteKind::Flags));
}

#[test]
fn our_formats_keep_the_names_of_tapes() {
    let names = ["a -> b || _ \"\t\"", "<eps>"].map(String::from);
    for body in ["\n0 1 a b\n1", " version=2\n0 0 <?1> b\n0"] {
        let machine: Wmta<Tropical> = format!("# wmta tapes=2{body}").parse().unwrap();
        let machine = machine.with_tape_names(names.to_vec()).unwrap();
        for format in [Format::Text, Format::Binary] {
            let back = back::<Tropical>(&written(&machine, format).unwrap());
            assert!(back.tape_names() == names && back.to_string() == machine.to_string());
        }
    }
}

#[test]
fn a_machine_of_many_blocks_survives_the_binary_formats_and_the_disk() {
    // One wide state and many narrow ones, in a file that is longer than its first bytes make credible.
    const WORDS: u32 = 200_000;
    let mut builder = wmta_core::Builder::with_alphabets(vec![wmta_core::Alphabet::ids(); 2]);
    let start = builder.add_state();
    builder.set_initial(start, Tropical::new(0.0));
    for word in 1..=WORDS {
        let end = (0..4).fold(start, |state, at| {
            let (next, labels) = (builder.add_state(), [word, at].map(wmta_core::Label::new));
            builder.add_labelled_arc(state, next, &labels, Tropical::new(f64::from(word % 7)));
            next
        });
        builder.set_final(end, Tropical::new(f64::from(word)));
    }
    let (machine, folder) = (builder.build().unwrap(), tempfile::tempdir().unwrap());
    for format in [Format::Binary, Format::OpenFst] {
        let path = folder.path().join("machine");
        wmta_core::internal::files::write_atomically(&path, |file| {
            formats::write(&machine, format, file).map(drop)
        })
        .unwrap();
        let file = std::fs::File::open(path).unwrap();
        let read: Wmta<Tropical> = formats::read_as(file, &ReadOptions::new()).unwrap().machine;
        assert!(read.arc_list() == machine.arc_list() && read.offsets() == machine.offsets());
        assert!(read.final_weights() == machine.final_weights());
    }
}
