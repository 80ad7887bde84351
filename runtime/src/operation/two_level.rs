//! A lexicon under two-level rules: built, or looked up with nothing built.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use wmta_algorithms::two_level::{PairTest, Rejection, compose_intersect_counting};
use wmta_core::internal::check_tape;
use wmta_core::{Error, Limits, Note, Result, Symbol, Tuple, Wmta};
use wmta_grammar::twolc;

use super::Operation;
use super::lookup::Lookup;
use super::operands::Operands;
use super::options::{
    ApplyOptions, BestOptions, ComposeIntersectOptions, JoinOptions, SpecialSymbols,
};
use super::outputs::Outputs;
use crate::answer::{Listing, Loss, Stages};
use crate::context::Context;
use crate::machine::Machine;
use crate::operand::Operand;
use crate::rules::Rules;
use crate::weight::{BuiltIn, Weight};

/// After so many inputs the analyser is built, since it answers a hundred times as fast.
const MANY_INPUTS: usize = 200;
/// So many further answers are asked for, to see whether some tie with the last.
const SPARE_ANSWERS: usize = 8;
/// A trace looks for forms that at most so many acceptors reject, and shows so many of them.
const MOST_BROKEN: u32 = 4;
const NEAR_MISSES: usize = 3;
/// The states that it may search for them, and that an analyser may have which nobody asked for.
const SPARE_STATES: usize = 5_000_000;

pub(super) fn compose_intersect<W: BuiltIn>(
    operands: &Operands<'_, W>,
    options: &ComposeIntersectOptions,
    context: &mut Context,
) -> Result<Wmta<W>> {
    if operands.machines[0].rules().is_some() {
        return Err(Error::Invalid("the lexicon comes first, and then the rules".into()));
    } else if operands.machines.len() > 2 && operands.machines.iter().any(|it| it.rules().is_some())
    {
        return Err(Error::Invalid("give all rules in one file, or each as a machine".into()));
    }
    let mut rules = Rules::of_machines(&operands.machines[1..], context)?.set().clone();
    if options.pairwise {
        rules = twolc::intersected(&rules, context.limits)?;
    }
    let (machine, met) =
        compose_intersect_counting(operands.typed[0], &rules, options.keep_tapes, context.limits)?;
    let whole =
        rules.rules().first().filter(|_| options.pairwise).map(|it| it.acceptor.finals.len());
    context.statistics.states_built = Some(whole.unwrap_or(met) as u64);
    Ok(machine)
}

/// Here tapes are those of all stages: the lexicon's, and then the rules' but their first.
#[derive(Debug)]
struct TwoLevel {
    lexicon: Option<Machine>,
    rules: Rules,
    names: Arc<[String]>,
    options: ApplyOptions,
    /// The tapes of the analyser that would be built.
    kept: Vec<usize>,
    limits: Limits,
    normalizes: bool,
    /// The join of lexicon and rules. It is not right if the rules see the lexicon's flags.
    lazy: Option<Lookup>,
    built: OnceLock<Option<Lookup>>,
    asked: AtomicUsize,
}

impl Lookup {
    /// Prepares a lexicon under rules, or rules alone, without building their [analyser](Rules::analyser). The
    /// options count the tapes of that. A trace shows the lexical tape too, and for an input without output, the nearest forms
    /// and the rules that reject them.
    ///
    /// # Errors
    /// If a tape does not exist or is an input twice, or there are special symbols.
    pub fn of_rules(
        lexicon: Option<&Machine>,
        rules: &Rules,
        keep_stages: bool,
        options: &ApplyOptions,
        context: &mut Context,
    ) -> Result<Self> {
        if options.special != SpecialSymbols::default() {
            return Err(Error::Invalid(
                "two-level rules take no special symbol; compile them first".into(),
            ));
        }
        let names: Arc<[String]> = rules.stage_names(lexicon, true).into();
        let dropped = lexicon.map(|it| it.tapes() - 1).filter(|&tape| tape > 0 && !keep_stages);
        let (all, mut own) = (Vec::from_iter(0..names.len()), options.clone());
        let mut kept = Vec::from_iter(all.iter().copied().filter(|&tape| Some(tape) != dropped));
        own.outputs = options.output_tapes(kept.len())?;
        for tape in own.inputs.iter_mut().chain(&mut own.outputs) {
            check_tape(*tape, kept.len())?;
            *tape = kept[*tape];
        }
        if options.trace {
            (own.outputs, kept) = (all.clone(), all);
        }
        let mut two_level = TwoLevel {
            lexicon: lexicon.cloned(),
            rules: rules.clone(),
            names,
            options: own.trace(false),
            kept,
            limits: context.limits,
            normalizes: !context.keeps_code_points,
            lazy: None,
            built: OnceLock::new(),
            asked: AtomicUsize::new(0),
        };
        match lexicon.is_some_and(|it| rules.seen_flag_of(it).is_some()) {
            true => two_level.built = Some(two_level.build(context)?).into(),
            false => two_level.lazy = Some(two_level.join(0, context)?),
        }
        let prepared: Arc<dyn Outputs> = match options.trace {
            true => Arc::new(Traced(two_level)),
            false => Arc::new(two_level),
        };
        Ok(Self::of(prepared, options, context))
    }
}

impl TwoLevel {
    fn context(&self, limits: Limits) -> Context {
        Context::new().limits(limits).normalize(self.normalizes)
    }

    /// The first of the rules' tapes.
    fn lexical_tape(&self) -> usize {
        self.names.len() - self.rules.set().tapes()
    }

    /// The join in which so many acceptors may reject.
    fn join(&self, tolerance: u32, context: &mut Context) -> Result<Lookup> {
        // Notes call a tape by its name in the pattern.
        let is_fit = |own: &String| {
            own.chars().all(|it| it.is_ascii_alphabetic())
                && self.names.iter().filter(|it| *it == own).count() == 1
        };
        let name = |tape: usize| {
            Some(self.names[tape].clone()).filter(is_fit).unwrap_or(format!("t{}", tape + 1))
        };
        let list =
            |tapes: &mut dyn Iterator<Item = usize>| Vec::from_iter(tapes.map(name)).join(" ");
        let (lexical, ApplyOptions { inputs, outputs, .. }) = (self.lexical_tape(), &self.options);
        let of_lexicon =
            self.lexicon.as_ref().map_or(String::new(), |_| list(&mut (0..=lexical)) + ", ");
        let (of_rules, kept) =
            (list(&mut (lexical..self.names.len())), list(&mut outputs.iter().copied()));
        let join = JoinOptions::default().pattern(format!("{of_lexicon}{of_rules} -> {kept}"));
        let best =
            BestOptions::default().beam(self.options.beam).max_active(self.options.max_active);
        let search = Operation::Best(best.join(Some(join.tokens(self.options.tokens.clone()))));
        let rules = Operand::Rules(self.rules.with_set(self.rules.set().tolerating(tolerance)));
        let operands =
            Vec::from_iter(self.lexicon.iter().cloned().map(Operand::Machine).chain([rules]));
        Lookup::of_join_on(
            &search,
            &operands,
            &Vec::from_iter(inputs.iter().copied().map(name)),
            context,
        )
    }

    fn build(&self, context: &mut Context) -> Result<Lookup> {
        let machine = match &self.lexicon {
            Some(lexicon) => {
                self.rules.analyser(lexicon, self.kept.len() == self.names.len(), context)?
            }
            None => self.rules.machine(context)?,
        };
        let places = |tapes: &[usize]| {
            tapes.iter().map(|tape| self.kept.partition_point(|it| it < tape)).collect()
        };
        let ApplyOptions { inputs, outputs, .. } = &self.options;
        Lookup::new(
            &machine,
            &self.options.clone().inputs(places(inputs)).outputs(places(outputs)),
            context,
        )
    }

    /// What answers now. A join knows the same symbols as long as it is asked, so it alone gives notes.
    fn current(&self) -> &dyn Outputs {
        let is_busy = self.lexicon.is_some() && self.asked.fetch_add(1, Relaxed) >= MANY_INPUTS;
        let build = || self.build(&mut self.context(self.limits.at_most_states(SPARE_STATES))).ok();
        let built = if is_busy { Some(self.built.get_or_init(build)) } else { self.built.get() };
        &*built
            .and_then(Option::as_ref)
            .or(self.lazy.as_ref())
            .expect("one of the two was prepared")
            .prepared
    }
}

impl Outputs for TwoLevel {
    fn best(&self, texts: &[&str], count: usize, context: &mut Context) -> Result<Listing> {
        // The join and the analyser order ties in different ways, and an answer must not depend on which gave it.
        let asked = count.saturating_add(SPARE_ANSWERS);
        let mut listing = self.current().best(texts, asked, context)?;
        if let Some(lazy) = self.lazy.as_ref().filter(|_| self.built.get().is_some())
            && listing.len() == asked
            && Listing::ties(&listing[count.max(1) - 1], &listing[asked - 1])
        {
            listing = lazy.prepared.best(texts, asked, context)?;
        }
        listing.sort_ties();
        listing.truncate(count);
        Ok(listing)
    }

    fn all(&self, texts: &[&str]) -> Result<Option<Machine>> {
        self.current().all(texts)
    }

    fn notes(&self, texts: &[&str], failed: bool) -> Vec<Note> {
        self.lazy.iter().flat_map(|lazy| lazy.prepared.notes(texts, failed)).collect()
    }
}

#[derive(Debug)]
struct Traced(TwoLevel);

impl Traced {
    /// The forms that break the fewest rules, each with its first tape, or without a lexicon all but its last.
    fn near_misses(&self, texts: &[&str], tolerance: u32) -> Result<Vec<(String, PairTest)>> {
        let limits = self.0.limits.at_most_states(SPARE_STATES);
        let (context, rules) =
            (&mut self.0.context(limits), self.0.rules.set().tolerating(tolerance));
        let forms = self.0.join(tolerance, context)?.prepared.best(texts, NEAR_MISSES, context)?;
        let tested = |tuple: &Tuple<Weight>| {
            let names = |tape| tuple.symbols(tape).map(|it: Symbol<'_>| it.name().into()).collect();
            let strings = Vec::from_iter((self.0.lexical_tape()..tuple.tapes()).map(names));
            let test = rules.test_aligned(&strings, limits).transpose()?;
            let shown = if self.0.lexicon.is_some() { 1 } else { tuple.tapes() - 1 };
            Some(test.map(|test| (forms.printers().texts(tuple)[..shown].join(" + "), test)))
        };
        forms.iter().filter_map(tested).collect()
    }

    fn loss(&self, texts: &[&str]) -> Result<Loss> {
        let TwoLevel { lexicon, options, lazy: Some(_), .. } = &self.0 else {
            return Ok(Loss::RulesSeeFlags);
        };
        let lexical = self.0.lexical_tape();
        // An input on the lexicon's own tapes has few forms, so any number of rules may reject them.
        let lexicon =
            lexicon.as_ref().filter(|_| options.inputs.iter().all(|&tape| tape <= lexical));
        for tolerance in (1..=MOST_BROKEN).chain(lexicon.map(|_| u32::MAX)) {
            match self.near_misses(texts, tolerance) {
                Ok(forms) if forms.is_empty() => {}
                Err(error) if error.is_limit() => break,
                forms => return forms.map(Loss::Rules),
            }
        }
        let Some(lexicon) = lexicon else { return Ok(Loss::Rules(Vec::new())) };
        let context = &mut self.0.context(self.0.limits);
        let forms = lexicon.apply(texts, options.clone().outputs(vec![lexical]), context)?;
        let forms = Vec::from_iter(forms.iter().flat_map(|tuple| forms.printers().texts(tuple)));
        Ok(match forms.is_empty() {
            true => Loss::At { stage: "the lexicon".into(), forms: vec![texts.join(" ")] },
            false => Loss::At { stage: Rejection::ALPHABET.into(), forms },
        })
    }
}

impl Outputs for Traced {
    fn best(&self, texts: &[&str], count: usize, context: &mut Context) -> Result<Listing> {
        let listing = self.0.best(texts, count, context)?;
        let loss = if listing.is_empty() { self.loss(texts)? } else { Loss::Unknown };
        Ok(listing.of_stages(Stages { names: Arc::clone(&self.0.names), loss }))
    }

    fn all(&self, texts: &[&str]) -> Result<Option<Machine>> {
        self.0.all(texts)
    }
}
