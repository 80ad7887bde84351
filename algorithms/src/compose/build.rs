//! Building a product, whole or on demand.

use std::rc::Rc;

use wmta_core::semiring::Commutative;
use wmta_core::{Result, Wmta};

use super::composer::Composer;
use super::engine::{Engine, Workspace};
use super::lazy::Composition;
use super::options::{Strategy, Work};
use super::product::{Product, Source, Steps};
use crate::support::tracer::Tracer;

impl<'a, W: Commutative> Product<'a, W> {
    /// Builds every state that can be reached.
    pub fn eager(self, options: &Composer) -> Result<(Wmta<W>, Work)> {
        self.traced(options, "", &mut Tracer::off(), None)
    }

    /// [`eager`](Self::eager), which gives each step to the tracer under `title`.
    pub fn traced(
        self,
        options: &Composer,
        title: &str,
        tracer: &mut Tracer<W>,
        mut workspace: Option<&mut Workspace<W>>,
    ) -> Result<(Wmta<W>, Work)> {
        let copies = self.widened_copies();
        let mut steps =
            Steps::new(self.with_copies(&copies), options.strategy == Strategy::Pairwise);
        let (mut so_far, mut work) = (None::<Wmta<W>>, Work::default());
        loop {
            let before = steps.taken();
            let (product, is_last) = steps.next(so_far.as_ref().map(Source::Stored));
            let (engine, trim) =
                (Engine::new(product, options, workspace.as_deref_mut())?, options.trim && is_last);
            let (machine, step) = if tracer.is_on() {
                let (stage, step) =
                    engine.trace(title.into(), &operand_names(before..steps.taken()), trim)?;
                let machine = if trim { stage.machine.trim() } else { stage.machine.clone() };
                tracer.record(|| Ok(stage))?;
                (machine, step)
            } else {
                engine.run(trim, workspace.as_deref_mut())?
            };
            work = work + step;
            if let Some((workspace, used)) = workspace.as_mut().zip(so_far.take()) {
                workspace.recycle(used);
            }
            if is_last {
                return Ok((machine, work));
            }
            so_far = Some(machine);
        }
    }

    /// Builds nothing yet.
    pub fn lazy(self, options: &Composer) -> Result<Composition<'a, W>> {
        let mut steps = Steps::new(self, options.strategy == Strategy::Pairwise);
        let mut so_far: Option<Rc<Composition<'a, W>>> = None;
        loop {
            let (product, is_last) =
                steps.next(so_far.clone().map(|inner| Source::Lazy(Box::new(inner))));
            let composition =
                Composition::new(Engine::new(product, options, None)?, options.cache, so_far);
            if is_last {
                return Ok(composition);
            }
            so_far = Some(Rc::new(composition));
        }
    }
}

/// What a trace calls the operands of a step: the result of the steps before, and then these.
fn operand_names(operands: std::ops::Range<usize>) -> Vec<String> {
    let earlier = (operands.start > 0).then(|| format!("T1…T{}", operands.start));
    earlier.into_iter().chain(operands.map(|at| format!("T{}", at + 1))).collect()
}
