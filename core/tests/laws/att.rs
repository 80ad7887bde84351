//! AT&T text in its dialects.

use wmta_core::formats::{self, Labels, ReadOptions, expand_unknown_symbols};
use wmta_core::semiring::Tropical;
use wmta_core::{Limits, Wmta};

/// In a text, `|` is a tab and `;` ends a line.
fn load(text: &str, options: &ReadOptions) -> wmta_core::Result<formats::Loaded<Wmta<Tropical>>> {
    formats::read_as(text.replace('|', "\t").replace(';', "\n").as_bytes(), options)
}

/// The arcs and final states as wmta text, in the same notation.
fn body(machine: &Wmta<Tropical>) -> String {
    machine.to_string().lines().skip(2).collect::<Vec<_>>().join(";").replace('\t', " ")
}

#[test]
fn each_dialect_is_read_as_meant_with_a_note_just_where_there_is_doubt() {
    let readings = [
        ("0|1|a|@0@|0.5;1|0", "0 1 a <eps> 0.5;1", ""),
        ("0 1 a <epsilon>  ;# why;  1 2\t", "0 1 a <eps>;1 2", ""),
        ("0|1|a|2;1|2|b;2|1", "0 1 a 2;1 2 b;2 1", ""),
        ("0|1|a|0.5|;1", "0 1 a 0.5;1", "tapes=2"),
        ("0|1|a|2;1", "0 1 a 2;1", "tapes=1"),
        ("0|1|3|0;1", "0 1 3 0;1", "labels=names"),
        ("0|1|a|0;1|2|b|c;2", "0 1 a 0;1 2 b c;2", "epsilon=0"),
        ("0|1|ε|a;1", "0 1 <eps> a;1", "Greek"),
        ("0|1|ε|@0@;1", "0 1 ε <eps>;1", "Greek"),
        ("0|1||a;1|2|b|;2", "0 1 <eps> a;1 2 b <eps>;2", ""),
        ("0|1|a| ;1|2| | |0|;2|0.5| ", "0 1 a \\s;1 2 \\s \\s;2 0.5", ""),
        ("0|1|x@_SPACE_@y|@_TAB_@;1", "0 1 x\\sy \\t;1", ""),
        ("0|1|a|b|Infinity;0|1|c|d;0|inf;1", "0 1 c d;1", ""),
        ("0|1|a|b|1;1|2|||", "0 1 a b 1;1 2", "final state"),
        ("0|1|a|b;1|2||;2", "0 1 a b;1 2 <eps> <eps>;2", "as an arc"),
    ];
    for (text, expected, note) in readings {
        let loaded = load(text, &ReadOptions::new()).unwrap();
        assert_eq!(body(&loaded.machine), expected, "{text}");
        assert!(
            crate::worded(&loaded.notes).contains(note)
                && loaded.notes.is_empty() == note.is_empty(),
            "{text}: {:?}",
            loaded.notes
        );
    }
}

#[test]
fn options_settle_what_the_text_does_not() {
    let table = || formats::read_symbols("<eps> 0\nred\t1\nNew York\t2\n".as_bytes()).unwrap();
    let new = ReadOptions::new;
    let readings = [
        ("0 1 a b c;1", new().tapes(3), "0 1 a b c;1"),
        ("0 1 0 7;1", new().labels(Labels::Names).epsilon("7").tapes(2), "0 1 0 <eps>;1"),
        ("0 1 2 0 1;1 2 1 9;2", new().symbols(table()), "0 1 New\\sYork <eps> 1;1 2 red 9;2"),
        ("0 1 a b;1;--;--;5 6 c d;6", new().part(3), "0 1 c d;1"),
        ("0 1 a b;1;--;--;5 6 c d;6", new().part(2), ""),
    ];
    for (text, options, expected) in readings {
        assert_eq!(body(&load(text, &options).unwrap().machine), expected, "{text}");
    }
    let latin =
        formats::read_as::<Tropical>(&b"0 1 \xe9\n1"[..], &new().encoding("latin1")).unwrap();
    assert_eq!(body(&latin.machine), "0 1 é;1");
}

#[test]
fn what_cannot_be_read_rightly_is_refused_with_its_line_and_remedy() {
    let refusals = [
        ("0 1 a b;1;--;0 1 c d", "line 3: `--` parts 2 machines"),
        ("0 1 a b BadNumber", "line 1: `BadNumber` is not a tropical weight"),
        (";;0 1 a b c 1", "line 3: 6 fields"),
        ("0 1 a b 1;1 2 c", "line 2: 3 fields"),
        ("cat|chat", "line 1: `cat` is not a state"),
    ];
    for (text, expected) in refusals {
        let error = load(text, &ReadOptions::new()).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
    assert!(
        formats::read_symbols("a 1\nb\n".as_bytes())
            .unwrap_err()
            .to_string()
            .starts_with("line 2: `b` should be a name and then its id")
    );
}

#[test]
fn unknown_symbols_stand_for_those_that_the_machine_does_not_name() {
    let text = "0 1 I I;1 2 U a;2 3 U U;3"
        .replace('I', "@_IDENTITY_SYMBOL_@")
        .replace(" U", " @_UNKNOWN_SYMBOL_@");
    let machine = load(&text, &ReadOptions::new()).unwrap().machine;
    let expanded =
        expand_unknown_symbols(&machine, ["x", "a", "y", "x"], Limits::default()).unwrap();
    assert_eq!(body(&expanded), "0 1 x x;0 1 y y;1 2 x a;1 2 y a;2 3 x y;2 3 y x;3");
    assert!(machine.is_open() && !expanded.is_open());
    assert!(
        expand_unknown_symbols(
            &machine,
            (0..100_000).map(|number| number.to_string()),
            Limits::default()
        )
        .is_err()
    );
}
