//! The names of the commands of foma and HFST.

use wmta_algorithms::decide::Property;

use super::inspect::Test;
use super::keyword;
use super::output::{Listing, Output};
use super::substitute::Substitution;
use crate::Dialect;
use crate::algebra::Extract;
use crate::network::Side::{self, Lower, Upper};
use crate::syntax::{Binary, FileKind, Unary};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Command {
    Source,
    ReadLexicon,
    Read(FileKind),
    Load,
    LoadDefinitions,
    Write(Output),
    System,
    Quit,
    Set,
    Push,
    Pop,
    Clear,
    Turn,
    Rotate,
    Undefine,
    Name,
    /// On the two top machines, or if it is associative on all.
    Combine(Binary),
    Change(&'static Unary),
    Extract(Extract),
    Sequentialize,
    EliminateFlag,
    TwoSidedFlags,
    Substitute(Substitution),
    CompileReplace(Side),
    /// The union of the symbols, or of the label pairs.
    Alphabet {
        of_pairs: bool,
    },
    List,
    Unlist,
    /// Every machine is minimal already.
    Nothing,
    Echo,
    /// With the side of the input.
    Apply(Side),
    Print(Listing),
    Test(Test),
    /// It only prints, so a note says that it was left out.
    NotPrinted,
    Refused,
}

/// Each name that begins another comes after it. A word in brackets may be left out.
const COMMANDS: &[(&str, Command)] = &[
    ("source", Command::Source),
    ("(read) lexc", Command::ReadLexicon),
    ("read att", Command::Read(FileKind::Att)),
    ("read text", Command::Read(FileKind::text(true))),
    ("read spaced-text", Command::Read(FileKind::spaced_text(true))),
    ("read prolog", Command::Read(FileKind::Prolog)),
    ("rpl", Command::Read(FileKind::Prolog)),
    ("read cmatrix", Command::NotPrinted),
    ("load defined", Command::LoadDefinitions),
    ("loadd", Command::LoadDefinitions),
    ("load (stack)", Command::Load),
    ("save defined", Command::Write(Output::Definitions)),
    ("saved", Command::Write(Output::Definitions)),
    ("save stack", Command::Write(Output::Stack)),
    ("ss", Command::Write(Output::Stack)),
    ("write att", Command::Write(Output::Att)),
    ("write prolog", Command::Write(Output::Prolog)),
    ("wpl", Command::Write(Output::Prolog)),
    ("system", Command::System),
    ("quit", Command::Quit),
    ("exit", Command::Quit),
    ("bye", Command::Quit),
    ("au revoir", Command::Quit),
    ("hyvästi", Command::Quit),
    ("list", Command::List),
    ("unlist", Command::Unlist),
    ("set", Command::Set),
    ("push (defined)", Command::Push),
    ("pop (stack)", Command::Pop),
    ("clear (stack)", Command::Clear),
    ("turn (stack)", Command::Turn),
    ("rotate (stack)", Command::Rotate),
    ("undefine", Command::Undefine),
    ("name (net)", Command::Name),
    ("compose (net)", Command::Combine(Binary::Compose)),
    ("concatenate (net)", Command::Combine(Binary::Concat)),
    ("union (net)", Command::Combine(Binary::Union)),
    ("disjunct (net)", Command::Combine(Binary::Union)),
    ("intersect (net)", Command::Combine(Binary::Intersect)),
    ("conjunct (net)", Command::Combine(Binary::Intersect)),
    ("minus (net)", Command::Combine(Binary::Subtract)),
    ("crossproduct (net)", Command::Combine(Binary::Cross)),
    ("ignore (net)", Command::Combine(Binary::Ignore)),
    ("shuffle (net)", Command::Combine(Binary::Shuffle)),
    ("invert (net)", Command::Change(&Unary::Invert)),
    ("reverse (net)", Command::Change(&Unary::Reverse)),
    ("negate (net)", Command::Change(&Unary::Complement)),
    ("upper-side (net)", Command::Change(&Unary::Side(Upper))),
    ("lower-side (net)", Command::Change(&Unary::Side(Lower))),
    ("zero-plus (net)", Command::Change(&Unary::Repeat(0, None))),
    ("one-plus (net)", Command::Change(&Unary::Repeat(1, None))),
    ("eliminate flags", Command::Change(&Unary::EliminateFlags)),
    ("eliminate flag", Command::EliminateFlag),
    ("twosided flag-diacritics", Command::TwoSidedFlags),
    ("tfd", Command::TwoSidedFlags),
    ("substitute symbol", Command::Substitute(Substitution::Symbol)),
    ("substitute defined", Command::Substitute(Substitution::Defined)),
    ("substitute label", Command::Substitute(Substitution::Label)),
    ("compile-replace upper", Command::CompileReplace(Upper)),
    ("compile-replace lower", Command::CompileReplace(Lower)),
    ("sigma net", Command::Alphabet { of_pairs: false }),
    ("label net", Command::Alphabet { of_pairs: true }),
    ("complete (net)", Command::Nothing),
    ("minimize (net)", Command::Nothing),
    ("determinize (net)", Command::Nothing),
    ("prune (net)", Command::Nothing),
    ("sort (net) (in) (out)", Command::Nothing),
    ("compact sigma", Command::Nothing),
    ("echo", Command::Echo),
    ("(apply) down", Command::Apply(Upper)),
    ("(apply) up", Command::Apply(Lower)),
    ("(apply) med", Command::NotPrinted),
    ("(print) words", Command::Print(Listing::Pairs)),
    ("(print) pairs", Command::Print(Listing::Pairs)),
    ("(print) upper-words", Command::Print(Listing::Words(Upper))),
    ("(print) lower-words", Command::Print(Listing::Words(Lower))),
    ("pss", Command::Print(Listing::Shortest)),
    ("(print) shortest-string", Command::Print(Listing::Shortest)),
    ("(print) size", Command::Print(Listing::Size)),
    ("(print) sigma", Command::Print(Listing::Symbols)),
    ("print defined", Command::Print(Listing::Definitions)),
    ("(print) random-words", Command::NotPrinted),
    ("(print) random-pairs", Command::NotPrinted),
    ("(print) random-upper", Command::NotPrinted),
    ("(print) random-lower", Command::NotPrinted),
    ("print", Command::NotPrinted),
    ("net", Command::NotPrinted),
    ("view (net)", Command::NotPrinted),
    ("show", Command::NotPrinted),
    ("help", Command::NotPrinted),
    ("apropos", Command::NotPrinted),
    ("test null", Command::Test(Test::Null)),
    ("test non-null", Command::Test(Test::NonNull)),
    ("test equivalent", Command::Test(Test::Equivalent)),
    ("test identity", Command::Test(Test::Identity)),
    ("test functional", Command::Test(Test::Has(Property::Functional))),
    ("test unambiguous", Command::Test(Test::Has(Property::Unambiguous))),
    // foma asks this of the machine as it stands, and not of its relation.
    ("test sequential", Command::Test(Test::Has(Property::Deterministic))),
    ("test upper-universal", Command::Test(Test::Universal(Upper))),
    ("test lower-universal", Command::Test(Test::Universal(Lower))),
    ("tnu", Command::Test(Test::Null)),
    ("tnn", Command::Test(Test::NonNull)),
    ("tuu", Command::Test(Test::Universal(Upper))),
    ("tlu", Command::Test(Test::Universal(Lower))),
    ("test", Command::NotPrinted),
    ("close sigma", Command::Refused),
    ("letter machine", Command::Refused),
    ("byte machine", Command::Refused),
    ("substring (net)", Command::Refused),
    ("factorize", Command::Refused),
    ("sequentialize", Command::Sequentialize),
    ("extract ambiguous", Command::Extract(Extract::Ambiguous)),
    ("extract unambiguous", Command::Extract(Extract::Unambiguous)),
    ("extract", Command::Refused),
    ("ambiguous upper", Command::Extract(Extract::AmbiguousInputs)),
    ("assert-stack", Command::NotPrinted),
];

/// Names that only foma has. Several are common words, so elsewhere they count only where nothing else can stand.
const FOMAS: &[(&str, Command)] = &[
    ("ratt", Command::Read(FileKind::Att)),
    ("text", Command::Read(FileKind::text(true))),
    ("spaced-text", Command::Read(FileKind::spaced_text(true))),
    ("watt", Command::Write(Output::Att)),
    ("equ", Command::Test(Test::Equivalent)),
    ("tfu", Command::Test(Test::Has(Property::Functional))),
    ("tid", Command::Test(Test::Identity)),
    ("defined", Command::Print(Listing::Definitions)),
    ("tunam", Command::Test(Test::Has(Property::Unambiguous))),
    ("tseq", Command::Test(Test::Has(Property::Deterministic))),
    ("dot", Command::NotPrinted),
    ("shortest-string-size", Command::NotPrinted),
    ("export cmatrix", Command::NotPrinted),
    ("close", Command::Refused),
    ("ambiguous", Command::Extract(Extract::AmbiguousInputs)),
    ("examb", Command::Extract(Extract::Ambiguous)),
    ("exunamb", Command::Extract(Extract::Unambiguous)),
];

/// The same for HFST.
const HFSTS: &[(&str, Command)] = &[
    ("rt", Command::Read(FileKind::text(true))),
    ("rs", Command::Read(FileKind::spaced_text(true))),
    ("save", Command::Write(Output::Stack)),
    ("subtract (net)", Command::Combine(Binary::Subtract)),
    ("stop", Command::Quit),
    ("has", Command::Quit),
    ("näkemiin", Command::Quit),
    ("viszlát", Command::Quit),
    ("auf wiedersehen", Command::Quit),
    ("determinise (net)", Command::Nothing),
    ("minimise (net)", Command::Nothing),
    ("epsilon-remove (net)", Command::Nothing),
    ("cleanup (net)", Command::Nothing),
    ("lookup-optimize", Command::Nothing),
    ("remove-optimization", Command::Nothing),
    ("equivalent", Command::Test(Test::Equivalent)),
    ("te", Command::Test(Test::Equivalent)),
    ("ti", Command::Test(Test::Identity)),
    ("pdefined", Command::Print(Listing::Definitions)),
    ("write", Command::NotPrinted),
    ("inspect (net)", Command::NotPrinted),
    ("shortest-string-size", Command::NotPrinted),
    ("longest-string", Command::NotPrinted),
    ("longest-string-size", Command::NotPrinted),
    ("wdot", Command::NotPrinted),
    ("dot", Command::NotPrinted),
    ("pls", Command::NotPrinted),
    ("plz", Command::NotPrinted),
    ("pname", Command::NotPrinted),
    ("stack", Command::NotPrinted),
    ("labels", Command::NotPrinted),
    ("assert", Command::NotPrinted),
];

/// The words that foma lets one cut short, each with the number of letters that it needs.
const ABBREVIATED: &[(&str, usize)] = &[
    ("read", 2),
    ("write", 2),
    ("net", 2),
    ("name", 2),
    ("sort", 2),
    ("compact", 5),
    ("sigma", 3),
    ("size", 3),
    ("upper-words", 3),
    ("lower-words", 3),
    ("apropos", 3),
    ("define", 2),
    ("regex", 2),
    ("source", 3),
    ("push", 2),
    ("pop", 2),
    ("turn", 2),
    ("rotate", 3),
    ("undefine", 3),
    ("compose", 5),
    ("concatenate", 4),
    ("union", 3),
    ("disjunct", 2),
    ("intersect", 3),
    ("conjunct", 4),
    ("minus", 4),
    ("crossproduct", 5),
    ("ignore", 5),
    ("shuffle", 3),
    ("invert", 3),
    ("reverse", 3),
    ("negate", 3),
    ("zero-plus", 2),
    ("one-plus", 2),
    ("minimize", 3),
    ("determinize", 3),
    ("prune", 3),
    ("complete", 5),
    ("substitute", 3),
    ("symbol", 3),
    ("defined", 3),
    ("factorize", 3),
    ("sequentialize", 3),
    ("eliminate", 4),
    ("print", 2),
    ("stack", 2),
    ("clear", 2),
    ("load", 3),
];

/// Whether a word is a keyword, or in foma's dialect its abbreviation.
pub(super) fn stands_for(word: &str, whole: &str, is_foma: bool) -> bool {
    let is_enough = |&(name, least): &(&str, usize)| name == whole && word.len() >= least;
    word == whole || is_foma && whole.starts_with(word) && ABBREVIATED.iter().any(is_enough)
}

impl Command {
    /// The command with which a text begins, its length, and its argument.
    pub fn parse(text: &str, dialect: Dialect) -> Option<(Self, usize, &str)> {
        let own = match dialect {
            Dialect::Wmta => &[],
            Dialect::Foma => FOMAS,
            Dialect::Hfst => HFSTS,
        };
        Self::among(&[COMMANDS, own], text, dialect == Dialect::Foma)
    }

    /// The same for a text that can be nothing but a command, and so may have the name of either tool.
    pub fn parse_statement(text: &str, dialect: Dialect) -> Option<(Self, usize, &str)> {
        Self::parse(text, dialect).or_else(|| {
            Self::among(&[FOMAS, HFSTS], text, false).filter(|_| dialect == Dialect::Wmta)
        })
    }

    fn among<'t>(
        tables: &[&[(&str, Self)]],
        text: &'t str,
        is_foma: bool,
    ) -> Option<(Self, usize, &'t str)> {
        let line = text.lines().next()?;
        let after = |name: &str| {
            name.split(' ').try_fold(line, |rest, wanted| match keyword(rest.trim_start()) {
                (word, rest) if stands_for(word, wanted.trim_matches(['(', ')']), is_foma) => {
                    Some(rest)
                }
                _ => wanted.starts_with('(').then_some(rest),
            })
        };
        let (command, rest) = tables
            .iter()
            .copied()
            .flatten()
            .find_map(|&(name, command)| Some((command, after(name)?)))?;
        if !rest.is_empty() && !rest.starts_with([' ', '\t', ';', '\r', '>', '<']) {
            return None;
        }
        if command == Self::List {
            // It alone ends with a semicolon, wherever that is.
            let members = text[line.len() - rest.len()..].split_once(';')?.0;
            return Some((command, line.len() - rest.len() + members.len(), members.trim()));
        }
        let is_comment = |(at, _): &(usize, &str)| rest[..*at].ends_with([' ', '\t']);
        let end = match command {
            Self::Echo | Self::Apply(_) | Self::System => None,
            _ => rest
                .match_indices(['#', '!'])
                .find(is_comment)
                .map(|it| it.0)
                .into_iter()
                .chain(rest.find(';'))
                .min(),
        };
        let argument = &rest[..end.unwrap_or(rest.len())];
        Some((command, line.len() - rest.len() + argument.trim_end().len(), argument.trim()))
    }

    pub fn takes_argument(self) -> bool {
        use Command::*;
        !matches!(
            self,
            Quit | Pop
                | Clear
                | Turn
                | Rotate
                | Combine(_)
                | Change(_)
                | Extract(_)
                | Sequentialize
                | TwoSidedFlags
                | CompileReplace(_)
                | Alphabet { .. }
                | Nothing
                | Test(_)
        )
    }
}
