//! The referee of the races between wmta, OpenFst and rustfst. Run it with `just bench`.
//!
//! Arguments choose the races whose names begin with them.

mod agreement;
mod contestant;
mod grammars;
mod growth;
mod inputs;
mod joins;
mod learning;
mod n_grams;
mod preparing;
mod race;
mod races;
mod referee;
mod report;
mod speech;
mod toolkit;

use anyhow::{Context, Result, ensure};
use wmta_reports::{Folder, terminal_report};

fn main() -> Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    let mut races = races::all();
    for prefix in &wanted {
        let names: Vec<&str> = races.iter().map(|race| &*race.name).collect();
        let exists = names.iter().any(|name| name.starts_with(prefix));
        ensure!(exists, "no race begins with `{prefix}`; there are {}", names.join(", "));
    }
    races.retain(|race| wanted.is_empty() || wanted.iter().any(|it| race.name.starts_with(it)));

    let mut folder = Folder::open(&std::path::absolute("results/bench")?)?;
    let program = std::env::current_exe()?;
    let programs = program.parent().context("the program has no folder")?;
    preparing::make_and_enter(&programs.join("inputs"), programs, &races)?;

    let mut record = report::empty_record(&races);
    for race in &races {
        let measured = referee::hold(race, programs).with_context(|| race.name.clone())?;
        report::add(&mut record, race, measured);
        folder.save(&record)?;
    }
    record.complete = true;
    folder.save(&record)?;
    record.experiments.iter().for_each(|section| println!("{}", terminal_report(&record, section)));
    println!("The report is in {}", folder.page().display());
    Ok(())
}
