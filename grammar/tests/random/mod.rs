//! Random rules over a, b and c, as text and as sets of strings.

pub mod rewriter;
pub mod two_level;

use quickcheck::{Arbitrary, Gen};

pub fn pick<T: Clone>(random: &mut Gen, choices: &[T]) -> T {
    random.choose(choices).unwrap().clone()
}

/// A few short strings, or for a context perhaps with `#` for the edge of the word.
#[derive(Clone, Debug)]
pub struct Strings(pub Vec<&'static str>);

impl Strings {
    fn random(random: &mut Gen, choices: &[&'static str]) -> Self {
        let mut strings: Vec<_> =
            (0..pick(random, &[1, 1, 2, 3])).map(|_| pick(random, choices)).collect();
        strings.sort_unstable();
        strings.dedup();
        Self(strings)
    }

    fn text(&self) -> String {
        let symbol =
            |character| if character == '#' { ".#.".into() } else { format!("{character}") };
        let string = |string: &&str| match *string {
            "" => "0".into(),
            _ => string.chars().map(symbol).collect::<Vec<String>>().join(" "),
        };
        format!("[ {} ]", self.0.iter().map(string).collect::<Vec<_>>().join(" | "))
    }
}

#[derive(Clone, Debug)]
pub struct Mapping {
    /// `None` for `[..]`.
    pub target: Option<Strings>,
    pub replacement: Strings,
    /// What follows the target, if it is marked and not replaced.
    pub after: Option<Strings>,
    pub weight: u8,
}

#[derive(Clone, Debug)]
pub struct Group {
    pub mappings: Vec<Mapping>,
    pub contexts: Vec<[Strings; 2]>,
    pub separator: &'static str,
}

#[derive(Clone, Debug)]
pub struct Rules {
    pub groups: Vec<Group>,
    pub arrow: &'static str,
}

impl Arbitrary for Rules {
    fn arbitrary(random: &mut Gen) -> Self {
        let mapping = |random: &mut Gen| Mapping {
            target: pick(random, &[true, true, true, true, false]).then(|| {
                Strings::random(random, &["a", "a", "b", "c", "aa", "ab", "ba", "aba", "?", "a?"])
            }),
            replacement: Strings::random(random, &["", "a", "b", "c", "x", "x", "xa"]),
            after: pick(random, &[false, false, false, true])
                .then(|| Strings::random(random, &["", "y"])),
            weight: pick(random, &[1, 2, 3]),
        };
        let context = |random: &mut Gen| {
            [
                &["", "", "a", "b", "x", "ab", "#", "#a", "?"],
                &["", "", "a", "b", "x", "ba", "#", "b#", "?"],
            ]
            .map(|choices| Strings::random(random, choices))
        };
        let group = |random: &mut Gen| Group {
            mappings: (0..pick(random, &[1, 1, 2])).map(|_| mapping(random)).collect(),
            contexts: (0..pick(random, &[0, 1, 1, 1, 2])).map(|_| context(random)).collect(),
            separator: pick(random, &["||", "||", "//", "\\\\", "\\/"]),
        };
        Self {
            groups: (0..pick(random, &[1, 1, 2])).map(|_| group(random)).collect(),
            arrow: pick(random, &["->", "->", "(->)", "@->", "@>"]),
        }
    }
}

impl Rules {
    pub fn text(&self, has_weights: bool) -> String {
        let mapping = |Mapping { target, replacement, after, weight }: &Mapping| {
            let weight = if has_weights { format!("::{weight}") } else { String::new() };
            let after =
                after.as_ref().map_or(String::new(), |after| format!(" ... {}", after.text()));
            format!(
                "{} {} {}{weight}{after}",
                target.as_ref().map_or("[..]".into(), Strings::text),
                self.arrow,
                replacement.text()
            )
        };
        let group = |group: &Group| {
            let mappings = group.mappings.iter().map(mapping).collect::<Vec<_>>().join(" , ");
            let contexts = group
                .contexts
                .iter()
                .map(|[left, right]| format!("{} _ {}", left.text(), right.text()));
            match group.contexts.is_empty() {
                true => mappings,
                false => format!(
                    "{mappings} {} {}",
                    group.separator,
                    contexts.collect::<Vec<_>>().join(" , ")
                ),
            }
        };
        self.groups.iter().map(group).collect::<Vec<_>>().join(" ,, ")
    }
}

/// All words of up to so many letters, of which z is in no rule.
pub fn words(length: usize) -> Vec<String> {
    let mut words = vec![String::new()];
    for at in 0.. {
        match words.get(at).filter(|word| word.len() < length).cloned() {
            Some(word) => words.extend(
                "abz"
                    .chars()
                    .chain((word.len() < 2).then_some('c'))
                    .map(|it| format!("{word}{it}")),
            ),
            None => break,
        }
    }
    words
}
