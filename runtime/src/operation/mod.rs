//! An operation with its options, as plain data.

mod batch;
mod batches;
mod bytes;
mod emptiness;
mod flookup;
mod joining;
mod learning;
mod lookup;
mod meetings;
mod names;
mod operands;
mod options;
mod outputs;
mod prepared;
mod rewriting;
mod searching;
mod stages;
mod table;
mod training;
mod two_level;

use serde::{Deserialize, Serialize};
use wmta_core::formats::SemiringName;
use wmta_core::{Note, NoteKind, Result, Tokens};

pub use batch::Batch;
pub use lookup::Lookup;
pub use options::{
    ApplyOptions, AutoIntersectMethod, AutoIntersectOptions, BestOptions, ComposeIntersectOptions,
    ComposeOptions, CrossMethod, IntersectMethod, IntersectOptions, JoinOptions, MapOptions,
    NgramOptions, PushLabelsOptions, ReplaceOptions, RewriteOptions, SampleOptions,
    SequentialOptions, SpecialSymbols, TestOptions, TotalOptions, TrainOptions, TupleOptions,
};
pub use training::Training;

use crate::answer::Answer;
use crate::context::{Context, Statistics};
use crate::machine::Machine;
use crate::operand::Operand;
use crate::weight::BuiltIn;
use operands::{Arity, Operands};

/// An operation with its options. It is plain data, which serde reads and writes. Tapes count from 0.
///
/// # Examples
/// ```
/// use wmta_runtime::{Context, Listing, Machine, Operation};
///
/// let operation: Operation = serde_json::from_str(r#"{"Best": {"count": 2}}"#).unwrap();
/// let context = &mut Context::new();
/// let word = Machine::compile("{cat}", Default::default(), context)?;
/// let edits = Machine::compile("[? | a:u::1 | t:0::3]*", Default::default(), context)?;
/// let best: Listing = operation.run(&[&word, &edits], context)?.try_into()?;
/// assert_eq!(best[1].to_string(), "⟨cat, cut⟩ 1");
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Operation {
    /// The [composition](wmta_algorithms::compose::compose) of two or more machines.
    Compose(ComposeOptions),
    /// The first machine [composed with the intersection](wmta_algorithms::two_level::compose_intersect) of the
    /// others, which are [compiled rules](crate::Rules::of_machines); or with [rules](Self::run_on) as one operand.
    ComposeIntersect(ComposeIntersectOptions),
    /// Which of such rules [reject a string of pairs](crate::Rules::test).
    PairTest(String),
    /// Every tuple of one machine [paired](wmta_algorithms::cross) with every tuple of another.
    Cross(CrossMethod),
    /// These tapes, in this order and with repeats.
    Project(Vec<usize>),
    /// All tapes but these.
    ProjectAway(Vec<usize>),
    /// The tuples in which [two tapes agree](wmta_algorithms::auto_intersect).
    AutoIntersect(AutoIntersectOptions),
    /// The tuples of two machines that [agree on some tapes](wmta_algorithms::intersect), paired.
    Intersect(IntersectOptions),
    /// The [join](wmta_algorithms::join) of any machines on any tapes.
    Join(JoinOptions),
    /// The tuples of all operands. The weights of a shared tuple add up. Here and in a concatenation, an operand
    /// of one tape beside wider ones has its string on every tape.
    Union,
    /// A tuple of each operand in turn, joined tape by tape.
    Concat,
    /// Any number of a machine's tuples in a row.
    Closure,
    /// One or more of them.
    ClosurePlus,
    /// At least so many of them, and [at most so many](wmta_algorithms::rational::repeat).
    Repeat(usize, Option<usize>),
    /// The [rewrite rule](wmta_algorithms::rewrite::cdrewrite) of a change, a left and a right context, and
    /// perhaps an alphabet's closure.
    Cdrewrite(RewriteOptions),
    /// Every string read backwards.
    Reverse,
    /// The tuples of one machine that [another lacks](wmta_algorithms::difference).
    Difference,
    /// All tuples that a machine [does not hold](wmta_algorithms::complement).
    Complement,
    /// The first machine with some symbols [replaced](wmta_algorithms::replace) by the others.
    Replace(ReplaceOptions),
    /// The same states and arcs with [other weights or symbols](wmta_algorithms::map).
    Map(MapOptions),
    /// The machine as it is, for a front end that only reads and writes it.
    Identity,
    /// The machine without the states that lie on no path.
    Trim,
    /// An equivalent machine [without ε-arcs](wmta_algorithms::optimize::remove_epsilons).
    RemoveEpsilons,
    /// An equivalent [deterministic](wmta_algorithms::optimize::determinize) machine.
    Determinize,
    /// The equivalent deterministic machine with the [fewest states](wmta_algorithms::optimize::minimize).
    Minimize,
    /// An equivalent machine that is [deterministic on some tapes](wmta_algorithms::sequential::determinize).
    DeterminizeOn(SequentialOptions),
    /// Such a machine with the [fewest states](wmta_algorithms::sequential::minimize).
    MinimizeOn(SequentialOptions),
    /// An equivalent machine with [one path for each input](wmta_algorithms::sequential::disambiguate) on these tapes, or
    /// with none for each string of labels.
    Disambiguate(Vec<usize>),
    /// An equivalent machine whose outputs are [written early](wmta_algorithms::sequential::push_labels_to_start), or late.
    PushLabels(PushLabelsOptions),
    /// An equivalent machine whose weights are [paid early](wmta_algorithms::optimize::push_to_start).
    PushToStart,
    /// An equivalent machine whose weights are paid late.
    PushToEnd,
    /// An equivalent machine whose tapes [advance together](wmta_algorithms::optimize::synchronize).
    Synchronize,
    /// An equivalent machine that is [as small as is safe](wmta_algorithms::optimize::optimize).
    Optimize,
    /// An equivalent machine [without flag diacritics](wmta_algorithms::flags::eliminate_flags) or failure arcs.
    EliminateFlags,
    /// The tuples of an open machine that have only symbols which it knows, and these.
    Close(Vec<String>),
    /// The same paths in another semiring. Tropical and log weights are the same numbers, and the
    /// negative logarithms of the others. Only boolean weights become natural ones.
    ToSemiring(#[serde(with = "names::semiring")] SemiringName),
    /// The same machine with these [tokenizations](Tokens), one for all tapes or one for each. A tape that
    /// is to hold bytes has each of its symbols spelt out in them, but for names in square brackets.
    WithTokens(#[serde(with = "names::tokens")] Vec<Tokens>),
    /// Whether two machines are [equivalent](wmta_algorithms::equivalent).
    ///
    /// Weights may differ by rounding, in single precision if a machine was read from such a file.
    Equivalent,
    /// The same with weights that may differ by this [share](wmta_algorithms::Tolerance::Relative).
    EquivalentWithin(f64),
    /// Whether a machine has a [property](wmta_algorithms::decide::Property).
    Test(TestOptions),
    /// Each distinct tuple once, best first.
    Tuples,
    /// Those with at most this many symbols on each tape.
    TuplesUpTo(usize),
    /// The best tuples of a machine, or of the composition or the join of several, built as far as is needed.
    Best(BestOptions),
    /// The ⊕ of all paths of a machine, or of the composition or the join of several.
    Total(TotalOptions),
    /// The [derivatives](wmta_algorithms::join::Join::gradients) of that total by each cost of each operand.
    Gradients(TotalOptions),
    /// The best outputs for a text on each input tape.
    Apply(ApplyOptions, Vec<String>),
    /// The same states and arcs in the real semiring, each with its [expected count](wmta_algorithms::learn::posteriors).
    Posteriors,
    /// The arcs of the paths that are [within this cost of the best](wmta_algorithms::learn::prune).
    Prune(f64),
    /// An n-gram model [without some n-grams](wmta_algorithms::ngram::prune), by this
    /// [threshold](wmta_algorithms::ngram::Pruning::of_threshold).
    PruneNgrams(f64),
    /// The tuples of [random paths](wmta_algorithms::learn::sample). Truth values and counts are taken as real weights.
    Sample(SampleOptions),
}

impl Operation {
    /// Runs it. The context gains its notes, such as the reason for an empty result.
    ///
    /// # Errors
    /// If the operands are too few or too many, or of different semirings; if a result is not
    /// proved exact and that was not allowed; and as for the algorithm.
    pub fn run(&self, operands: &[&Machine], context: &mut Context) -> Result<Answer> {
        context.statistics = Statistics::default();
        let (declaration, limits) = (self.declaration(context), context.limits);
        operands::check(operands, declaration.arity)?;
        let must_change = |it: &Machine| !declaration.takes(it);
        if operands.iter().any(|it| must_change(it)) {
            let plain = operands
                .iter()
                .map(|&it| if must_change(it) { it.plain(limits) } else { Ok(it.clone()) });
            let plain = plain.collect::<Result<Vec<_>>>()?;
            for (model, own) in operands.iter().zip(&plain) {
                if model.has_failure_arcs() && !own.has_failure_arcs() {
                    context.note(note_on_spelling_out(model, own.arc_count()));
                }
            }
            return self.run(&Vec::from_iter(&plain), context);
        }
        if let Some(widened) = declaration.meets.widened(operands, context)? {
            return self.run(&Vec::from_iter(&widened), context);
        }
        let meetings = declaration.meets.tapes(operands)?;
        if let Some(agreed) = bytes::agreed(operands, &meetings, limits)? {
            return self.run(&Vec::from_iter(&agreed), context);
        }
        meetings::notes_on_columns(operands, &meetings)
            .into_iter()
            .for_each(|note| context.note(note));
        (declaration.run)(operands, context)
    }

    /// [`run`](Self::run) where operands may be two-level rules or scores. A composition, a join and a search build only
    /// the part of them that they reach. Any other operation takes the whole.
    ///
    /// # Errors
    /// As for [`run`](Self::run) and [`Rules::machine`](crate::Rules::machine).
    pub fn run_on(&self, operands: &[Operand], context: &mut Context) -> Result<Answer> {
        if let (Self::Apply(options, texts), [Operand::Rules(rules)]) = (self, operands) {
            return Lookup::of_rules(None, rules, false, options, context)?
                .apply(texts, context)
                .map(Answer::Tuples);
        }
        if !matches!(self, Self::ComposeIntersect(_)) {
            Operand::check_flags(operands)?;
        }
        let declaration = self.declaration(context);
        let machines = Operand::machines(
            operands,
            declaration.takes_rules && declaration.takes_flags,
            context,
        )?;
        self.run(&Vec::from_iter(&machines), context)
    }

    /// How many operands it takes, or `None` if there may be any more.
    #[doc(hidden)]
    pub fn operand_count(&self) -> Option<usize> {
        let arity = self.declaration(&Context::new()).arity;
        if let Arity::Just(count) = arity { Some(count) } else { None }
    }
}

fn note_on_spelling_out(model: &Machine, arcs: usize) -> Note {
    let fact = format!(
        "its failure arcs are spelt out, which makes {arcs} arcs of {}; the result is no model, and scores no other word as <unk>",
        model.arc_count()
    );
    Note::new(NoteKind::Flags, fact).about(model.name().unwrap_or("an operand"))
}

/// Why a machine has no tuple.
pub(crate) fn note_on_empty<W: BuiltIn>(machine: &Machine) -> Result<Note> {
    Ok(emptiness::note(&Operands::<W>::new(&[machine])?, &[]))
}
