//! The OpenFst files that every contestant reads, made from real text.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use wmta::datasets::{Corpus, Sample, table_1};
use wmta::formats::{self, FileWeight, Format};
use wmta::semiring::{Log, One, Tropical};
use wmta::{Alphabet, Builder, Label, Limits, SymbolTable, Tuple, Wmta, optimize};

use crate::n_grams::back_off_model;

pub const FORTUNES: &str = "/usr/share/games/fortunes";
pub const WORDS: &str = "/usr/share/dict/american-english";
pub const PRONUNCIATIONS: &str = "/usr/share/festival/dicts/cmu/cmudict-0.4.out";

/// The running words of the corpus.
pub const TEXT: &str = "running-words.txt";
pub const SEED: u64 = 1;
/// How many pairs of lattices a column of Table 1 is the mean of.
pub const PAIRS: usize = 12;
pub const ORDERS: std::ops::RangeInclusive<usize> = 2..=7;
pub const MISSPELT: [&str; 6] =
    ["acommodate", "recieve", "definately", "seperate", "goverment", "tommorow"];
const TWENTY_FIVE_LETTERS: &str = "antidisestablishmentarian";

pub fn read(path: &str) -> Result<String> {
    fs::read_to_string(path).with_context(|| path.to_owned())
}

pub struct Files<'a> {
    pub programs: &'a Path,
}

impl Files<'_> {
    pub fn for_table_1(&self, corpus: &Corpus) -> Result<()> {
        let sample = Sample::of_corpus(corpus, 10_000, 2 * PAIRS, SEED)?;
        self.lattices("kernel", &sample, |probability| Log::new(-probability.ln()))?;
        for order in ORDERS {
            // The peers have no real semiring, and the log one is the same but for notation.
            let kernel = table_1::kernel_transducer(sample.alphabet(), order)?;
            self.middle(&format!("kernel-{order}"), &kernel.map_weights(|_| <Log>::one())?)?;
        }
        let sample = Sample::of_corpus(corpus, 5_000, 2 * PAIRS, SEED)?;
        self.lattices("edit", &sample, |probability| Tropical::new(-probability.ln()))?;
        self.middle("edit", &table_1::edit_transducer(sample.alphabet(), false, SEED)?)?;
        let with_swaps = table_1::edit_transducer(sample.alphabet(), true, SEED)?;
        self.middle("edit-transpositions", &with_swaps)
    }

    fn lattices<W: FileWeight>(
        &self,
        kind: &str,
        sample: &Sample,
        weigh: fn(f64) -> W,
    ) -> Result<()> {
        for (number, lattice) in sample.lattices(0, weigh)?.iter().enumerate() {
            self.write(&format!("{kind}-lattice-{number}"), lattice, "input")?;
        }
        (0..2).try_for_each(|variant| {
            let passage = &sample.passage(300)?.lattices(variant, weigh)?[0];
            self.write(&format!("{kind}-passage-{variant}"), passage, "input")
        })
    }

    pub fn for_spelling(&self) -> Result<()> {
        let text = read(WORDS)?;
        let letters: SymbolTable = text.lines().flat_map(str::chars).map(String::from).collect();
        let labels: Vec<Label> =
            [Label::EPSILON].into_iter().chain(letters.iter().map(|(label, _)| label)).collect();
        let alphabet = Alphabet::from(letters);

        let list = chains(&alphabet, text.lines())?;
        self.write("words", &list, "input")?;
        self.write("dictionary", &optimize(&list, Limits::default())?.machine, "input")?;
        let spelt = text.lines().map(|word| word.split_inclusive(|_| true).collect());
        self.write("letter-model", &back_off_model(spelt, 4, alphabet.clone())?, "input")?;
        for word in MISSPELT {
            self.write(word, &chains(&alphabet, [word])?, "input")?;
        }
        self.write("25-letters", &chains(&alphabet, [TWENTY_FIVE_LETTERS])?, "input")?;

        let mut edits = Builder::with_alphabets([alphabet.clone(), alphabet]);
        let home = edits.add_state();
        edits.set_initial(home, Tropical::one());
        edits.set_final(home, Tropical::one());
        for pair in labels.iter().flat_map(|&from| labels.iter().map(move |&to| [from, to])).skip(1)
        {
            let cost = Tropical::new(if pair[0] == pair[1] { 0.0 } else { 1.0 });
            edits.add_labelled_arc(home, home, &pair, cost);
        }
        self.middle("letter-edits", &edits.build()?)
    }

    /// The peers need another order of arcs to compose from the right.
    fn middle<W: FileWeight>(&self, name: &str, machine: &Wmta<W>) -> Result<()> {
        self.write(name, machine, "input")?;
        self.write(&format!("{name}.by-output"), machine, "output")
    }

    pub fn write<W: FileWeight>(
        &self,
        name: &str,
        machine: &Wmta<W>,
        sorted_by: &str,
    ) -> Result<()> {
        let path = format!("{name}.fst");
        formats::write(machine, Format::OpenFst, File::create(&path)?)?;
        let mut sort = Command::new(self.programs.join("openfst-runner"));
        ensure!(sort.args(["sort", sorted_by, &path, &path]).status()?.success(), "sorting {path}");
        Ok(())
    }
}

/// An acceptor with a chain of arcs for each word.
fn chains<'w>(
    letters: &Alphabet,
    words: impl IntoIterator<Item = &'w str>,
) -> Result<Wmta<Tropical>> {
    let mut builder = Builder::with_alphabets([letters.clone()]);
    let (start, end) = (builder.add_state(), builder.add_state());
    builder.set_initial(start, Tropical::one());
    builder.set_final(end, Tropical::one());
    for word in words {
        builder.add_tuple(start, end, &Tuple::from_chars([word], Tropical::one()));
    }
    Ok(builder.build()?)
}
