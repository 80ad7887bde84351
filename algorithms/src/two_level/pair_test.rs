//! Which rules reject a string of pairs, and where.

use std::fmt;

use rustc_hash::FxHashSet;
use wmta_core::internal::{Budget, Flag, excerpt};
use wmta_core::{Error, Label, Limits, Result};

use super::letters::spelt;
use super::states::States;
use super::{EDGE, REJECTED, RuleSet};

/// What the rules say of one string of pairs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PairTest {
    /// The pairs as a grammar writes them, such as `a` and `n:m`.
    pub pairs: Vec<String>,
    /// One for each rule that rejects them, in the order of their positions. There is none if all accept.
    pub rejections: Vec<Rejection>,
}

/// A rule that rejects a string of pairs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// Its name, or [`ALPHABET`](Self::ALPHABET).
    pub rule: String,
    /// How many pairs it reads while some continuation could still satisfy it. If that is all of them, it fails at
    /// the end of the word.
    pub position: usize,
}

impl Rejection {
    /// What rejects the first pair that is not feasible. No rule is asked then.
    pub const ALPHABET: &str = "Alphabet";
}

/// A line for each rejection, with the pair at which it happens in brackets.
impl fmt::Display for PairTest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Rejection { rule, position } in &self.rejections {
            let (before, rest) = self.pairs.split_at(*position);
            let (place, pair) = match rest.first() {
                Some(pair) => (format!("pair {}", position + 1), &**pair),
                None => ("the end".into(), ".#."),
            };
            let shown = [before, &[format!("[{pair}]")], rest.get(1..).unwrap_or_default()];
            let shown = shown.concat().join(" ");
            let line = match rule == Rejection::ALPHABET {
                true => format!("the alphabet lacks {place}: {shown}"),
                false => format!("\"{rule}\" rejects at {place}: {shown}"),
            };
            writeln!(f, "{}", line.replace(char::is_control, " "))?;
        }
        Ok(())
    }
}

/// A name for each tape, of which the empty one is ε.
type Column = Vec<String>;

impl RuleSet {
    /// Runs each rule on a text such as `a n:m p a`. On two tapes a symbol alone stands on both, `0` is ε, and `%` escapes
    /// a character. Blanks may be left out, and the text is then cut by longest match.
    ///
    /// # Errors
    /// If a colon lacks a symbol beside it, or colons join another number of symbols than there are tapes.
    pub fn test(&self, text: &str) -> Result<PairTest> {
        Ok(self.test_columns(&self.columns(text)?))
    }

    /// The test of an alignment of these strings, one for each tape, that the set's tolerance lets pass.
    #[doc(hidden)]
    pub fn test_aligned(
        &self,
        strings: &[Vec<String>],
        limits: Limits,
    ) -> Result<Option<PairTest>> {
        let (letters, mut states) = (&*self.letters, States::new(self));
        let label = |name: &String| letters.known(name).unwrap_or(Label::unknown(1));
        let labels = Vec::from_iter(strings.iter().map(|it| Vec::from_iter(it.iter().map(label))));
        let start = states.start().map(|state| (state, vec![0; strings.len()]));
        // Each comes with the one before it, and the column between the two.
        let mut reached = Vec::from_iter(start.map(|key| (key, 0, Column::new())));
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        while let Some(((state, places), ..)) = reached.get(next).cloned() {
            if places.iter().copied().eq(strings.iter().map(Vec::len)) && states.is_final(state) {
                let chain = std::iter::successors(Some(next), |&at| Some(reached[at].1));
                let mut columns =
                    Vec::from_iter(chain.take_while(|&at| at > 0).map(|at| reached[at].2.clone()));
                columns.reverse();
                return Ok(Some(self.test_columns(&columns)));
            }
            for &letter in letters.of_operand() {
                let name = |(tape, &own): (usize, &Label)| match own {
                    Label::EPSILON => Some(String::new()),
                    _ if labels[tape].get(places[tape]) != Some(&own) => None,
                    _ => Some(strings[tape][places[tape]].clone()),
                };
                let column: Option<Column> =
                    letters.labels(letter).iter().enumerate().map(name).collect();
                if let Some(column) = column.filter(|it| self.letter_of(it) == Some(letter))
                    && let Some(target) = states.next(state, letter)
                {
                    let after =
                        places.iter().zip(&column).map(|(at, it)| at + usize::from(!it.is_empty()));
                    let key = (target, Vec::from_iter(after));
                    reached.extend(seen.insert(key.clone()).then_some((key, next, column)));
                }
            }
            Budget::new(limits, 256, 0).check_states(reached.len())?;
            next += 1;
        }
        Ok(None)
    }

    fn letter_of(&self, column: &[String]) -> Option<usize> {
        let is_same = column.iter().all(|name| *name == column[0]);
        let label = |name: &String| match self.letters.known(name) {
            _ if name.is_empty() => Some(Label::EPSILON),
            None => is_same.then_some(Label::unknown(1)),
            known => known,
        };
        let labels: Vec<Label> = column.iter().map(label).collect::<Option<_>>()?;
        self.letters
            .with(0, labels[0])
            .iter()
            .copied()
            .find(|&it| self.letters.labels(it) == labels)
    }

    fn test_columns(&self, columns: &[Column]) -> PairTest {
        let (mut letters, mut rejections) = (vec![(0, EDGE)], Vec::new());
        for (position, column) in columns.iter().enumerate() {
            let is_unseen = |name: &String| {
                name.is_empty() || Flag::parse(name).is_some() && self.letters.known(name).is_none()
            };
            match self.letter_of(column) {
                _ if column.iter().all(is_unseen) => {}
                Some(letter) => letters.push((position, letter)),
                None => rejections.push(Rejection { rule: Rejection::ALPHABET.into(), position }),
            }
        }
        letters.push((columns.len(), EDGE));
        rejections.truncate(1);
        if rejections.is_empty() {
            for rule in self.rules.iter() {
                let mut state = 0;
                let is_rejected = |&&(_, letter): &&(usize, usize)| {
                    state = rule.acceptor.next(state, letter);
                    state == REJECTED
                };
                let position = letters.iter().find(is_rejected).map_or(columns.len(), |it| it.0);
                if !rule.acceptor.is_final(state) {
                    rejections.push(Rejection { rule: rule.name.clone(), position });
                }
            }
            let mut named = FxHashSet::default();
            rejections.sort_by_key(|rejection| rejection.position);
            rejections.retain(|rejection| named.insert(rejection.rule.clone()));
        }
        let shown = |name: &String| if name.is_empty() { "0".into() } else { name.clone() };
        let pairs = columns.iter().map(|column| spelt(column.iter().map(shown).collect()));
        PairTest { pairs: pairs.collect(), rejections }
    }

    fn columns(&self, text: &str) -> Result<Vec<Column>> {
        let malformed = |what: String| Error::Invalid(format!("`{}`: {what}", excerpt(text)));
        let (mut columns, mut is_joined) = (Vec::<Column>::new(), false);
        for (field, before_colon) in fields(text) {
            let mut names = self.symbols(&field).into_iter();
            if names.len() == 0 && (is_joined || before_colon) {
                return Err(malformed(
                    "a colon needs a symbol or 0 on both sides; for the symbol, write %:".into(),
                ));
            }
            columns
                .last_mut()
                .filter(|_| is_joined)
                .into_iter()
                .for_each(|it| it.extend(names.next()));
            columns.extend(names.map(|name| vec![name]));
            is_joined = before_colon;
        }
        let tapes = self.tapes();
        let widened = |column: Column| match &column[..] {
            [only] if tapes == 2 || Flag::parse(only).is_some() => Ok(vec![only.clone(); tapes]),
            _ if column.len() == tapes => Ok(column),
            _ => Err(malformed(format!(
                "the rules have {tapes} tapes, so colons join as many symbols, not {}",
                column.len()
            ))),
        };
        columns.into_iter().map(widened).collect()
    }

    /// Cuts characters by longest match. An unescaped `0` that is no part of a longer symbol is ε.
    fn symbols(&self, mut field: &[(char, bool)]) -> Vec<String> {
        let known = self.alphabet().table().into_iter().flat_map(|table| table.iter());
        let longest = known.map(|(_, name)| name.len()).max().unwrap_or(0);
        let mut names = Vec::new();
        while let Some(&first) = field.first() {
            let name = |length: usize| String::from_iter(field[..length].iter().map(|it| it.0));
            let flag = field.iter().skip(1).position(|it| it.0 == '@').map(|at| at + 2);
            let flag =
                flag.filter(|&length| first.0 == '@' && Flag::parse(&name(length)).is_some());
            let mut lengths = (2..=longest.min(field.len())).rev();
            let length =
                flag.or_else(|| lengths.find(|&it| self.letters.known(&name(it)).is_some()));
            names.push(if (length, first) == (None, ('0', false)) {
                String::new()
            } else {
                name(length.unwrap_or(1))
            });
            field = &field[length.unwrap_or(1)..];
        }
        names
    }
}

/// What stands between blanks and colons: characters with whether each is escaped, and whether a colon follows.
fn fields(text: &str) -> Vec<(Vec<(char, bool)>, bool)> {
    let (mut fields, mut field, mut characters) = (Vec::new(), Vec::new(), text.chars());
    while let Some(character) = characters.next() {
        match character {
            '%' => field.push((characters.next().unwrap_or('%'), true)),
            ':' | ' ' | '\t' | '\r' | '\n' => {
                fields.push((std::mem::take(&mut field), character == ':'))
            }
            _ => field.push((character, false)),
        }
    }
    fields.push((field, false));
    fields
}
