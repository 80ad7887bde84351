//! wmta in a race: default options, and `f32` weights like the peers'.

use std::cell::RefCell;
use std::fs::File;
use std::path::Path;

use anyhow::{Result, bail};
use wmta::compose::{Composer, Strategy, Workspace};
use wmta::formats::{self, FileWeight, Format, ReadOptions};
use wmta::join::Join;
use wmta::semiring::{Log, Tropical};
use wmta::{Builder, Limits, Tuple, Wmta, optimize};
use wmta_bench::{CORRECTIONS, Runner, has_log_weights, serve};

struct Ours<W> {
    work: String,
    machines: Vec<Wmta<W>>,
    inputs: Vec<Vec<usize>>,
    workspace: RefCell<Workspace<W>>,
}

enum Output<W> {
    Machine(Wmta<W>),
    Corrections(Vec<Tuple<W>>),
}

impl<W: FileWeight> Runner for Ours<W> {
    type Output = Output<W>;

    fn load(work: &str, files: &[String], inputs: Vec<Vec<usize>>) -> Result<Self> {
        let read = |name| Ok(formats::read_as(File::open(name)?, &ReadOptions::new())?.machine);
        Ok(Self {
            work: work.into(),
            machines: files.iter().map(read).collect::<Result<_>>()?,
            inputs,
            workspace: RefCell::default(),
        })
    }

    fn ways(&self) -> &'static str {
        match &*self.work {
            "compose" => "default workspace",
            "pairwise" => "pairwise pairwise-workspace",
            _ => "default",
        }
    }

    fn run(&self, way: &str, input: usize) -> Result<Output<W>> {
        let operands: Vec<_> = self.inputs[input].iter().map(|&at| &self.machines[at]).collect();
        let limits = Limits::default();
        Ok(match &*self.work {
            work @ ("compose" | "pairwise") => {
                let strategy =
                    if work == "pairwise" { Strategy::Pairwise } else { Strategy::default() };
                let composer = Composer::new().strategy(strategy);
                Output::Machine(match way.ends_with("workspace") {
                    true => composer.compose_in(&mut self.workspace.borrow_mut(), &operands)?,
                    false => composer.compose(&operands)?,
                })
            }
            // What a machine has learnt of itself in one run must not help the next.
            "optimize" => {
                Output::Machine(optimize(&operands[0].without_indexes(), limits)?.machine)
            }
            "best" | "best-first" => {
                let corrections = Join::new(&"w x, x y, y z -> w z".parse()?, &operands)?;
                Output::Corrections(corrections.best(CORRECTIONS)?)
            }
            work => bail!("unknown work {work}"),
        })
    }

    fn discard(&self, way: &str, output: Output<W>) {
        if let (true, Output::Machine(machine)) = (way.ends_with("workspace"), output) {
            self.workspace.borrow_mut().recycle(machine);
        }
    }

    fn save(output: Output<W>, path: &Path) -> Result<()> {
        let machine = match output {
            Output::Machine(machine) => machine,
            Output::Corrections(tuples) => {
                let mut builder = Builder::with_alphabets(vec![wmta::Alphabet::ids(); 2]);
                let (start, end) = (builder.add_state(), builder.add_state());
                builder.set_initial(start, W::one());
                builder.set_final(end, W::one());
                tuples.iter().for_each(|tuple| builder.add_tuple(start, end, tuple));
                builder.build()?
            }
        };
        formats::write(&machine, Format::OpenFst, File::create(path)?)?;
        Ok(())
    }

    fn indexing_seconds(&self) -> f64 {
        self.machines.iter().map(|machine| machine.index_usage().build_time.as_secs_f64()).sum()
    }
}

fn main() -> Result<()> {
    if has_log_weights()? { serve::<Ours<Log<f32>>>() } else { serve::<Ours<Tropical<f32>>>() }
}
