//! The worked examples of Kempe, Guingne and Nicart's report, rebuilt from its prose. Every weight is one.

use wmta_core::semiring::Semiring;
use wmta_core::{Builder, Result, StateId, Tuple, Wmta};

/// An arc as its source, its target and a string for each tape.
type Arc<'a, const TAPES: usize> = (usize, usize, [&'a str; TAPES]);

/// The machine that starts in state 0 and ends in `last`.
fn machine<W: Semiring, const TAPES: usize>(
    arcs: &[Arc<'_, TAPES>],
    last: usize,
) -> Result<Wmta<W>> {
    let mut builder = Builder::new(TAPES);
    let count = arcs.iter().map(|&(source, target, _)| source.max(target) + 1).max().unwrap_or(1);
    let states: Vec<StateId> = (0..count).map(|_| builder.add_state()).collect();
    for &(source, target, strings) in arcs {
        builder.add_tuple(states[source], states[target], &Tuple::from_chars(strings, W::one()));
    }
    builder.set_initial(states[0], W::one());
    builder.set_final(states[last], W::one());
    builder.build()
}

/// ⟨a,x,ε⟩ ⟨b,y,a⟩* ⟨ε,z,b⟩, whose first and third tapes agree only in ⟨ab, xyz, ab⟩.
pub fn example_1<W: Semiring>() -> Result<Wmta<W>> {
    machine(&[(0, 1, ["a", "x", ""]), (1, 1, ["b", "y", "a"]), (1, 2, ["", "z", "b"])], 2)
}

/// ⟨a,ε,x⟩* ⟨ε,a,y⟩, whose first two tapes agree only in ⟨a, a, xy⟩.
pub fn example_2<W: Semiring>() -> Result<Wmta<W>> {
    machine(&[(0, 0, ["a", "", "x"]), (0, 1, ["", "a", "y"])], 1)
}

/// ⟨a,ε,x⟩* ⟨a,a,y⟩ ⟨ε,a,z⟩*, whose first two tapes agree in a relation that is not rational.
pub fn example_3<W: Semiring>() -> Result<Wmta<W>> {
    machine(&[(0, 0, ["a", "", "x"]), (0, 1, ["a", "a", "y"]), (1, 1, ["", "a", "z"])], 1)
}

/// One or more of the pairs (baa, b), (a, baa) and (b, a). It is not from the report: its tapes
/// agree only with a delay of 16, and the report's test, as we rebuilt it, takes it for empty.
pub fn correspondence_problem<W: Semiring>() -> Result<Wmta<W>> {
    let pairs = [["baa", "b"], ["a", "baa"], ["b", "a"]];
    machine(&[0, 1].map(|source| pairs.map(|pair| (source, 1, pair))).concat(), 1)
}

/// The two transducers of section 5, which share only ⟨abcabc, ABCABCA⟩.
pub fn section_5<W: Semiring>() -> Result<[Wmta<W>; 2]> {
    let before = [(0, 1, ["a", ""]), (1, 2, ["b", "A"])];
    let cycle = [(2, 3, ["c", "B"]), (3, 4, ["a", ""]), (4, 2, ["b", "C"])];
    let after = [(2, 5, ["", "ABC"]), (5, 6, ["c", ""]), (6, 7, ["", "A"])];
    let second = [(0, 1, ["", "A"]), (1, 2, ["ab", "B"]), (2, 3, ["", "C"]), (3, 1, ["c", "A"])];
    Ok([machine(&[&before[..], &cycle, &after].concat(), 7)?, machine(&second, 1)?])
}

/// The same two relations, synchronized before, inside and after their cycles.
pub fn section_5_synchronized<W: Semiring>() -> Result<[Wmta<W>; 2]> {
    let first = [(0, 1, ["ab", "A"]), (1, 1, ["cab", "BC"]), (1, 2, ["c", "ABCA"])];
    Ok([machine(&first, 2)?, machine(&[(0, 1, ["", "A"]), (1, 1, ["abc", "BCA"])], 1)?])
}

/// The acceptor that spells each arc's symbols in a row, each marked with its tape.
///
/// Intersecting such acceptors is the alternative that section 5 shows to fail, since it takes two
/// ways of cutting one tuple into arcs for different strings.
///
/// # Errors
/// If the machine is open.
pub fn flatten<W: Semiring>(machine: &Wmta<W>) -> Result<Wmta<W>> {
    if machine.is_open() {
        return Err(wmta_core::Error::Invalid(
            "unknown symbols cannot be spelt in a row; close the machine first".into(),
        ));
    }
    let mut builder = Builder::new(1);
    machine.states().for_each(|_| _ = builder.add_state());
    machine.initial_states().iter().for_each(|&(state, weight)| builder.set_initial(state, weight));
    for state in machine.states() {
        builder.set_final(state, machine.final_weight(state));
        for arc in machine.arcs(state) {
            let symbols = arc
                .labels()
                .zip(machine.alphabets())
                .zip(1..)
                .filter(|((label, _), _)| !label.is_epsilon());
            let marked =
                symbols.map(|((label, alphabet), tape)| format!("{}/{tape}", alphabet.name(label)));
            builder.add_tuple(state, arc.target(), &Tuple::new([marked], arc.weight()));
        }
    }
    builder.build()
}
