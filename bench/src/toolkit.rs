//! The races of determinization, disambiguation and replacement against OpenFst's tools, and their inputs.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fs;

use anyhow::{Context, Result};
use wmta::datasets::Corpus;
use wmta::semiring::{One, Tropical};
use wmta::{Alphabet, Builder, Label, Limits, SymbolTable, Tuple, Wmta, compose, optimize};

use crate::agreement::Check;
use crate::inputs::Files;
use crate::n_grams::back_off_model;
use crate::race::{Entry, Group, Memory, OPENFST, RIVAL, Race, WMTA};
use crate::speech::entry;

/// The symbol that a back-off arc reads, so that it is no ε-arc.
const BACK_OFF: &str = "#0";
/// The word that stands for a class, and the number of names in that.
const CLASS: &str = "he";
const NAMES: usize = 2000;
/// The positions of the confusion network, and the words at each.
const LATTICE: [usize; 2] = [1000, 4];

pub fn races() -> [Race; 3] {
    let race = |name: &str, goal, check, ours: String, theirs: &str| Race {
        name: name.into(),
        group: Group::Toolkit,
        goal,
        memory: if goal.is_some() { Memory::TimesThePeers(1.0) } else { Memory::Any },
        check,
        entries: vec![(WMTA, only("default", ours)), (OPENFST, only("default", theirs.into()))],
    };
    let replace = r#"fstreplace --call_arc_labeling=neither --return_arc_labeling=neither \
        class-model.fst 999999999 names.fst "$(cat class-label)" "$RESULT""#;
    [
        race(
            "min-det",
            Some(3.0),
            Check::Sequential,
            min_det("trigrams"),
            r#"fstcompose marked-lexicon.fst trigrams.fst | fstdeterminize | fstminimize - "$RESULT""#,
        ),
        race(
            "disambiguate",
            None,
            Check::AllPaths,
            r#""$WMTA" disambiguate rescored.fst -o "$RESULT""#.into(),
            r#"fstdisambiguate --delta=0.000001 rescored.fst "$RESULT""#,
        ),
        race(
            "replace",
            None,
            Check::ShortPaths,
            r#""$WMTA" replace class-model.fst "$(cat class-label)=names.fst" -o "$RESULT""#.into(),
            replace,
        ),
    ]
}

pub fn growth() -> Race {
    Race {
        name: "growth-min-det".into(),
        group: Group::Growth,
        goal: Some(1.0 / 12.0),
        memory: Memory::Any,
        check: Check::Tenfold,
        entries: vec![
            (WMTA, only("the model", min_det("trigrams"))),
            (RIVAL, only("a tenth of its arcs", min_det("tenth"))),
        ],
    }
}

fn only(way: &str, script: String) -> Entry {
    Entry::Commands(vec![(way.into(), script)])
}

fn min_det(model: &str) -> String {
    format!(
        r#""$WMTA" compose marked-lexicon.fst {model}.fst --to wmta | "$WMTA" minimize - --on 1 -o "$RESULT""#
    )
}

impl Files<'_> {
    pub fn for_toolkit(&self, festival: &str, corpus: &Corpus) -> Result<()> {
        let entries = BTreeSet::from_iter(festival.lines().filter_map(entry));
        let words: SymbolTable = entries.iter().map(|&(word, _)| word).chain([BACK_OFF]).collect();
        let words = Alphabet::from(words);
        self.write("marked-lexicon", &marked_lexicon(&entries, &words)?, "output")?;

        let known = |word: &&str| words.label(word).is_some();
        let sentences: Vec<Vec<&str>> =
            corpus.sentences().map(|it| it.filter(known).collect()).collect();
        let model_of =
            |count: usize| back_off_model(sentences[..count].iter().cloned(), 3, words.clone());
        let model = model_of(sentences.len())?;
        self.write("trigrams", &with_back_off_symbol(&model)?, "input")?;
        let tenth = model_of(sentences_with_a_tenth(&sentences))?;
        self.write("tenth", &with_back_off_symbol(&tenth)?, "input")?;

        let lattice = confusion_network(&sentences, &words)?;
        let rescored =
            optimize::remove_epsilons(&compose(&[&lattice, &model])?, Limits::default())?;
        self.write("rescored", &rescored, "input")?;

        self.write("class-model", &model, "input")?;
        fs::write(
            "class-label",
            words.label(CLASS).context("no word for the class")?.id().to_string(),
        )?;
        self.write("names", &names(&entries, &words)?, "input")
    }
}

/// From phones to any sequence of words. A pronunciation that another has too, or begins with, ends in a
/// disambiguation symbol of its own (Mohri, Pereira and Riley 2002).
fn marked_lexicon(
    entries: &BTreeSet<(&str, Vec<&str>)>,
    words: &Alphabet,
) -> Result<Wmta<Tropical>> {
    let mut counts: HashMap<&[&str], usize> = HashMap::new();
    entries.iter().for_each(|(_, phones)| *counts.entry(phones).or_default() += 1);
    let prefixes: HashSet<&[&str]> =
        counts.keys().flat_map(|it| (0..it.len()).map(|end| &it[..end])).collect();
    let (mut lexicon, mut marks) =
        (Builder::with_alphabets([Alphabet::default(), words.clone()]), HashMap::new());
    let home = lexicon.add_state();
    lexicon.set_initial(home, Tropical::one());
    lexicon.set_final(home, Tropical::one());
    lexicon.add_arc(home, home, &[BACK_OFF; 2], Tropical::one());
    for (word, phones) in entries {
        let mark: &mut usize = marks.entry(phones).or_default();
        *mark += 1;
        let mark =
            (counts[&phones[..]] > 1 || prefixes.contains(&phones[..])).then(|| format!("#{mark}"));
        let marked = phones.iter().copied().chain(mark.as_deref()).collect();
        lexicon.add_tuple(home, home, &Tuple::new([marked, vec![*word]], Tropical::one()));
    }
    Ok(lexicon.build()?)
}

/// The model as a transducer whose back-off arcs read a symbol and write none.
fn with_back_off_symbol(model: &Wmta<Tropical>) -> Result<Wmta<Tropical>> {
    let words = &model.alphabets()[0];
    let back_off = words.label(BACK_OFF).context("no symbol to back off with")?;
    Ok(model.rewrite_arcs(vec![words.clone(); 2], |arc, arcs| {
        let labels = if arc.is_epsilon() { [back_off, Label::EPSILON] } else { [arc.label(0); 2] };
        arcs.push(arc.target(), arc.weight(), |tape| labels[tape]);
    })?)
}

/// How many of the first sentences have a tenth of the distinct n-grams of all.
fn sentences_with_a_tenth(sentences: &[Vec<&str>]) -> usize {
    let mut seen = HashSet::new();
    let counts = sentences.iter().map(|sentence| {
        let padded = [&[""], &sentence[..], &[""]].concat();
        seen.extend((1..=3).flat_map(|order| padded.windows(order).map(<[&str]>::to_vec)));
        seen.len()
    });
    let counts = Vec::from_iter(counts);
    counts.partition_point(|&count| 10 * count < seen.len())
}

/// The first words of the text, each beside a few of the commonest.
fn confusion_network(sentences: &[Vec<&str>], words: &Alphabet) -> Result<Wmta<Tropical>> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    sentences.iter().flatten().for_each(|word| *counts.entry(word).or_default() += 1);
    let mut commonest = Vec::from_iter(counts.keys().copied());
    commonest.sort_by_key(|word| std::cmp::Reverse(counts[word]));
    let (mut lattice, [positions, width]) = (Builder::with_alphabets([words.clone()]), LATTICE);
    let states = Vec::from_iter((0..=positions).map(|_| lattice.add_state()));
    lattice.set_initial(states[0], Tropical::one());
    lattice.set_final(states[positions], Tropical::one());
    for (at, &word) in sentences.iter().flatten().take(positions).enumerate() {
        let rivals =
            (1..width).map(|rank| commonest[(7 * at + 13 * rank) % 100]).filter(|&it| it != word);
        for (word, cost) in [word].into_iter().chain(rivals).zip(0..) {
            lattice.add_arc(states[at], states[at + 1], &[word], Tropical::new(cost.into()));
        }
    }
    Ok(lattice.build()?)
}

/// Names of two words each.
fn names(entries: &BTreeSet<(&str, Vec<&str>)>, words: &Alphabet) -> Result<Wmta<Tropical>> {
    let mut names = Builder::with_alphabets([words.clone()]);
    let [start, end] = [(); 2].map(|()| names.add_state());
    names.set_initial(start, Tropical::one());
    names.set_final(end, Tropical::one());
    let parts =
        Vec::from_iter(entries.iter().map(|it| it.0).filter(|&word| word != CLASS).step_by(20));
    for name in parts.chunks_exact(2).take(NAMES) {
        names.add_tuple(
            start,
            end,
            &Tuple::new([name.to_vec()], Tropical::new((NAMES as f64).ln())),
        );
    }
    Ok(names.build()?)
}
