//! Tables, as people and spreadsheets save them.

use std::collections::BTreeMap;

use wmta_core::formats::{TableOptions, read_table};
use wmta_core::semiring::Real;
use wmta_testing::Check;

type Rows = BTreeMap<Vec<String>, f64>;

fn read(bytes: impl AsRef<[u8]>, options: &TableOptions) -> Result<(Rows, String), String> {
    let loaded = read_table::<Real>(bytes.as_ref(), options).map_err(|error| error.to_string())?;
    let (machine, mut rows) = (loaded.machine, Rows::new());
    let mut pending = vec![(machine.initial_states()[0].0, vec![String::new(); machine.tapes()])];
    while let Some((state, cells)) = pending.pop() {
        for arc in machine.arcs(state) {
            pending.push((
                arc.target(),
                (0..cells.len())
                    .map(|tape| {
                        cells[tape].clone() + &machine.alphabets()[tape].name(arc.label(tape))
                    })
                    .collect(),
            ));
        }
        rows.extend(
            Some((cells, machine.final_weight(state).value())).filter(|(_, weight)| *weight > 0.0),
        );
    }
    Ok((rows, crate::worded(&loaded.notes)))
}

fn weighted() -> TableOptions {
    TableOptions::new().weighted(true)
}

#[test]
fn any_cells_survive_quoting_with_any_separator() {
    fn property((rows, separator): (Vec<(u8, u8)>, u8)) {
        const CELLS: [&str; 9] = ["cat", "", " ", "a,b", "a;b", "\"", "a\tb", "=1|2", "é"];
        let separator = ["\t", ";", ","][usize::from(separator % 3)];
        let rows = rows
            .iter()
            .map(|&(a, b)| [a, b].map(|cell| CELLS[usize::from(cell) % CELLS.len()]))
            .chain([["x", "y"]]);
        let quoted = |cell: &str| format!("\"{}\"", cell.replace('"', "\"\""));
        let text: String = rows
            .clone()
            .map(|[a, b]| [quoted(a), quoted(b), "0.5\r\n".into()].join(separator))
            .collect();
        let mut expected = Rows::new();
        rows.for_each(|cells| *expected.entry(cells.map(String::from).into()).or_default() += 0.5);
        assert_eq!(read(text, &weighted()).unwrap().0, expected);
    }
    Check::new(500).size(6).run(property);
}

#[test]
fn how_a_table_was_saved_changes_nothing() {
    let clean = read("café\tchat\t0.5\ndog\tchien\t1.25\n", &weighted()).unwrap();
    let forms = [
        ("\u{feff}café;chat;0,5\r\n;;\r\ndog;chien;1,25", ""),
        ("sep=|\ncafe\u{301}|chat|0.5\n\ndog|chien|1.25", "no_normalize"),
        ("café,chat,\"0,5\"\ndog,chien,\"1,25\"\n", ""),
        ("café, chat , 0.5\ndog,chien,1.25\n", "blanks"),
        (",café,chat,0.5,,\n,dog,chien,1.25,,\n", "empty in every row"),
        ("English,French,Cost\ncafé,chat,0.5\ndog,chien,1.25\n", "line 1 was skipped as a header"),
        (
            "My words,,\n\nEnglish,French,Cost\ncafé,chat,0.5\ndog,chien,1.25\n",
            "line 1 was skipped as a title",
        ),
    ];
    for (text, note) in forms {
        let (rows, notes) = read(text, &weighted()).unwrap();
        assert!(
            rows == clean.0 && notes.contains(note) && notes.is_empty() == note.is_empty(),
            "{text}: {rows:?} {notes}"
        );
    }
    assert_eq!(
        read(b"caf\xe9;chat;0,5\ndog;chien;1,25", &weighted().encoding("windows-1252")).unwrap(),
        clean
    );
}

#[test]
fn a_row_that_may_be_a_header_is_kept_with_a_note_unless_the_user_says() {
    let text = "English,French\ncat,chat\n";
    let (rows, notes) = read(text, &TableOptions::new()).unwrap();
    assert!(rows.len() == 2 && notes.contains("skip=1"));
    assert!(read("a,1\nb,2\nTotal,3", &weighted()).unwrap().1.contains("line 3 was read as data"));
    assert_eq!(read(text, &TableOptions::new().skip(1)).unwrap().0.len(), 1);
    assert!(
        read("it\nis,so\nwell\n", &TableOptions::new())
            .unwrap()
            .0
            .contains_key(&vec!["is,so".to_owned()])
    );
}

#[test]
fn what_is_unclear_is_refused_with_its_line() {
    let refusals = [
        ("a,b,1\n\nc,1\nd,e,1", "line 3: this row has 2 cells"),
        ("a,b,1\n\"c,d,1\ne,f\",1", "line 2: a quote is not closed"),
        ("\"a\"b,c,1\nd,e,1\nf,g,1", "line 1: text follows a closing quote"),
        ("a;1,250\nb;2", "line 1: `1,250` has a `,`"),
        ("a;0,5\nb;1.250", "line 2: `1.250` has a `.`"),
        ("a,1x\nb,2", "line 1: `1x` is not a real weight"),
        ("a,n/a\nb,2", "line 1: `n/a` is not"),
        ("a,NaN\nb,2", "line 1: `NaN` is not"),
        ("a,５\nb,2", "line 1: `５` is not"),
        ("a,b,1\nc,d,", "line 2: the weight is missing"),
    ];
    for (text, expected) in refusals {
        let error = read(text, &weighted()).unwrap_err();
        assert!(error.starts_with(expected), "{error}");
    }
}
