//! Between rules and machines: HFST's compiled rules, and the whole intersection.

use std::collections::BTreeMap;
use std::sync::Arc;

use wmta_algorithms::optimize::optimize;
use wmta_algorithms::search::store;
use wmta_algorithms::two_level::{
    Acceptor, Classes, EDGE, Intersection, Letters, REJECTED, Rule, RuleSet, compose_intersect,
};
use wmta_core::internal::{Assembler, Budget, excerpt};
use wmta_core::semiring::{Commutative, Semiring};
use wmta_core::{Alphabet, Error, Label, Limits, Result, StateId, SymbolTable, Wmta};

use super::bounds;
use super::evaluate::{Language, letter_of};
use crate::algebra::{Marked, Symbols, export, import};
use crate::network::{Bounds, EPSILON, Graph, IDENTITY, Letter, Network, Side, Symbol, UNKNOWN};

/// In HFST's compiled rules, the edge is this symbol over ε.
const HFST_EDGE: &str = "@#@";

/// The rules that these named machines are, as `hfst-twolc` compiles them: each is an acceptor of its label pairs.
///
/// # Errors
/// If a machine has weights, more than two tapes, or an unknown symbol on one side alone.
pub fn of_machines<W: Semiring>(machines: &[(&str, &Wmta<W>)], limits: Limits) -> Result<RuleSet> {
    let (mut symbols, mut networks) = (Symbols::new(false, false), Vec::new());
    for &(name, machine) in machines {
        let mut unweighted = |weight: W| match weight.is_one() {
            true => Ok(None),
            false => Err(Error::Invalid("it has weights, and a two-level rule has none".into())),
        };
        let exported = export(machine, &mut symbols, &mut unweighted);
        let network = exported
            .and_then(|(graph, known)| Ok((Network::new(graph, &known, bounds(limits))?, known)));
        networks.push((
            name,
            network.map_err(|error| error.about(format_args!("the rule `{}`", excerpt(name))))?,
        ));
    }
    of_networks(&networks, &mut symbols, bounds(limits))
}

/// Each network comes with its name and the symbols that it knows.
fn of_networks(
    networks: &[(&str, (Network, Vec<Symbol>))],
    symbols: &mut Symbols,
    bounds: Bounds,
) -> Result<RuleSet> {
    let edge = symbols.intern_or_fail(HFST_EDGE)?;
    let mut pairs = Vec::new();
    for (_, (network, _)) in networks {
        pairs.extend(network.graph().all_arcs().iter().map(|arc| arc.letter()));
        pairs.sort_unstable();
        pairs.dedup();
    }
    pairs.retain(|pair| pair.upper() != edge);
    pairs.insert(EDGE, Letter::new(edge, EPSILON));
    if pairs.iter().any(|pair| [pair.upper(), pair.lower()].contains(&UNKNOWN)) {
        return Err(Error::Invalid(
            "a rule changes an unknown symbol, so it is no two-level rule; compose with it".into(),
        ));
    } else if pairs.len() > Classes::MAX_LETTERS {
        return Err(Error::Invalid(format!("rules have at most {} pairs", Classes::MAX_LETTERS)));
    }
    let mut table = SymbolTable::new();
    let mut label = |symbol| match symbol {
        EPSILON => Label::EPSILON,
        IDENTITY => Label::unknown(1),
        _ => table.intern(symbols.name(symbol)),
    };
    let tuples = Vec::from_iter(
        pairs[1..]
            .iter()
            .map(|pair| [Side::Upper, Side::Lower].map(|it| label(pair.on(it))).to_vec()),
    );
    networks
        .iter()
        .flat_map(|(_, (_, known))| known)
        .filter(|&&it| it != edge)
        .for_each(|&it| _ = label(it));
    let has_edges = networks.iter().any(|(_, (_, known))| known.contains(&edge));
    let rule = |(name, (network, known)): &(&str, (Network, Vec<Symbol>))| {
        let (own, mut graph) = (network.graph(), Graph::new());
        for state in own.states() {
            let arcs =
                BTreeMap::from_iter(own.arcs(state).iter().map(|arc| (arc.letter(), arc.target())));
            for (letter, pair) in pairs.iter().enumerate() {
                let target = match known.binary_search(&pair.upper()) {
                    _ if letter == EDGE && !has_edges => Some(&state),
                    Err(_) if pair.is_identity() => arcs.get(&Letter::same(IDENTITY)),
                    _ => arcs.get(pair),
                };
                target.into_iter().for_each(|&target| graph.push(letter_of(letter), target));
            }
            graph.end_within(own.is_final(state), own.state_count(), bounds)?;
        }
        let classes = Classes::by(pairs.len(), |letter| letter);
        let language = Language::of_network(&Network::new(graph, &[], bounds)?, classes, bounds)?;
        // A key may go on after the name in quotes, and HFST may leave out the closing quote.
        let unquoted = name.strip_prefix('"').map(|it| it.rsplit_once('"').map_or(it, |it| it.0));
        Ok(Rule { name: unquoted.unwrap_or(name).trim_end().into(), acceptor: language.acceptor })
    };
    let rules = networks.iter().map(rule).collect::<Result<_>>()?;
    Ok(RuleSet::new(Arc::new(Letters::new(table, 2, Vec::new(), tuples)?), rules))
}

/// The rules as named machines that `hfst-compose-intersect` and [`of_machines`] take. A rule may have several.
///
/// # Errors
/// If the rules have more than two tapes.
pub fn to_machines<W: Semiring>(rules: &RuleSet) -> Result<Vec<(String, Wmta<W>)>> {
    let letters = rules.letters();
    if letters.tapes() > 2 {
        let problem = format!(
            "an archive holds rules of two tapes, not {}; write .txt or .wmta",
            letters.tapes()
        );
        return Err(Error::Unwritable(problem));
    }
    let mut alphabet: Alphabet = letters.alphabet().clone();
    let edge = [alphabet.intern(HFST_EDGE)?, Label::EPSILON];
    let machine = |Rule { name, acceptor }: &Rule| {
        let mut result = Assembler::new(vec![alphabet.clone(); 2], Budget::unlimited())?;
        result.add_initial(StateId::new(0), W::one());
        for (&is_final, state) in acceptor.finals.iter().zip(0..) {
            for letter in (0..letters.count()).filter(|&it| acceptor.next(state, it) != REJECTED) {
                let label = |tape: usize| {
                    if letter == EDGE { edge[tape] } else { letters.label(letter, tape) }
                };
                result.arcs().push(StateId::new(acceptor.next(state, letter)), W::one(), label);
            }
            result.end_state(if is_final { W::one() } else { W::zero() })?;
        }
        Ok((format!("\"{name}\""), result.finish()?))
    };
    // Without a rule, the alphabet still says what is feasible.
    let alone = rules
        .rules()
        .is_empty()
        .then(|| Rule { name: "Alphabet".into(), acceptor: anything(letters) });
    rules.rules().iter().chain(&alone).map(machine).collect()
}

fn anything(letters: &Letters) -> Acceptor {
    Acceptor { classes: Classes::by(letters.count(), |_| ()), targets: vec![0], finals: vec![true] }
}

/// The same rules as one acceptor, built in the classical way: one rule after another is intersected with those before
/// it, and the result is minimized.
///
/// # Errors
/// If that outgrows the limits, as it soon does for a real language's rules.
pub fn intersected(rules: &RuleSet, limits: Limits) -> Result<RuleSet> {
    let (bounds, mut whole) = (bounds(limits), anything(rules.letters()));
    for Rule { acceptor: next, .. } in rules.rules() {
        let classes = whole.classes.split(|letter| next.classes.of(letter));
        let graph = crate::network::explore([0, 0], bounds, |[a, b], arcs| {
            let moves = classes.firsts().iter().map(|&it| [whole.next(a, it), next.next(b, it)]);
            let moves = moves.enumerate().filter(|(_, targets)| !targets.contains(&REJECTED));
            arcs.extend(moves.map(|(class, targets)| (letter_of(class), targets)));
            Ok(whole.is_final(a) && next.is_final(b))
        })?;
        whole = Language::of_network(&Network::new(graph, &[], bounds)?, classes, bounds)?.acceptor;
    }
    let rule = Rule { name: "all rules".into(), acceptor: whole };
    Ok(RuleSet::new(Arc::clone(rules.letters()), vec![rule]))
}

/// The whole intersection as a minimal machine, with the rules' names for its tapes.
///
/// # Errors
/// As for [`intersected`].
pub fn machine<W: Commutative>(rules: &RuleSet, limits: Limits) -> Result<Wmta<W>> {
    let whole = store(&Intersection::<W>::new(&intersected(rules, limits)?, limits), limits)?;
    let minimal = optimize(&whole, limits)?.machine.without_unused_symbols()?;
    if rules.tape_names().is_empty() {
        Ok(minimal)
    } else {
        minimal.with_tape_names(rules.tape_names().to_vec())
    }
}

/// [`compose_intersect`], and then [`optimize`].
///
/// # Errors
/// As for those two.
pub fn analyser<W: Commutative>(
    lexicon: &Wmta<W>,
    rules: &RuleSet,
    keep_tapes: bool,
    limits: Limits,
) -> Result<Wmta<W>> {
    let product = compose_intersect(lexicon, rules, keep_tapes, limits)?;
    let mut ends = lexicon.initial_states().iter().copied().chain(lexicon.final_states());
    let is_plain =
        W::IDEMPOTENT && product.has_unweighted_arcs() && ends.all(|(_, weight)| weight.is_one());
    // A network is minimized in a third of the time, where it can hold the machine.
    let as_network = || {
        let mut symbols = Symbols::new(false, false);
        let (graph, known) = export(&product, &mut symbols, &mut |_| Ok(None))?;
        let network = Network::new(graph, &known, Bounds { gives_up: true, ..bounds(limits) })?;
        let marked = Marked { graph: network.graph(), known: network.known() };
        import::<W>(marked, 2, &symbols, &[])?.with_tokens(&product.tokens())
    };
    match (is_plain && product.tapes() == 2).then(as_network) {
        Some(result @ (Ok(_) | Err(Error::Cancelled))) => result,
        _ => optimize(&product, limits).map(|it| it.machine),
    }
}
