//! Reading and writing machines, symbol tables and tables.

use std::path::Path;

use wmta::formats::{
    AnyWmta, Format, Labels, Loaded, ReadOptions, SemiringName, TableOptions, read, read_as,
    read_symbols, read_table, write,
};
use wmta::semiring::Tropical;
use wmta::{Label, SymbolTable};

use crate::relation::{Machine, machine, made, tuples_of};

fn table(text: &str) -> SymbolTable {
    read_symbols(text.as_bytes()).unwrap()
}

#[test]
fn every_format_is_written_and_found_from_its_content() {
    let original = machine(2, "start 0;start 1 2;0 1 a x 0.5;1 2 b <eps>;2");
    for format in [Format::Text, Format::Binary, Format::Att, Format::Foma, Format::OpenFst] {
        let mut bytes = Vec::new();
        let _notes: Vec<String> = write(&original, format, &mut bytes).unwrap();
        let Loaded { machine, notes, .. }: Loaded = read(&bytes[..], &ReadOptions::new()).unwrap();
        let (any, _notes): (AnyWmta, Vec<String>) = (machine, notes);
        assert_eq!(any.semiring(), SemiringName::Tropical);
        assert_eq!(made(any.into_typed::<Tropical>()), "ab:x/0.5 b:/2", "{format:?}");
    }
    let formats =
        ["m.wmta", "m.att", "m.fst", "m.txt"].map(|path| Format::of_path(Path::new(path)));
    assert_eq!(formats, [Format::Binary, Format::Att, Format::OpenFst, Format::Text]);
    assert_eq!(Format::default(), Format::Text);
}

#[test]
fn a_semiring_is_named_as_files_spell_it() {
    for (semiring, name) in [
        (SemiringName::Boolean, "boolean"),
        (SemiringName::Natural, "natural"),
        (SemiringName::Real, "real"),
        (SemiringName::Tropical, "tropical"),
        (SemiringName::Log, "log"),
    ] {
        assert_eq!((semiring.as_str(), &*semiring.to_string()), (name, name));
        assert_eq!(name.parse::<SemiringName>().unwrap(), semiring);
        let loaded = read(&b"0 1 a b\n1\n"[..], &ReadOptions::new().semiring(semiring));
        assert_eq!(loaded.unwrap().machine.semiring(), semiring);
    }
    assert_eq!(SemiringName::default(), SemiringName::Tropical);
}

#[test]
fn options_say_what_a_file_does_not() {
    let (new, ids) = (ReadOptions::new, b"0 1 1 1\n1 2 0 0\n2\n");
    let [first, second] = ["<eps> 0\na 1\n", "x 1\n"].map(table);
    assert_eq!(first.label("a"), Some(Label::new(1)));
    let texts: [(&[u8], ReadOptions, &str); 9] = [
        (ids, ReadOptions::default(), "1:1/0"),
        (ids, new().labels(Labels::Ids), "1:1/0"),
        (ids, new().labels(Labels::Names), "10:10/0"),
        (ids, new().tapes(1), "1/1"),
        (ids, new().symbols(first.clone()), "a:a/0"),
        (ids, new().input_symbols(first).output_symbols(second), "a:x/0"),
        (b"0 1 a NIL\n1\n", new().epsilon("NIL"), "a:/0"),
        (b"0 1 a a\n1\n--\n0 1 b b\n1\n", new().part(2), "b:b/0"),
        (b"0 1 \xe9 a\n1\n", new().encoding("windows-1252"), "é:a/0"),
    ];
    for (text, options, tuples) in texts {
        let loaded: Loaded<Machine> = read_as(text, &options).unwrap();
        assert_eq!(tuples_of(&loaded.machine), tuples, "{options:?}");
    }
}

#[test]
fn a_table_is_read_as_its_options_say() {
    let new = TableOptions::new;
    let tables: [(&[u8], TableOptions, &str); 7] = [
        (b"cat,chat\n", TableOptions::default(), "cat:chat/0"),
        (b"a\t1.5\n", new().weighted(true), "a/1.5"),
        (b"en,fr\na,x\n", new().skip(1), "a:x/0"),
        (b"a,b!x\n", new().separator(b'!'), "a,b:x/0"),
        (b"\"a\"\t x\n", new().verbatim(true), "\"a\": x/0"),
        (b"a\t1,250\n", new().weighted(true).decimal_comma(true), "a/1.25"),
        (b"\xe9\tx\n", new().encoding("windows-1252"), "é:x/0"),
    ];
    for (text, options, tuples) in tables {
        let loaded = read_table::<Tropical>(text, &options).unwrap();
        assert_eq!(tuples_of(&loaded.machine), tuples, "{options:?}");
    }
}
