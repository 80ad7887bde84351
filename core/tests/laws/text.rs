use wmta_core::semiring::{Semiring, Tropical};
use wmta_core::{Builder, Error, Wmta, formats};
use wmta_testing::Check;

const AWKWARD: [&str; 12] =
    ["", "<eps>", "\\<eps>", " ", "\t", "\\", "\\s", "#", "start", "0", "\r\n", "\u{feff}\0"];

/// Ends, and arcs as states, a name or a choice among the awkward ones, and a weight.
pub type Parts = (Vec<(u8, bool, f64)>, Vec<(u8, u8, String, u8, f64)>);

pub fn awkward_machine((ends, arcs): &Parts) -> Wmta<Tropical> {
    let mut builder = Builder::new(2);
    let states = [(); 4].map(|()| builder.add_state());
    let state = |number: u8| states[usize::from(number % 4)];
    let weigh = |value: f64| {
        Some(Tropical::new(value)).filter(|weight| weight.is_valid()).unwrap_or(Tropical::new(0.1))
    };
    for &(number, is_final, weight) in ends {
        if is_final {
            builder.set_final(state(number), weigh(weight))
        } else {
            builder.set_initial(state(number), weigh(weight))
        }
    }
    // A ring, so that every state stands in the file.
    (0..4).for_each(|number| {
        builder.add_arc(state(number), state(number + 1), &["a", ""], weigh(0.0))
    });
    for (from, to, name, choice, weight) in arcs {
        builder.add_arc(
            state(*from),
            state(*to),
            &[name, AWKWARD[usize::from(*choice) % AWKWARD.len()]],
            weigh(*weight),
        );
    }
    builder.build().unwrap()
}

/// `Debug` shows every state, name and weight of a small machine.
pub fn shown(machine: &Wmta<Tropical>) -> String {
    format!("{machine:?}").replace("(-0.0)", "(0.0)")
}

fn read(bytes: &[u8]) -> wmta_core::Result<Wmta<Tropical>> {
    formats::read(bytes, &formats::ReadOptions::new())?.machine.into_typed()
}

#[test]
fn any_machine_survives_a_round_trip_exactly() {
    fn property(parts: Parts) {
        let machine = awkward_machine(&parts);
        assert_eq!(shown(&machine.to_string().parse().unwrap()), shown(&machine));
    }
    Check::new(500).size(8).run(property);
}

#[test]
fn tapes_of_names_and_of_ids_survive_side_by_side() {
    let text = "# wmta tapes=2 semiring=tropical labels=names,ids\nstart\t0\n0\t1\t0\t0\n0\t1\t<eps>\t7\n1\n";
    assert_eq!(read(text.as_bytes()).unwrap().to_string(), text);
}

#[test]
fn how_a_file_was_saved_changes_nothing() {
    let clean = "# wmta tapes=1\n5 3 é 0.5\n3\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{clean}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let forms = [
        format!("\u{feff}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace('\n', " \t\n\n  ").into(),
        format!("# wmta is the tool\n\n{}", clean.trim_end()).into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for form in forms {
        assert_eq!(
            read(&form).unwrap().to_string(),
            "# wmta tapes=1 semiring=tropical\nstart\t1\n0\n1\t0\té\t0.5\n"
        );
    }
}

#[test]
fn a_mistake_is_reported_with_its_line_and_cause() {
    let mistakes: [(&[u8], usize, &str); 12] = [
        (b"# wmta\n", 1, "number of tapes"),
        (b"# wmta tapes=999999\n", 1, "from 1 to 256"),
        (b"# wmta tapes=1 semiring=max\n", 1, "`max` is not a semiring"),
        (b"# wmta tapes=1 semring=log\n", 1, "`semring=log` is not a setting"),
        (b"# wmta version=3 colour=red\n", 1, "upgrade"),
        (b"# wmta tapes=2\r\n\r\n0 1 a\r\n", 3, "3 fields"),
        (b"# wmta tapes=1\n0 -1 a\n", 2, "`-1` is not a state"),
        (b"# wmta tapes=1\n0 1 a\\q\n", 2, "unknown escape"),
        (b"# wmta tapes=1\n0 1 \xe9\n", 2, "not UTF-8"),
        (b"# wmta tapes=1\n0 1\n0 2\n", 3, "another final weight"),
        (b"# wmta tapes=1\n0\n# wmta tapes=1\n", 3, "second header"),
        (b"# wmta tapes=1 labels=ids\n0 1 a\n", 2, "`a` is not an id"),
    ];
    for (text, expected_line, cause) in mistakes {
        let error = read(text).unwrap_err();
        assert!(
            matches!(error.root(), Error::Syntax { line, problem } if *line == expected_line && problem.contains(cause)),
            "{error}"
        );
    }
}
