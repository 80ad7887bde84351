//! The races of commands against themselves on a tenth of the input, and their inputs.

use std::fs::{self, File};

use anyhow::Result;
use wmta::formats::{self, Format, TableOptions};
use wmta::semiring::Tropical;

use crate::agreement::Check;
use crate::race::{Entry, Group, Memory, RIVAL, Race, WMTA};

const ROWS: [usize; 2] = [1_000_000, 100_000];
const ENDINGS: [&str; 16] = [
    "", "ed", "er", "ing", "ly", "ness", "able", "ish", "ism", "ist", "less", "ful", "ment", "let",
    "dom", "ward",
];

pub fn races() -> [Race; 5] {
    [
        ("intersect", r#"intersect xy-N.wmta half-N.wmta --to wmta > "$RESULT""#),
        ("join", r#"join 'x y, y z' xy-N.wmta yz-N.wmta --to wmta > "$RESULT""#),
        ("compile", r#"compile --table xy-N.tsv --to wmta > "$RESULT""#),
        ("apply", "apply xy-N.wmta < x-N.txt"),
        ("tuples", "tuples xy-N.wmta"),
    ]
    .map(|(name, command)| {
        let [large, small] = ROWS.map(|rows| {
            let script = format!("\"$WMTA\" {}", command.replace("-N.", &format!("-{rows}.")));
            Entry::Commands(vec![(format!("{rows} rows"), script)])
        });
        Race {
            name: format!("growth-{name}"),
            group: Group::Growth,
            goal: Some(1.0 / 12.0),
            memory: Memory::TimesThePeers(11.0),
            check: Check::Tenfold,
            entries: vec![(WMTA, large), (RIVAL, small)],
        }
    })
}

/// Dictionaries between three made-up languages, whose words are English ones with an ending.
/// `half` shares every other row with `xy`. Each has its rows in another order.
pub fn write_inputs(words: &str) -> Result<()> {
    let stems: Vec<&str> =
        words.lines().filter(|word| word.bytes().all(|it| it.is_ascii_lowercase())).collect();
    let word = |language: usize, meaning: usize| {
        let number =
            meaning * [7919, 104_729, 15_485_863][language] % (stems.len() * ENDINGS.len());
        [stems[number / ENDINGS.len()], ENDINGS[number % ENDINGS.len()]].concat()
    };
    for rows in ROWS {
        let meanings = |stride: usize| (0..rows).map(move |at| at * stride % rows);
        for (name, [from, to], shift, stride) in
            [("xy", [0, 1], 0, 1), ("half", [0, 1], 7, 7919), ("yz", [1, 2], 0, 30_011)]
        {
            let row = |meaning: usize| {
                format!("{}\t{}\n", word(from, meaning), word(to, meaning + meaning % 2 * shift))
            };
            let table: String = meanings(stride).map(row).collect();
            let read = formats::read_table::<Tropical>(table.as_bytes(), &TableOptions::new())?;
            let file = File::create(format!("{name}-{rows}.wmta"))?;
            formats::write(&read.machine, Format::Binary, file)?;
            fs::write(format!("{name}-{rows}.tsv"), table)?;
        }
        let inputs: String = meanings(7).map(|meaning| word(0, meaning) + "\n").collect();
        fs::write(format!("x-{rows}.txt"), inputs)?;
    }
    Ok(())
}
