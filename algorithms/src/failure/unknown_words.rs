//! A model scores a word that it lacks as `<unk>`. In a join it first learns the words that can reach it, so it stays
//! closed, and a sum over its strings stays finite.

use std::borrow::Cow;
use std::sync::{Mutex, PoisonError};

use wmta_core::internal::{Budget, UNKNOWN_WORDS, check_word};
use wmta_core::semiring::Semiring;
use wmta_core::{Label, Limits, Result, Wmta};

/// The words that a model has learnt last, and the model with them. Each query beside one lexicon needs the same.
type Latest<W> = Mutex<Option<(Vec<Label>, Wmta<W>)>>;

/// The label of `<unk>`, if the machine is a model of one tape that has it.
pub(crate) fn unknown_word<W: Semiring>(machine: &Wmta<W>) -> Option<Label> {
    let [alphabet] = machine.alphabets() else { return None };
    machine.failure_label().filter(|_| !machine.is_open())?;
    let mut labels = UNKNOWN_WORDS.iter().filter_map(|word| alphabet.label(word));
    labels.find(|label| machine.labels_on(0).binary_search(label).is_ok())
}

/// The model with an arc for each new word beside each arc of `<unk>`; or `None` if it has all these words.
pub(crate) fn with_words<W: Semiring>(
    model: &Wmta<W>,
    words: &mut dyn Iterator<Item = Cow<'_, str>>,
    limits: Limits,
) -> Result<Option<Wmta<W>>> {
    let Some(unknown) = unknown_word(model) else { return Ok(None) };
    let (mut alphabet, mut new) = (model.alphabets()[0].clone(), Vec::new());
    for word in words.filter(|word| !word.is_empty() && check_word(word).is_ok()) {
        let label = alphabet.intern(&word)?;
        new.extend(model.labels_on(0).binary_search(&label).is_err().then_some(label));
    }
    if new.is_empty() {
        return Ok(None);
    }
    new.sort_unstable();
    new.dedup();
    let latest = model.kept::<Latest<W>>(0);
    let mut latest = latest.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, wider)) =
        latest.as_ref().filter(|(own, wider)| *own == new && wider.alphabets()[0] == alphabet)
    {
        return Ok(Some(wider.clone()));
    }
    let copied = model.arc_list().labels(0).iter().filter(|&&label| label == unknown).count();
    Budget::for_machine::<W>(limits, 1, 0).check_arcs(copied.saturating_mul(new.len()))?;
    let wider = model.rewrite_arcs(vec![alphabet], |arc, arcs| {
        let more = if arc.label(0) == unknown { &new[..] } else { &[] };
        for &label in [arc.label(0)].iter().chain(more) {
            arcs.push(arc.target(), arc.weight(), |_| label);
        }
    });
    Ok(Some(latest.insert((new, wider?)).1.clone()))
}
