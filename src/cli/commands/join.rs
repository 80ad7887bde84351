use std::path::PathBuf;

use wmta::Operation;

use crate::cli::arguments::{
    BeamArgs, ExplainArgs, JoinArgs, PlanArgs, ReadArgs, ResultArgs, SpecialArgs,
};
use crate::cli::terminal::Outcome;

/// Join any machines on any tapes
///
/// The pattern has a list of names for each machine, one for each of its tapes. Tapes with one name
/// hold one string. The names after `->` are the result's tapes; without it, all names are.
///
/// The result is exact if the machines and their shared names form no cycle, or if each name on a
/// cycle belongs to an acyclic machine. One that is not proved exact is not written: the command says
/// how far it went and why, and exits with status 3.
///
/// With --beam or --max-active, the result is the lattice of the paths that such a search keeps.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta join 'en fr, fr de, en de -> de en' en-fr.txt fr-de.txt en-de.txt\n  wmta join 'x y, y z -> z' a.txt b.txt --where x=cat"
)]
pub struct Join {
    /// The names of the tapes, as in 'x y, y z -> x z'
    pattern: String,
    /// A machine for each list of names
    #[arg(required = true, value_name = "MACHINE")]
    machines: Vec<PathBuf>,
    #[command(flatten)]
    join: JoinArgs,
    #[command(flatten)]
    beam: BeamArgs,
    #[command(flatten)]
    plan: PlanArgs,
    #[command(flatten)]
    result: ResultArgs,
    #[command(flatten)]
    special: SpecialArgs,
    #[command(flatten)]
    explain: ExplainArgs,
}

impl Join {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let context = self.join.text.set(self.plan.set(self.result.context()));
        let operation = Operation::Join(
            self.join
                .get(&self.pattern)
                .special(self.special.get())
                .beam(self.beam.beam)
                .max_active(self.beam.max_active()),
        );
        self.result.make_in(context, &operation, &self.machines, reading, &self.explain)
    }
}
