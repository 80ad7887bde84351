//! Looking up inputs in a cascade whose stages are joined for each input.

use std::sync::{Arc, Mutex, PoisonError};

use wmta_core::internal::check_tape;
use wmta_core::{Error, Limits, Result, Tokens};

use super::lookup::Outputs;
use super::options::{ApplyOptions, BestOptions, SpecialSymbols};
use crate::answer::{Listing, Loss, Stages};
use crate::context::Context;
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
            tokens: Tokens::for_each(&options.tokens, 1)?[0].unwrap_or_default(),
            outputs,
            options: options.clone(),
            limits: context.limits,
        })
    }
}

impl Outputs for LazyStages {
    fn best(&self, texts: &[&str], count: usize) -> Result<(Listing, bool)> {
        let derivations = self.script.lock().unwrap_or_else(PoisonError::into_inner).derivations(
            self.input,
            texts[0],
            self.tokens,
        )?;
        let (mut listing, loss) = match derivations {
            Err(loss) => (Listing::empty(self.outputs.len()), loss),
            Ok(machine) => {
                let context = &mut Context::new().limits(self.limits);
                let options =
                    BestOptions::default().count(count.saturating_add(1)).beam(self.options.beam);
                let mut outputs = machine.project(&self.outputs, context)?;
                if self.tokens == Tokens::Words {
                    outputs = outputs.with_tokens(&[Tokens::Words], context)?;
                }
                (outputs.best(options, context)?, Loss::Unknown)
            }
        };
        let has_more = listing.truncate(count);
        let stages = self.options.trace.then(|| Stages { names: Arc::clone(&self.names), loss });
        Ok((stages.into_iter().fold(listing, Listing::of_stages), has_more))
    }
}
