//! Cutting rows of several strings into *steps*, which have one symbol or ε for each tape.

use wmta_core::formats::expand_unknown_symbols;
use wmta_core::internal::{Assembler, Budget, checkpoint};
use wmta_core::semiring::{Log, One, Tropical};
use wmta_core::{Alphabet, Error, Label, Limits, Result, StateId, Wmta};

use super::Corpus;
use crate::failure::spell_out;
use crate::flags::eliminate_flags;
use crate::join::Search;
use crate::learn::Trainer;
use crate::support::interner::ListTable;
use crate::support::threads::Threads;
use crate::transduce::Transducer;

/// Training ends after so many rounds, or once the log-likelihood gains less than this share.
const MOST_ROUNDS: usize = 30;
const LEAST_GAIN: f64 = 1e-4;
/// Costs are rounded to multiples of this. Their sums are then exact, so two orders of the same steps tie, and the same one
/// wins in every row.
const QUANTUM: f64 = 1.0 / 1024.0;

pub(super) struct Aligned {
    /// In the labels of the corpus.
    pub steps: ListTable<Label>,
    /// The steps of each row, unless the aligner cannot give it.
    pub paths: Vec<Option<Vec<u32>>>,
}

/// It is inline so that the planner is compiled in the crate that calls it, which has one already.
#[inline]
pub(super) fn align(
    corpus: &Corpus,
    aligner: Option<&Wmta<Tropical>>,
    limits: Limits,
) -> Result<Aligned> {
    let tapes = corpus.alphabets().len();
    let aligner = match aligner {
        None => learn(corpus, limits)?,
        Some(given) if given.tapes() == tapes => {
            let tables = corpus.alphabets().iter().flat_map(Alphabet::table);
            let symbols = tables.flat_map(|table| table.iter().map(|it| it.1));
            expand_unknown_symbols(
                &eliminate_flags(&spell_out(given, limits)?, limits)?,
                symbols,
                limits,
            )?
        }
        Some(given) => {
            let problem = format!(
                "the aligner has {} tapes, and the rows have {tapes} columns",
                given.tapes()
            );
            return Err(Error::Invalid(problem));
        }
    };
    let (numbered, steps) = with_steps(&aligner, corpus.alphabets())?;
    let best = Transducer::new(&numbered, &Vec::from_iter(0..tapes), &[tapes])?.limits(limits);
    // One operator for all rows breaks all ties alike.
    let search = if aligner.state_count() == 1 { Search::Sweep } else { Search::BestFirst };
    let best = best.with(|join| join.search(search));
    let path = |row: usize| {
        let found = best.search(best.bind(corpus.spell(row).map(Some))?, best.goal());
        let found = found.map_err(|error| error.about(format_args!("row {}", row + 1)))?.answer;
        Ok(found.first().map(|it| it.strings()[0].iter().flat_map(|id| id.parse()).collect()))
    };
    let paths = Threads::start().try_map(corpus.counts().len(), path);
    Ok(Aligned { steps, paths: paths.into_iter().collect::<Result<_>>()? })
}

/// The aligner on these alphabets, with one more tape that has the number of each arc's step.
fn with_steps(
    aligner: &Wmta<Tropical>,
    alphabets: &[Alphabet],
) -> Result<(Wmta<Tropical>, ListTable<Label>)> {
    let mut steps = ListTable::default();
    let numbered =
        aligner.rewrite_arcs([alphabets, &[Alphabet::ids()]].concat(), |arc, arcs| {
            let names = arc.labels().zip(aligner.alphabets()).map(|(label, own)| own.name(label));
            let step = names.zip(alphabets).map(|(name, alphabet)| alphabet.label(&name));
            let Some(step) = step.collect::<Option<Vec<Label>>>() else { return };
            let number = Label::new(if arc.is_epsilon() { 0 } else { steps.intern(&step) });
            let cost = Tropical::new((arc.weight().value() / QUANTUM).round() * QUANTUM);
            arcs.push(arc.target(), cost, |tape| step.get(tape).copied().unwrap_or(number));
        })?;
    Ok((numbered, steps))
}

/// Trains one state with a loop for each step that some row could take.
fn learn(corpus: &Corpus, limits: Limits) -> Result<Wmta<Tropical>> {
    let (steps, tapes) = (possible_steps(corpus, limits)?, corpus.alphabets().len());
    let (state, cost) = (StateId::new(0), Log::new(f64::from(steps.count()).ln()));
    let mut uniform = Assembler::new(corpus.alphabets().to_vec(), Budget::unlimited())?;
    uniform.add_initial(state, Log::one());
    (1..steps.count())
        .for_each(|step| uniform.arcs().push(state, cost, |tape| steps.get(step)[tape]));
    uniform.end_state(cost)?;
    let mut trainer = Trainer::new(&uniform.finish()?, &Vec::from_iter(0..tapes))?.limits(limits);
    for (row, &count) in corpus.counts().iter().enumerate() {
        trainer.add_symbols(&Vec::from_iter(corpus.spell(row)), count.into())?;
    }
    let mut last = f64::NEG_INFINITY;
    for _ in 0..MOST_ROUNDS {
        let now = trainer.round()?.log_likelihood();
        if now - std::mem::replace(&mut last, now) <= LEAST_GAIN * now.abs() {
            break;
        }
    }
    trainer.model()?.map_weights(|cost| Tropical::new(cost.value()))
}

fn possible_steps(corpus: &Corpus, limits: Limits) -> Result<ListTable<Label>> {
    let (tapes, mut steps) = (corpus.alphabets().len(), ListTable::default());
    let (mut step, budget) = (vec![Label::EPSILON; tapes], Budget::new(limits, 0, 64 + 16 * tapes));
    for row in 0..corpus.counts().len() {
        let distinct = |tape| {
            let mut labels = [&[Label::EPSILON], corpus.string(row, tape)].concat();
            labels.sort_unstable();
            labels.dedup();
            labels
        };
        let choices = Vec::from_iter((0..tapes).map(distinct));
        let count = choices.iter().map(Vec::len).fold(1, usize::saturating_mul);
        budget.check_work(
            count.saturating_add(steps.count() as usize),
            "combinations of the columns' symbols",
        )?;
        for mut choice in 1..count {
            checkpoint(choice)?;
            for (label, own) in step.iter_mut().zip(&choices) {
                (*label, choice) = (own[choice % own.len()], choice / own.len());
            }
            steps.intern(&step);
        }
    }
    Ok(steps)
}
