use wmta_core::internal::{EqualityCases, Move, TakenArc, TracedState, agree};
use wmta_core::semiring::Commutative;
use wmta_core::{ArcRef, Label, Limits, MAX_TAPES, Result, StateId, Wmta};

use crate::construction::{Construction, ENDED, state_or_end, unless_ended};
use crate::support::tracer::Tracer;

/// What is added to the numbers of the right side's unknown symbols.
const RIGHT: u16 = MAX_TAPES as u16;

/// The cross product by path alignment, CrossPA.
///
/// Both machines take an arc at each step. One that is at a final state may also end there and
/// pay its final weight, and then reads ε while the other goes on. Each pair of paths gives one
/// path, as long as the longer of the two. Time is linear in the result, which has up to
/// (|Q₁| + 1)(|Q₂| + 1) states. Kempe, Guingne and Nicart (2004), section 6.1.
///
/// # Errors
/// If the result would have too many tapes, outgrows its limits, or has a weight that overflows.
///
/// # Examples
/// ```
/// use wmta_core::{Limits, Tuple, Wmta, semiring::Natural};
///
/// let word = |text| Wmta::from_tuple(&Tuple::from_chars([text], Natural::new(1)));
/// let pairs = wmta_algorithms::cross::pa(&word("cat")?, &word("chat")?, Limits::default())?;
/// assert_eq!((pairs.tapes(), pairs.arc_count()), (2, 4));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn pa<W: Commutative>(a: &Wmta<W>, b: &Wmta<W>, limits: Limits) -> Result<Wmta<W>> {
    traced(a, b, limits, &mut Tracer::off())
}

/// CrossPA with its work shown.
pub fn traced<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    limits: Limits,
    tracer: &mut Tracer<W>,
) -> Result<Wmta<W>> {
    let both = agree(&[a, b], limits)?;
    let (a, b, mut cases) = (&both[0], &both[1], EqualityCases::default());
    let mut result = Construction::new([a.alphabets(), b.alphabets()].concat(), 2, limits)?;
    for &(p, p_weight) in a.initial_states() {
        for &(q, q_weight) in b.initial_states() {
            result.add_initial(&[p.number(), q.number()], p_weight * q_weight)?;
        }
    }
    let mut state = [0; 2];
    while result.next_state(&mut state) {
        let [p, q] = state;
        for left in steps(a, p) {
            for right in steps(b, q).filter(|right| left.arc.is_some() || right.arc.is_some()) {
                let label = |tape| {
                    if tape < a.tapes() { left.label(tape) } else { right.label(tape - a.tapes()) }
                };
                let (target, weight) = ([left.target, right.target], left.weight * right.weight);
                if !(a.is_open() && b.is_open()) {
                    result.add_arc(&target, weight, label)?;
                    continue;
                }
                // An unknown symbol of one side may or may not be one of the other.
                let apart = |tape| match label(tape).unknown_number() {
                    Some(number) if tape >= a.tapes() => Label::unknown(RIGHT + number),
                    _ => label(tape),
                };
                cases.labels.splice(.., (0..a.tapes() + b.tapes()).map(apart));
                cases.for_each(&|i, j| (i > RIGHT) == (j > RIGHT), &mut |labels| {
                    result.add_arc(&target, weight, |tape| labels[tape])
                })?;
            }
        }
        result.end_state(final_weight(a, p) * final_weight(b, q))?;
    }
    let headings = ["CrossPA", "A state is (A, B), with ⊥ where a path has ended."];
    let product = result.finish_traced(tracer, headings, |state| traced_state(a, b, state))?;
    tracer.set_operands(|| vec![("A".into(), a.clone()), ("B".into(), b.clone())]);
    Ok(product)
}

fn traced_state<W: Commutative>(a: &Wmta<W>, b: &Wmta<W>, state: &[u32]) -> TracedState {
    let taken = |machine: &Wmta<W>, state| {
        let arcs = steps(machine, state).map(|step| step.arc);
        Vec::from_iter(arcs.map(|arc| Some(TakenArc::new(arc?, machine.alphabets()))))
    };
    let (left, right) = (taken(a, state[0]), taken(b, state[1]));
    let pairs = left.iter().flat_map(|p| right.iter().map(move |q| vec![p.clone(), q.clone()]));
    // Two unknown symbols make several arcs of one move.
    let is_listed = |arcs: &Vec<Option<TakenArc>>| {
        arcs.iter().any(Option::is_some) && !(a.is_open() && b.is_open())
    };
    TracedState {
        operand_states: state.iter().copied().map(unless_ended).collect(),
        moves: pairs.filter(is_listed).map(|arcs| Move { words: String::new(), arcs }).collect(),
        ..format!("({}, {})", state_or_end(state[0]), state_or_end(state[1])).into()
    }
}

/// What one operand does in a step: take an arc, or end.
struct Step<'a, W> {
    arc: Option<ArcRef<'a, W>>,
    weight: W,
    target: u32,
}

impl<W: Copy> Step<'_, W> {
    fn label(&self, tape: usize) -> Label {
        self.arc.map_or(Label::EPSILON, |arc| arc.label(tape))
    }
}

fn steps<W: Commutative>(machine: &Wmta<W>, state: u32) -> impl Iterator<Item = Step<'_, W>> {
    let arcs = machine.arcs(StateId::new(state)).map(|arc| Step {
        arc: Some(arc),
        weight: arc.weight(),
        target: arc.target().number(),
    });
    let weight = final_weight(machine, state);
    arcs.chain((!weight.is_zero()).then_some(Step { arc: None, weight, target: ENDED }))
}

fn final_weight<W: Commutative>(machine: &Wmta<W>, state: u32) -> W {
    if state == ENDED { W::one() } else { machine.final_weight(StateId::new(state)) }
}
