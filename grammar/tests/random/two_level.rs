//! Random two-level grammars, as text and by their definition.

use quickcheck::{Arbitrary, Gen};
use wmta_core::Wmta;
use wmta_core::semiring::Tropical;
use wmta_grammar::{Grammar, Options};

/// A symbol for each tape, in which `0` is ε. The edge is `#` on all, and `z` is a symbol that no grammar knows.
pub type Column = &'static str;

const PAIRS: [Column; 8] = ["aa", "bb", "cc", "ab", "a0", "bc", "0c", "zz"];
const TRIPLES: [Column; 8] = ["aaa", "aab", "a0a", "a0b", "0bb", "ba0", "bbb", "00a"];
const TAPES: [&str; 3] = ["x", "y", "s"];

fn below(random: &mut Gen, bound: usize) -> usize {
    usize::arbitrary(random) % bound
}

#[derive(Clone, Debug)]
enum Regex {
    /// For each tape the symbols that it may have, of which none means any.
    Columns(Vec<&'static str>),
    Edge,
    Sequence(Vec<Regex>),
    Unary(char, Box<Regex>),
    Binary(char, Box<[Regex; 2]>),
    /// A tape spells one of these strings.
    Tier(usize, Vec<&'static str>),
}

fn alphabet(tapes: usize) -> &'static [Column] {
    if tapes == 2 { &PAIRS } else { &TRIPLES }
}

fn spaced(text: &str, between: &str) -> String {
    Vec::from_iter(text.chars().map(String::from)).join(between)
}

impl Regex {
    /// It matches one of the first seven columns at least.
    fn columns(random: &mut Gen, tapes: usize) -> Self {
        let like = alphabet(tapes)[below(random, 7)];
        let side = |tape: usize| match below(random, 6) {
            0 | 1 => "",
            2 if "ab".contains(&like[tape..=tape]) => "ab",
            _ => &like[tape..=tape],
        };
        Self::Columns((0..tapes).map(side).collect())
    }

    fn new(random: &mut Gen, tapes: usize, depth: usize) -> Self {
        let inner = |random: &mut Gen| Self::new(random, tapes, depth - 1);
        match below(random, if depth == 0 { 7 } else { 16 }) {
            0 => Self::Edge,
            1 if tapes > 2 => {
                let strings = ["", "a", "b", "ab", "aa"];
                Self::Tier(
                    below(random, tapes),
                    (0..2).map(|_| strings[below(random, 5)]).collect(),
                )
            }
            1..7 => Self::columns(random, tapes),
            7..10 => Self::Sequence((0..below(random, 3)).map(|_| inner(random)).collect()),
            10..13 => Self::Unary(
                *random.choose(&['*', '+', '(', '\\', '~', '$']).unwrap(),
                inner(random).into(),
            ),
            _ => Self::Binary(
                *random.choose(&['|', '|', '&', '-', '/']).unwrap(),
                [inner(random), inner(random)].into(),
            ),
        }
    }

    fn text(&self) -> String {
        let side = |side: &&str| if *side == "ab" { "AB".to_string() } else { side.to_string() };
        match self {
            Self::Columns(sides) if sides.concat().is_empty() => "?".into(),
            Self::Columns(sides) if sides.len() == 2 => {
                format!("{}:{}", side(&sides[0]), side(&sides[1]))
            }
            Self::Columns(sides) => {
                let given = sides.iter().zip(TAPES).filter(|it| !it.0.is_empty());
                format!(
                    "<{}>",
                    Vec::from_iter(given.map(|(own, tape)| format!("{tape}={}", side(own))))
                        .join(" ")
                )
            }
            Self::Edge => ".#.".into(),
            Self::Sequence(parts) => {
                format!("[ {} ]", Vec::from_iter(parts.iter().map(Self::text)).join(" "))
            }
            Self::Unary('(', inner) => format!("( {} )", inner.text()),
            Self::Unary(suffix @ ('*' | '+'), inner) => format!("[ {} ]{suffix}", inner.text()),
            Self::Unary(prefix, inner) => format!("[ {prefix}[ {} ] ]", inner.text()),
            Self::Binary(operator, both) => {
                format!("[ {} {operator} {} ]", both[0].text(), both[1].text())
            }
            Self::Tier(tape, strings) => {
                format!(
                    "{}[ {} ]",
                    TAPES[*tape],
                    Vec::from_iter(strings.iter().map(|it| spaced(it, " "))).join(" | ")
                )
            }
        }
    }

    fn matches(&self, string: &[Column]) -> bool {
        let cuts = || (0..=string.len()).map(|at| string.split_at(at));
        match self {
            Self::Columns(sides) => {
                matches!(string, [only] if sides.iter().zip(only.chars()).all(|(side, it)| side.is_empty() || side.contains(it)))
            }
            Self::Edge => matches!(string, [only] if only.starts_with('#')),
            Self::Sequence(parts) => Self::all_match(parts, string),
            Self::Unary('(' | '*', _) if string.is_empty() => true,
            Self::Unary('(', inner) => inner.matches(string),
            Self::Unary('*' | '+', inner) => {
                inner.matches(string)
                    || cuts()
                        .skip(1)
                        .any(|(first, rest)| inner.matches(first) && self.matches(rest))
            }
            Self::Unary('\\', inner) => string.len() == 1 && !inner.matches(string),
            Self::Unary('~', inner) => !inner.matches(string),
            Self::Unary(_, inner) => cuts().any(|(_, rest)| inner.begins(rest)),
            Self::Binary('|', both) => both[0].matches(string) || both[1].matches(string),
            Self::Binary('&', both) => both[0].matches(string) && both[1].matches(string),
            Self::Binary('-', both) => both[0].matches(string) && !both[1].matches(string),
            Self::Binary(_, both) => Self::matches_ignoring(both, &mut Vec::new(), string),
            Self::Tier(tape, strings) => {
                let spelt = String::from_iter(string.iter().map(|column| &column[*tape..=*tape]));
                strings.contains(&&*spelt.replace('0', ""))
            }
        }
    }

    fn all_match(parts: &[Self], string: &[Column]) -> bool {
        let Some((first, rest)) = parts.split_first() else { return string.is_empty() };
        (0..=string.len())
            .any(|at| first.matches(&string[..at]) && Self::all_match(rest, &string[at..]))
    }

    fn matches_ignoring(both: &[Self; 2], kept: &mut Vec<Column>, rest: &[Column]) -> bool {
        let Some(&first) = rest.first() else { return both[0].matches(kept) };
        kept.push(first);
        let matches_with_it = Self::matches_ignoring(both, kept, &rest[1..]);
        kept.pop();
        matches_with_it
            || (1..=rest.len()).any(|at| {
                both[1].matches(&rest[..at]) && Self::matches_ignoring(both, kept, &rest[at..])
            })
    }

    fn begins(&self, string: &[Column]) -> bool {
        (0..=string.len()).any(|at| self.matches(&string[..at]))
    }
}

#[derive(Clone, Debug)]
struct Rule {
    /// One column, or several for a rule with a double arrow.
    centre: Vec<Column>,
    arrow: &'static str,
    contexts: Vec<[Regex; 2]>,
    exceptions: Vec<[Regex; 2]>,
}

impl Rule {
    fn holds_between(&self, before: &[Column], after: &[Column]) -> bool {
        let holds = |[left, right]: &[Regex; 2]| {
            right.begins(after) && (0..=before.len()).any(|at| left.matches(&before[at..]))
        };
        self.contexts.iter().any(holds) && !self.exceptions.iter().any(holds)
    }
}

/// Whether a string has the lexical side of a centre, column by column, but for insertions that it leaves out.
fn is_alike(string: &[Column], centre: &[Column]) -> bool {
    let lexical = |column: Column| &column[..column.len() - 1];
    let Some((&first, rest)) = centre.split_first() else { return string.is_empty() };
    string
        .first()
        .is_some_and(|&own| lexical(own) == lexical(first) && is_alike(&string[1..], rest))
        || lexical(first).chars().all(|it| it == '0') && is_alike(string, rest)
}

#[derive(Clone, Debug)]
pub struct TwoLevel<const K: usize>(Vec<Rule>);

impl<const K: usize> Arbitrary for TwoLevel<K> {
    fn arbitrary(random: &mut Gen) -> Self {
        let contexts = |random: &mut Gen, count: usize| {
            Vec::from_iter((0..count).map(|_| [2, 2].map(|depth| Regex::new(random, K, depth))))
        };
        let rule = |_| {
            let is_double = below(random, 5) == 0;
            let arrows =
                if is_double { ["==>", "<==", "<==>", "/<=="] } else { ["=>", "<=", "<=>", "/<="] };
            let centre = (0..1 + usize::from(is_double))
                .map(|_| alphabet(K)[below(random, 5) + 2])
                .collect();
            let (arrow, counts) =
                (arrows[below(random, 4)], [1 + below(random, 2), below(random, 4) / 3]);
            let [contexts, exceptions] = counts.map(|count| contexts(random, count));
            Rule { centre, arrow, contexts, exceptions }
        };
        Self((0..4).map(rule).collect())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let rules = self.0.clone();
        Box::new((0..rules.len()).map(move |at| Self([&rules[..at], &rules[at + 1..]].concat())))
    }
}

impl<const K: usize> TwoLevel<K> {
    pub fn text(&self) -> String {
        let column = |column: &Column| {
            Regex::Columns((0..K).map(|tape| &column[tape..=tape]).collect()).text()
        };
        let columns = |all: &[Column]| {
            Vec::from_iter(all.iter().filter(|&&it| it != "zz").map(column)).join(" ")
        };
        let contexts = |all: &[[Regex; 2]]| {
            String::from_iter(
                all.iter().map(|[left, right]| format!("  {} _ {} ;\n", left.text(), right.text())),
            )
        };
        let tapes = if K == 2 { "" } else { "Tapes x y s ;\n" };
        let mut text =
            format!("{tapes}Alphabet {} ;\nSets AB = a b ;\nRules\n", columns(alphabet(K)));
        for (number, rule) in self.0.iter().enumerate() {
            let centre = columns(&rule.centre);
            let centre = if rule.centre.len() > 1 { format!("<[ {centre} ]>") } else { centre };
            let except = if rule.exceptions.is_empty() { "" } else { "except\n" };
            let [own, exceptions] = [&rule.contexts, &rule.exceptions].map(|it| contexts(it));
            text += &format!("\"{number}\" {centre} {}\n{own}{except}{exceptions}", rule.arrow);
        }
        text
    }

    /// Koskenniemi's definitions. A pair that several rules restrict may stand in the contexts of any.
    pub fn accepts(&self, string: &[Column]) -> bool {
        let word = [&[&"###"[..K]], string, &[&"###"[..K]]].concat();
        let obeys = |rule: &Rule, start: usize, end: usize| {
            let (part, holds) =
                (&word[start..end], |it: &Rule| it.holds_between(&word[..start], &word[end..]));
            let restricts_too = |other: &&Rule| other.arrow.ends_with('>') && other.centre == part;
            match part == rule.centre {
                true if rule.arrow.starts_with('/') => !holds(rule),
                true if !rule.arrow.ends_with('>') => true,
                true if part.len() > 1 => holds(rule),
                true => self.0.iter().filter(restricts_too).any(holds),
                false => {
                    !(rule.arrow.starts_with('<') && is_alike(part, &rule.centre) && holds(rule))
                }
            }
        };
        let parts = || {
            (0..=word.len())
                .flat_map(|start| (start..=word.len().min(start + 2)).map(move |end| (start, end)))
        };
        self.0.iter().all(|rule| parts().all(|(start, end)| obeys(rule, start, end)))
    }

    /// All strings of up to so many columns.
    pub fn strings(length: usize) -> Vec<Vec<Column>> {
        let mut all = vec![Vec::new()];
        for at in 0.. {
            let Some(string) = all.get(at).filter(|it| it.len() < length).cloned() else { break };
            all.extend(alphabet(K).iter().map(|&column| [&string[..], &[column]].concat()));
        }
        all
    }
}

/// A string as `pair-test` takes it.
pub fn typed(string: &[Column]) -> String {
    Vec::from_iter(string.iter().map(|column| spaced(column, ":"))).join(" ")
}

/// What a string has on one tape.
pub fn on_tape(string: &[Column], tape: usize) -> String {
    String::from_iter(string.iter().map(|column| &column[tape..=tape])).replace('0', "")
}

/// The machine of an expression, which keeps its flag diacritics.
pub fn with_flags(expression: &str) -> Wmta<Tropical> {
    let mut grammar = Grammar::new::<Tropical>(Options::new());
    grammar.run(expression).and_then(|()| grammar.machine()).unwrap()
}
