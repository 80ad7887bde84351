use rustc_hash::{FxHashMap, FxHashSet};
use wmta_core::formats::expand_unknown_symbols;
use wmta_core::internal::{Assembler, Budget, KnownSymbols, PrefixTree};
use wmta_core::semiring::{Boolean, One, Semiring};
use wmta_core::{Alphabet, Error, Label, Limits, Result, StateId, Wmta};

use super::cross;
use crate::auto_intersect::Bounds;
use crate::construction::Construction;
use crate::intersect;
use crate::optimize::{Encode, determinize, encode, remove_epsilons, synchronize};
use crate::search::{reading_cycle, tuples};

/// Where a tape is once it has read what begins no tuple of the right side.
const OUTSIDE: u32 = u32::MAX;

/// The tuples of `a`, with their weights, that `b` does not hold. The weights of `b` are ignored.
///
/// On one tape, `b` is determinized first. On several that would be wrong, since one tuple can be
/// cut into arcs in several ways. If `b` is finite, each tape is followed in a prefix tree of its own. Otherwise `a`
/// must be finite, or both such that they can be [synchronized](synchronize), and so must two open machines.
///
/// # Errors
/// If the numbers of tapes differ, names meet bare ids, both have several tapes and infinitely many
/// tuples and one cannot be synchronized, or the result outgrows its limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::{difference, search::tuples};
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let a: Wmta<Tropical> = "# wmta tapes=2\n0 1 a <eps>\n1 2 <eps> x\n0 2 a y 1\n2".parse()?;
/// let b: Wmta<Tropical> = "# wmta tapes=2\n0 1 a x\n1".parse()?;
/// let rest = tuples(&difference(&a, &b, Limits::default())?, Limits::default())?;
/// assert_eq!(rest[0].to_string(), "⟨a, y⟩ 1");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn difference<W: Semiring, V: Semiring>(
    a: &Wmta<W>,
    b: &Wmta<V>,
    limits: Limits,
) -> Result<Wmta<W>> {
    let (tapes, a) = (a.tapes(), a.trim());
    if b.tapes() != tapes {
        return Err(Error::UnequalTapes { left: tapes, right: b.tapes() });
    }
    a.alphabets()
        .iter()
        .zip(b.alphabets())
        .try_for_each(|(own, other)| own.shares_ids_with(other).map(drop))?;
    let b = b.map_weights(|_| Boolean::one())?.trim();
    let (a, b) = if a.is_open() || b.is_open() {
        let known = KnownSymbols::default().with(&a).with(&b).alphabet()?;
        let (a, b) = (a.widened(&known, limits)?, b.widened(&known, limits)?);
        let b = if a.is_open() { b } else { expand_unknown_symbols(&b, [""; 0], limits)? };
        (a, b)
    } else {
        (a, b)
    };
    if tapes == 1 || (!b.is_open() && reading_cycle(&b)?.is_none()) {
        subtract(&a, &b, limits)
    } else if !a.is_open() && reading_cycle(&a)?.is_none() {
        let own = remove_epsilons(&a.map_weights(|_| Boolean::one())?, limits)?;
        let pairs = Vec::from_iter((0..tapes).map(|tape| (tape, tape)));
        subtract(
            &a,
            &intersect::auto(&own, &b, &pairs, Bounds::default().limits(limits))?.exact()?,
            limits,
        )
    } else {
        let (a, b) = (synchronized(&a, "left", limits)?, synchronized(&b, "right", limits)?);
        subtract_letter_by_letter(&a, &b, limits)
    }
}

/// All tuples, of any symbols, that a machine does not hold. Each weighs one, and the result is open.
///
/// # Errors
/// If the machine has bare ids, or as for the right side of a [`difference`].
///
/// # Examples
/// ```
/// use wmta_algorithms::{complement, transduce::Transducer};
/// use wmta_core::{Limits, semiring::Tropical};
/// use wmta_grammar::expression::compile;
///
/// let others = complement(&compile::<Tropical>("[a:b]*", Limits::default())?, Limits::default())?;
/// let pairs = Transducer::new(&others, &[0, 1], &[0])?;
/// assert!(pairs.best(&["aa", "bb"], 1)?.is_empty() && !pairs.best(&["aa", "b"], 1)?.is_empty());
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn complement<W: Semiring>(machine: &Wmta<W>, limits: Limits) -> Result<Wmta<W>> {
    if machine.alphabets().iter().any(|alphabet| alphabet.table().is_none()) {
        return Err(Error::NamesAndIds.about("a complement is among all named symbols"));
    }
    let support = machine.map_weights(|_| Boolean::one())?;
    difference(&all_tuples(machine.tapes(), limits)?, &support, limits)?
        .map_weights(|_| W::one())?
        .with_tokens(&machine.tokens())
}

/// The open acceptor of all strings.
pub(crate) fn all_strings<W: Semiring>() -> Result<Wmta<W>> {
    let alphabet = Alphabet::open(Default::default())?;
    let mut strings = Assembler::new(vec![alphabet], Budget::unlimited())?;
    strings.add_initial(StateId::new(0), W::one());
    strings.arcs().push(StateId::new(0), W::one(), |_| Label::unknown(1));
    strings.end_state(W::one())?;
    strings.finish()
}

#[inline]
fn all_tuples(tapes: usize, limits: Limits) -> Result<Wmta<Boolean>> {
    let strings = all_strings()?;
    (1..tapes).try_fold(strings.clone(), |tuples, _| cross::pa(&tuples, &strings, limits))
}

fn synchronized<W: Semiring>(machine: &Wmta<W>, side: &str, limits: Limits) -> Result<Wmta<W>> {
    synchronize(machine, limits).map_err(|error| {
        error.about(format_args!("neither side of the difference is finite, so the tapes of the {side} one must keep in step"))
    })
}

/// Synchronized machines cut each tuple into arcs in one way, so they can be taken as acceptors.
fn subtract_letter_by_letter<W: Semiring>(
    a: &Wmta<W>,
    b: &Wmta<Boolean>,
    limits: Limits,
) -> Result<Wmta<W>> {
    let (acceptor, codebook) = encode(a, Encode::Labels)?;
    let labels = a.arc_list().iter().map(|arc| arc.labels().collect());
    let letters: FxHashMap<Vec<Label>, Label> =
        labels.zip(acceptor.arc_list().labels(0).iter().copied()).collect();
    let removed = b.rewrite_arcs(vec![Alphabet::ids()], |arc, arcs| {
        let own =
            |tape: usize| a.alphabets()[tape].label(&b.alphabets()[tape].name(arc.label(tape)));
        if let Some(&letter) =
            (0..a.tapes()).map(own).collect::<Option<Vec<_>>>().and_then(|it| letters.get(&it))
        {
            arcs.push(arc.target(), arc.weight(), |_| letter);
        }
    })?;
    codebook.decode(&subtract(&acceptor, &removed, limits)?)
}

/// `b` is an acceptor, or closed and finite. If either is open, they know the same symbols.
fn subtract<W: Semiring>(a: &Wmta<W>, b: &Wmta<Boolean>, limits: Limits) -> Result<Wmta<W>> {
    let tapes = a.tapes();
    let removed = if tapes == 1 {
        Recognizer::of_acceptor(b, &a.alphabets()[0], limits)?
    } else {
        Recognizer::of_finite(b, a.alphabets(), limits)?
    };

    let mut result = Construction::new(a.alphabets().to_vec(), tapes + 1, limits)?;
    let (mut source, mut target) = (vec![removed.start; tapes + 1], vec![0; tapes + 1]);
    for &(state, weight) in a.initial_states() {
        source[tapes] = state.number();
        result.add_initial(&source, weight)?;
    }
    while result.next_state(&mut source) {
        let state = StateId::new(source[tapes]);
        for arc in a.arcs(state) {
            arc.labels()
                .enumerate()
                .for_each(|(tape, label)| target[tape] = removed.follow(source[tape], tape, label));
            if target[..tapes].contains(&OUTSIDE) {
                target.fill(OUTSIDE);
            }
            target[tapes] = arc.target().number();
            result.add_arc(&target, arc.weight(), |tape| arc.label(tape))?;
        }
        result.end_state(if removed.accepted.contains(&source[..tapes]) {
            W::zero()
        } else {
            a.final_weight(state)
        })?;
    }
    result.finish()
}

/// Follows each tape by itself, in the labels of the left side, and knows where tuples end.
struct Recognizer {
    start: u32,
    steps: Steps,
    accepted: FxHashSet<Vec<u32>>,
}

enum Steps {
    /// The arcs of a deterministic acceptor.
    Acceptor(FxHashMap<(u32, Label), u32>),
    /// The prefixes of each tape.
    Trees(Vec<PrefixTree>),
}

impl Recognizer {
    #[inline]
    fn of_acceptor(machine: &Wmta<Boolean>, alphabet: &Alphabet, limits: Limits) -> Result<Self> {
        let machine = determinize(machine, limits)?;
        let own = |label| alphabet.label(&machine.alphabets()[0].name(label));
        let arcs =
            machine.states().flat_map(|state| machine.arcs(state).map(move |arc| (state, arc)));
        let steps = arcs.filter_map(|(state, arc)| {
            Some(((state.number(), own(arc.label(0))?), arc.target().number()))
        });
        Ok(Self {
            start: machine.initial_states().first().map_or(OUTSIDE, |(state, _)| state.number()),
            steps: Steps::Acceptor(steps.collect()),
            accepted: machine.final_states().map(|(state, _)| vec![state.number()]).collect(),
        })
    }

    #[inline]
    fn of_finite(machine: &Wmta<Boolean>, alphabets: &[Alphabet], limits: Limits) -> Result<Self> {
        let mut trees: Vec<PrefixTree> = alphabets.iter().map(|_| PrefixTree::default()).collect();
        let mut accepted = FxHashSet::default();
        for tuple in tuples(machine, limits)? {
            let ends = tuple.strings().iter().zip(alphabets).zip(&mut trees).map(
                |((string, alphabet), tree)| {
                    string.iter().try_fold(PrefixTree::ROOT, |node, name| {
                        Some(tree.append(node, alphabet.label(name)?))
                    })
                },
            );
            accepted.extend(ends.collect::<Option<Vec<u32>>>());
        }
        Ok(Self { start: PrefixTree::ROOT, steps: Steps::Trees(trees), accepted })
    }

    fn follow(&self, node: u32, tape: usize, label: Label) -> u32 {
        let next = match &self.steps {
            _ if label.is_epsilon() || node == OUTSIDE => Some(node),
            Steps::Acceptor(arcs) => arcs.get(&(node, label)).copied(),
            Steps::Trees(trees) => trees[tape].child(node, label),
        };
        next.unwrap_or(OUTSIDE)
    }
}
