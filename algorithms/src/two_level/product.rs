//! A lexicon composed with the intersection of rules, in one pass that the lexicon leads.

use wmta_core::internal::{Assembler, Budget, agree};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Error, Label, Limits, Result, Tokens, Wmta};

use super::moves::{Move, Product};
use super::{Letters, RuleSet};

/// The lexicon's last tape composed with the first tape of the intersection of the rules. Only those states of the
/// intersection are built that the lexicon reaches. The result is trim.
///
/// It has the lexicon's other tapes, the joined one if `keep_tapes`, and the rules' other tapes. A lexicon of one
/// tape keeps that. A flag diacritic that is in no feasible pair passes by the rules, and stays.
///
/// # Errors
/// If the lexicon's last tape has bare ids or bytes, or the result outgrows the limits.
pub fn compose_intersect<W: Semiring>(
    lexicon: &Wmta<W>,
    rules: &RuleSet,
    keep_tapes: bool,
    limits: Limits,
) -> Result<Wmta<W>> {
    compose_intersect_counting(lexicon, rules, keep_tapes, limits).map(|(machine, _)| machine)
}

/// [`compose_intersect`], and how many states of the intersection it has met.
pub fn compose_intersect_counting<W: Semiring>(
    lexicon: &Wmta<W>,
    rules: &RuleSet,
    keep_tapes: bool,
    limits: Limits,
) -> Result<(Wmta<W>, usize)> {
    let (letters, last) = (&**rules.letters(), lexicon.tapes() - 1);
    let mut lexicon = lexicon.clone();
    if lexicon.is_open() {
        let closed = letters.alphabet().table().cloned().unwrap_or_default();
        let all = Vec::from_iter(closed.iter().map(|(label, _)| label));
        let symbols = Wmta::from_labels(&closed.into(), &all, W::one())?;
        lexicon = agree(&[&lexicon, &symbols], limits)?.swap_remove(0);
    }
    let kept = if keep_tapes || last == 0 { last + 1 } else { last };
    let (surface, written) = surface_labels(&lexicon.alphabets()[last], letters)?;
    let mut alphabets = lexicon.alphabets()[..kept].to_vec();
    alphabets.resize(kept + letters.tapes() - 1, surface);

    let (arcs, tapes) = (lexicon.arc_list(), alphabets.len());
    let mut product =
        Product::new(rules, arcs.targets(), &lexicon.alphabets()[last], arcs.labels(last));
    let budget = Budget::for_machine::<W>(limits, tapes, 8);
    let mut result = Assembler::new(alphabets, budget)?;
    for &(state, weight) in lexicon.initial_states() {
        product.start(state).into_iter().for_each(|start| result.add_initial(start, weight));
    }
    let mut moves = Vec::new();
    while let Some(&state) = product.order.get(result.current().index()) {
        product.expand(state, lexicon.arc_range(state.lexicon), &mut moves);
        for Move { arc, letter, target } in moves.drain(..) {
            let arc = arc.map(|position| arcs.get(position));
            let of_lexicon = |tape| arc.map_or(Label::EPSILON, |arc| arc.label(tape));
            let label = |tape: usize| match letter {
                _ if tape < kept => of_lexicon(tape),
                Some(letter) if !letters.label(letter, 0).is_unknown() => {
                    written[letter][tape - kept]
                }
                _ => of_lexicon(last),
            };
            result.arcs().push(target, arc.map_or(W::one(), |arc| arc.weight()), label);
        }
        let weight = lexicon.final_weight(state.lexicon);
        let is_final = !weight.is_zero() && product.rules.is_final(state.rules);
        result.end_state(if is_final { weight } else { W::zero() })?;
        product.rules.check(budget)?;
    }
    let met = product.rules.count();
    drop(product);
    Ok((result.finish_trimmed()?.without_unused_symbols()?, met))
}

/// The lexical alphabet with the rules' symbols added, and in it what each letter has on its later tapes.
fn surface_labels(lexical: &Alphabet, letters: &Letters) -> Result<(Alphabet, Vec<Vec<Label>>)> {
    if lexical.table().is_none() {
        return Err(Error::NamesAndIds);
    } else if lexical.tokens() == Some(Tokens::Bytes) {
        return Err(Error::Invalid("rules read symbols, and the lexicon has bytes".into()));
    }
    let mut surface = lexical.clone();
    let mut own = |&label: &Label| match label {
        _ if label.is_epsilon() || label.is_unknown() => Ok(label),
        _ => surface.intern(&letters.alphabet().name(label)),
    };
    let written =
        (0..letters.count()).map(|it| letters.labels(it)[1..].iter().map(&mut own).collect());
    let written = written.collect::<Result<_>>()?;
    Ok((surface, written))
}
