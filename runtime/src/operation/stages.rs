//! Looking up inputs in a cascade whose stages are joined for each input.

use std::sync::{Arc, Mutex, PoisonError};

use wmta_core::internal::check_tape;
use wmta_core::{Error, Limits, Result, Tokens};

use super::options::{ApplyOptions, BestOptions, SpecialSymbols};
use super::outputs::Outputs;
use crate::answer::{Listing, Loss, Stages};
use crate::context::Context;
use crate::machine::Machine;
use crate::script::Script;

#[derive(Debug)]
pub(super) struct LazyStages {
    script: Mutex<Script>,
    names: Arc<[String]>,
    input: usize,
    tokens: Tokens,
    outputs: Vec<usize>,
    options: ApplyOptions,
    limits: Limits,
    show_plan: Option<fn(&str)>,
}

impl LazyStages {
    pub fn new(mut script: Script, options: &ApplyOptions, context: &mut Context) -> Result<Self> {
        let names: Arc<[String]> = script.stage_names(context)?.into();
        let (&[input], true) = (&options.inputs[..], options.special == SpecialSymbols::default())
        else {
            return Err(Error::Invalid(
                "a grammar's stages take one input tape and no special symbol; compile them first"
                    .into(),
            ));
        };
        let outputs = options.output_tapes(names.len())?;
        outputs.iter().chain([&input]).try_for_each(|&tape| check_tape(tape, names.len()))?;
        Ok(Self {
            script: script.into(),
            names,
            input,
            tokens: Tokens::for_each(&options.tokens, 1, "inputs")?[0].unwrap_or_default(),
            outputs,
            options: options.clone(),
            limits: context.limits,
            show_plan: context.show_plan,
        })
    }
}

impl LazyStages {
    /// The machine of a text's outputs, or why it has none.
    fn outputs(&self, text: &str, context: &mut Context) -> Result<Result<Machine, Loss>> {
        let mut script = self.script.lock().unwrap_or_else(PoisonError::into_inner);
        let derivations = script.derivations(self.input, text, self.tokens)?;
        drop(script);
        let words = Vec::from_iter(Some(self.tokens).filter(|&it| it == Tokens::Words));
        Ok(match derivations {
            Ok(machine) => {
                Ok(machine.project(&self.outputs, context)?.with_tokens(&words, context)?)
            }
            Err(loss) => Err(loss),
        })
    }
}

impl Outputs for LazyStages {
    fn all(&self, texts: &[&str]) -> Result<Option<Machine>> {
        let outputs = self.outputs(texts[0], &mut Context::new().limits(self.limits))?;
        Ok(outputs
            .ok()
            .filter(|_| self.options.beam.is_none() && self.options.max_active.is_none()))
    }

    fn best(&self, texts: &[&str], count: usize, _: &mut Context) -> Result<Listing> {
        let context = &mut Context::new().limits(self.limits).show_plan(self.show_plan);
        let (listing, loss) = match self.outputs(texts[0], context)? {
            Err(loss) => (Listing::empty(self.outputs.len()), loss),
            Ok(outputs) => {
                let ApplyOptions { beam, max_active, .. } = self.options;
                let options = BestOptions::default().count(count).beam(beam).max_active(max_active);
                (outputs.best(options, context)?, Loss::Unknown)
            }
        };
        let stages = self.options.trace.then(|| Stages { names: Arc::clone(&self.names), loss });
        Ok(stages.into_iter().fold(listing, Listing::of_stages))
    }
}
