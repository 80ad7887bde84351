//! Two-level rules in the notation of `hfst-twolc`, on two tapes or on any number with names.

mod alphabet;
mod expressions;
mod lexer;
mod lower;
mod names;
mod parser;
mod rules;
mod tree;

use std::path::Path;
use std::sync::Arc;

use wmta_algorithms::two_level::RuleSet;
use wmta_core::{Note, NoteKind, Result};

pub use crate::two_level::{analyser, intersected, machine, of_machines, to_machines};

use crate::algebra::Symbols;
use crate::grammar::with_deep_stack;
use crate::syntax::{Sources, Span};
use crate::two_level::{self, Terms};
use crate::{Dialect, Options};
use lower::Lowering;
use names::Names;

/// Brackets and operators nest at most this deep, and with those of definitions twice as deep.
const MAX_NESTING: usize = 100;
const NEEDS_A_TAPE: &str =
    "on more than two tapes, say which is meant, as in <tape=symbol> or tape[symbols]";

fn too_deep() -> String {
    format!("brackets, operators and definitions nest more than {MAX_NESTING} deep")
}

/// Whether a file has two-level rules, by its name or by its text.
#[doc(hidden)]
pub fn is_in(path: &Path, text: &str) -> bool {
    ["twol", "twolc"].contains(&&*wmta_core::formats::extension(path))
        || parser::is_twolc(text) && !crate::lexc::is_lexicon(path, text)
}

/// Compiles a file of two-level rules, on every core. The notes tell of conflicts between rules, and of what is doubtful.
///
/// Of the options, the limits, the composing of accents, [`resolve`](Options::resolve) and
/// [`conflicts`](Options::conflicts) count.
///
/// # Errors
/// One whose text gives the line and a caret; or if a rule outgrows the limits.
///
/// # Examples
/// ```
/// use wmta_grammar::{Options, twolc};
///
/// let source = r#"Alphabet a i s t ; Rules "hiss" t:s <=> _ i ; except s _ ;"#;
/// let (rules, notes) = twolc::compile(source, &Options::new())?;
/// assert!(notes.is_empty() && rules.test("a t:s i s t i")?.rejections.is_empty());
/// assert_eq!(rules.test("a t i")?.to_string(), "\"hiss\" rejects at pair 3: a t [i]\n");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn compile(text: &str, options: &Options) -> Result<(RuleSet, Vec<Note>)> {
    let mut sources = Sources::default();
    let whole = sources.add(text, "", Path::new(""), None);
    let rules = with_deep_stack(|| compile_in(&mut sources, whole, options))?;
    Ok((rules, sources.take_notes()))
}

pub(crate) fn compile_in(sources: &mut Sources, whole: Span, options: &Options) -> Result<RuleSet> {
    let symbols = Symbols::new(options.normalize && options.dialect == Dialect::Wmta, false);
    let file = &parser::parse(sources, whole, &symbols)?;
    let names = &Names::new(file, sources)?;
    let assignments = file.rules.iter().map(|rule| names.assignments(&rule.variables, sources));
    let assignments = assignments.collect::<Result<Vec<_>>>()?;
    let (letters, diacritics) = alphabet::collect(file, names, &assignments, sources)?;
    let (letters, diacritics) = (Arc::new(letters), &diacritics);

    let (terms, (mentioned, definitions, depth)) = (Terms::new(&letters), Default::default());
    let mut lowering = Lowering {
        file,
        names,
        letters: &letters,
        diacritics,
        sources,
        terms,
        mentioned,
        definitions,
        depth,
        budget: two_level::bounds(options.limits).budget,
    };
    let mut cases = Vec::new();
    for (place, (rule, assignments)) in file.rules.iter().zip(&assignments).enumerate() {
        for assignment in assignments {
            cases.push(lowering.case(rule, place, assignment)?);
        }
    }
    let (terms, rule_names) =
        (lowering.terms, Vec::from_iter(file.rules.iter().map(|it| &*it.name)));
    let (rules, conflicts) = two_level::compile(terms, &cases, &rule_names, options)
        .or_else(|(rule, error)| sources.placed(file.rules[rule].span, Err(error)))?;
    for (rule, fact, advice) in conflicts {
        match options.lists_conflicts {
            true => sources
                .tell(file.rules[rule].span, Note::new(NoteKind::Ambiguous, fact).advising(advice)),
            false => sources.warn_with(file.rules[rule].span, NoteKind::Ambiguous, fact, advice),
        }
    }
    Ok(RuleSet::new(letters, rules))
}
