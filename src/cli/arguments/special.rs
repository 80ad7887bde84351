//! The flags that name special symbols, for every command that composes or joins.

use wmta::runtime::SpecialSymbols;

#[derive(clap::Args)]
#[command(
    next_help_heading = "Special symbols, on the first tape of each machine but a composition's first"
)]
pub struct SpecialArgs {
    /// A failure arc: followed, consuming nothing, only when no arc matches; 0 or <eps> makes it ε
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
    pub fn get(&self) -> SpecialSymbols {
        SpecialSymbols::default()
            .phi(self.phi.clone())
            .rho(self.rho.clone())
            .sigma(self.sigma.clone())
    }
}
