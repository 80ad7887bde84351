//! The options of the operations that have several.

use serde::{Deserialize, Serialize};
use wmta_algorithms::compose::{Filter, Matcher, StateTable, Strategy};
use wmta_algorithms::decide::Property;
use wmta_algorithms::join::Search;
use wmta_algorithms::rewrite::Direction;
use wmta_algorithms::sequential::Keep;
use wmta_core::Tokens;
use wmta_core::formats::SemiringName;

use super::names;

/// Defines structs of options, each with public fields, their defaults, and a setter for each.
macro_rules! options {
    ($($(#[doc = $about:literal])* $name:ident {
        $($(#[doc = $doc:literal])* $(#[serde(with = $with:literal)])? $field:ident: $type:ty = $default:expr,)*
    })*) => {$(
        $(#[doc = $about])*
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        #[must_use]
        pub struct $name {
            $($(#[doc = $doc])* $(#[serde(with = $with)])? pub $field: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl $name {$(
            $(#[doc = $doc])*
            pub fn $field(mut self, $field: $type) -> Self {
                self.$field = $field;
                self
            }
        )*}
    )*};
}

options! {
    /// The special symbols, on the first tape of an operand. The first operand of a composition has none.
    SpecialSymbols {
        /// A failure arc: followed, consuming nothing, only when no arc matches.
        phi: Option<String> = None,
        /// Consumes a symbol that no other arc matches.
        rho: Option<String> = None,
        /// Consumes any symbol.
        sigma: Option<String> = None,
    }

    /// The options of a composition, as [`Composer`](wmta_algorithms::compose::Composer) has them.
    ComposeOptions {
        /// Whose arcs are scanned, and whose are looked up.
        #[serde(with = "names::strategy")]
        strategy: Strategy = Strategy::default(),
        /// How ε-moves are kept from being counted twice.
        #[serde(with = "names::filter")]
        filter: Filter = Filter::default(),
        /// How arcs are looked up.
        #[serde(with = "names::matcher")]
        matcher: Matcher = Matcher::default(),
        /// How the states of the result are numbered.
        #[serde(with = "names::state_table")]
        state_table: StateTable = StateTable::default(),
        /// Whether to remove dead ends, as is the default.
        trim: bool = true,
        /// Whether to keep each joined tape, once.
        keep_tapes: bool = false,
        /// The special symbols.
        special: SpecialSymbols = SpecialSymbols::default(),
    }

    /// The options of an auto-intersection.
    AutoIntersectOptions {
        /// The two tapes, by default the first two.
        on: (usize, usize) = (0, 1),
        /// The algorithm.
        method: AutoIntersectMethod = AutoIntersectMethod::Sound,
        /// Cuts the paths on which one tape runs more than this many symbols ahead of the other.
        max_delay: Option<usize> = None,
        /// Whether a result that is not proved exact gets a note, in place of an error.
        allow_partial: bool = false,
    }

    /// The options of an intersection.
    IntersectOptions {
        /// Pairs of a tape of each machine. With none, all tapes are joined in order.
        on: Vec<(usize, usize)> = Vec::new(),
        /// The algorithm.
        method: IntersectMethod = IntersectMethod::Auto,
        /// Cuts the paths on which one tape runs more than this many symbols ahead of the other.
        max_delay: Option<usize> = None,
        /// Whether a result that is not proved exact gets a note, in place of an error.
        allow_partial: bool = false,
    }

    /// The options of a [join](wmta_algorithms::join).
    JoinOptions {
        /// The [pattern](wmta_algorithms::join::Pattern), such as `x y, y z -> x z`.
        pattern: String = String::new(),
        /// Names, each with the text that it is fixed to.
        given: Vec<(String, String)> = Vec::new(),
        /// How those texts are cut, in place of their tapes' own tokenization: one for all, or one for each.
        #[serde(with = "names::tokens")]
        tokens: Vec<Tokens> = Vec::new(),
        /// The operator that finds the best tuples and the total, if the planner is not to choose.
        #[serde(with = "names::search")]
        search: Search = Search::default(),
        /// Cuts the paths on which one tape runs more than this many symbols ahead of another.
        max_delay: Option<usize> = None,
        /// Whether a result that is not proved exact gets a note, in place of an error.
        allow_partial: bool = false,
        /// The special symbols, on the first tape of every operand.
        special: SpecialSymbols = SpecialSymbols::default(),
        /// Makes the result a [lattice](wmta_algorithms::join::Join::lattice) of the paths within this cost of the best.
        beam: Option<f64> = None,
        /// Makes it one too, with only so many of the best states at each position.
        max_active: Option<usize> = None,
    }

    /// The options of a total.
    TotalOptions {
        /// The join of the operands, if they are not to be composed.
        join: Option<JoinOptions> = None,
        /// The special symbols.
        special: SpecialSymbols = SpecialSymbols::default(),
    }

    /// The options of a search for the best tuples.
    BestOptions {
        /// How many, by default one.
        count: usize = 1,
        /// Whether to rank paths, which is fast also where weights add, but can give a tuple twice.
        paths: bool = false,
        /// Makes the search inexact: it drops a path that costs this much more than its best rival.
        beam: Option<f64> = None,
        /// Makes it inexact too: it keeps only so many of the best states at each position.
        max_active: Option<usize> = None,
        /// The join of the operands, if they are not to be composed.
        join: Option<JoinOptions> = None,
        /// The special symbols.
        special: SpecialSymbols = SpecialSymbols::default(),
    }

    /// The options of a transduction.
    ApplyOptions {
        /// The input tapes, by default the first.
        inputs: Vec<usize> = vec![0],
        /// The output tapes. With none they are all the others, or if there are none the input tapes.
        outputs: Vec<usize> = Vec::new(),
        /// The most outputs for an input, by default ten.
        count: usize = 10,
        /// Whether it looks for one more, to tell of it in a note, as it does by default. A [`Batch`](crate::Batch) in
        /// flookup's style then prints all outputs, unless they are endless.
        tell_of_more: bool = true,
        /// Makes the search inexact: it drops a path that costs this much more than its best rival.
        beam: Option<f64> = None,
        /// Makes it inexact too: it keeps only so many of the best states at each position.
        max_active: Option<usize> = None,
        /// How the texts are cut, in place of their tapes' own tokenization: one for all, or one for each.
        #[serde(with = "names::tokens")]
        tokens: Vec<Tokens> = Vec::new(),
        /// Whether a text for a closed tape of characters may have blanks at its ends or between all its
        /// symbols, as it may by default.
        skip_blanks: bool = true,
        /// Whether the outputs are all tapes, and are printed as derivations.
        trace: bool = false,
        /// The special symbols, on the one input tape.
        special: SpecialSymbols = SpecialSymbols::default(),
    }

    /// The options of a [composition with two-level rules](wmta_algorithms::two_level::compose_intersect).
    ComposeIntersectOptions {
        /// Whether the lexical tape stays.
        keep_tapes: bool = false,
        /// Whether the rules' [whole intersection](wmta_grammar::twolc::intersected) is built first, for comparison.
        pairwise: bool = false,
    }

    /// The options of [determinizing](wmta_algorithms::sequential::determinize) and minimizing on some tapes.
    SequentialOptions {
        /// The input tapes. With none, an arc's labels are one letter; or with `keep_best`, the first tape is the input.
        on: Vec<usize> = Vec::new(),
        /// Whether an input with several outputs keeps its best, in place of an error.
        keep_best: bool = false,
    }

    /// The options of [pushing labels](wmta_algorithms::sequential::push_labels_to_start).
    PushLabelsOptions {
        /// The input tapes, whose symbols stay. With none it is the first.
        on: Vec<usize> = Vec::new(),
        /// Whether the others come as late as they can, and not as early.
        to_end: bool = false,
    }

    /// The options of a [test](wmta_algorithms::decide::test()).
    TestOptions {
        /// What is tested, by default whether the machine is deterministic.
        #[serde(with = "names::property")]
        property: Property = Property::Deterministic,
        /// The [input tapes](Property::inputs).
        on: Vec<usize> = Vec::new(),
    }

    /// The options of a [rewrite rule](wmta_algorithms::rewrite::cdrewrite).
    RewriteOptions {
        /// The order in which it applies.
        #[serde(with = "names::direction")]
        direction: Direction = Direction::default(),
        /// Whether a match may also be left as it is.
        optional: bool = false,
    }

    /// The options of a [replacement](wmta_algorithms::replace).
    ReplaceOptions {
        /// The symbol that each operand after the first replaces.
        names: Vec<String> = Vec::new(),
        /// Whether the result has each part once, and flag diacritics that remember where a call returns to.
        lazy: bool = false,
    }

    /// The options of [training within a join](crate::Training::of_join).
    TrainOptions {
        /// The join.
        join: JoinOptions = JoinOptions::default(),
        /// The name of each column of the rows.
        given: Vec<String> = Vec::new(),
        /// The operands that are learnt. With none, all are. Those that are one machine share their weights.
        learn: Vec<usize> = Vec::new(),
    }

    /// The options of [estimating](crate::Texts::estimate) an n-gram model.
    NgramOptions {
        /// The most tokens in an n-gram, by default three.
        order: usize = 3,
        /// The [threshold](wmta_algorithms::ngram::Pruning::of_threshold) below which n-grams are dropped.
        prune: Option<f64> = None,
        /// How the columns are cut: one for all, or one for each. By default one holds words if most of its cells have a
        /// blank, and otherwise characters.
        #[serde(with = "names::tokens")]
        tokens: Vec<Tokens> = Vec::new(),
        /// The model's semiring.
        #[serde(with = "names::semiring")]
        semiring: SemiringName = SemiringName::default(),
    }

    /// The options of a [map](wmta_algorithms::map), in the order in which they apply.
    MapOptions {
        /// Whether every weight becomes one.
        unweighted: bool = false,
        /// What every cost is multiplied by.
        scale: Option<f64> = None,
        /// What is added to the cost of every arc.
        add_cost: Option<f64> = None,
        /// Symbols with their new names, of which the empty one is ε.
        relabel: Vec<(String, String)> = Vec::new(),
        /// The tapes that are relabelled. With none, all are.
        on: Vec<usize> = Vec::new(),
    }

    /// The options of drawing random paths.
    SampleOptions {
        /// How many, by default one.
        count: usize = 1,
        /// The same seed gives the same paths.
        seed: u64 = 0,
    }

    /// The options of a listing of all tuples.
    TupleOptions {
        /// The most symbols on each tape.
        max_length: Option<usize> = None,
        /// Whether tuples come by their names, each as soon as it is found, and not best first.
        unranked: bool = false,
    }
}

/// The algorithm of a cross product.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum CrossMethod {
    /// Path alignment: both tuples side by side.
    #[default]
    Pa,
    /// Path concatenation: one tuple after the other, in a machine of linear size.
    Pc,
}

/// The algorithm of an auto-intersection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum AutoIntersectMethod {
    /// [`sound`](wmta_algorithms::auto_intersect::sound()).
    #[default]
    Sound,
    /// [`paper`](wmta_algorithms::auto_intersect::paper()).
    Paper,
}

/// The algorithm of an intersection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum IntersectMethod {
    /// [`auto`](wmta_algorithms::intersect::auto()).
    #[default]
    Auto,
    /// [`intersect1`](wmta_algorithms::intersect::intersect1()).
    Intersect1,
    /// [`intersect2`](wmta_algorithms::intersect::intersect2()).
    Intersect2,
    /// [`cross_eps`](wmta_algorithms::intersect::cross_eps()), on one pair, with both its tapes kept.
    CrossEps,
}

impl SequentialOptions {
    pub(super) fn inputs(&self) -> &[usize] {
        if self.on.is_empty() && self.keep_best { &[0] } else { &self.on }
    }

    pub(super) fn keep(&self) -> Keep {
        if self.keep_best { Keep::Best } else { Keep::All }
    }
}

impl ApplyOptions {
    /// The output tapes of a machine with so many.
    pub(super) fn output_tapes(&self, tapes: usize) -> wmta_core::Result<Vec<usize>> {
        if self.trace && !self.outputs.is_empty() {
            return Err(wmta_core::Error::Invalid(
                "a trace shows every stage, so it takes no output tapes".into(),
            ));
        }
        let others = (0..tapes).filter(|tape| self.trace || !self.inputs.contains(tape)).collect();
        Ok([&self.outputs, &others]
            .into_iter()
            .find(|tapes| !tapes.is_empty())
            .unwrap_or(&self.inputs)
            .clone())
    }
}
