//! The flags that name special symbols, for every command that composes.

use wmta::compose::Composer;
use wmta::{Limits, Wmta};

use crate::failure::note;
use crate::input::Weight;

#[derive(clap::Args)]
#[command(next_help_heading = "Special symbols, on the input tape of the operands after the first")]
pub struct SpecialArgs {
    /// A failure arc: followed, consuming nothing, only when no arc matches
    #[arg(long, value_name = "S")]
    phi: Option<String>,
    /// Consumes a symbol that no other arc matches
    #[arg(long, value_name = "S")]
    rho: Option<String>,
    /// Consumes any symbol
    #[arg(long, value_name = "S")]
    sigma: Option<String>,
}

impl SpecialArgs {
    /// The composer for these operands, with a note for a special symbol that none of them has.
    pub fn composer<W: Weight>(&self, machines: &[&Wmta<W>], limits: Limits) -> Composer {
        let mut composer = Composer::new().limits(limits);
        let setters: [fn(Composer, &str) -> Composer; 3] =
            [Composer::phi, Composer::rho, Composer::sigma];
        for (symbol, set) in [&self.phi, &self.rho, &self.sigma].into_iter().zip(setters) {
            let Some(symbol) = symbol else { continue };
            if machines[1..].iter().all(|machine| machine.alphabets()[0].label(symbol).is_none()) {
                note(format_args!("no operand after the first has `{symbol}` on its input tape"));
            }
            composer = set(composer, symbol);
        }
        composer
    }
}
