//! Reading a command's machines, in whichever semiring they turn out to be.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use wmta::Wmta;
use wmta::formats::{self, AnyWmta};
use wmta::semiring::Commutative;

use crate::failure::{Failure, Outcome, note};

/// What the built-in semirings have in common.
pub trait Weight: Commutative + Display {}
impl<W: Commutative + Display> Weight for W {}

/// A command that works on machines.
pub trait MachineCommand {
    /// Where its machines are. There is at least one.
    fn paths(&self) -> &[PathBuf];

    fn run<W: Weight>(&self, machines: &[&Wmta<W>]) -> Outcome;
}

/// Reads a command's machines and runs it in their semiring.
pub fn run(command: &impl MachineCommand) -> Outcome {
    let paths = command.paths();
    if paths.iter().filter(|path| is_standard_input(path)).count() > 1 {
        return Err(Failure::Usage(
            "standard input holds one machine, so - can stand only once".into(),
        ));
    }
    // A path that is named twice is read once, so that its indexes serve both.
    let first_use =
        |path: &PathBuf| paths.iter().position(|other| other == path).unwrap_or_default();
    let mut distinct: Vec<(&Path, AnyWmta)> = Vec::new();
    for (_, path) in paths.iter().enumerate().filter(|&(at, path)| first_use(path) == at) {
        distinct.push((path, read(path).map_err(|failure| failure.about(name(path)))?));
    }
    let semiring = distinct[0].1.semiring();
    if let Some((path, other)) = distinct.iter().find(|(_, machine)| machine.semiring() != semiring)
    {
        let (first, second, other) = (name(&paths[0]), name(path), other.semiring());
        return Err(Failure::Input(format!(
            "{first} is in the {semiring} semiring and {second} in the {other} one; give them the same `semiring=`"
        )));
    }
    wmta_core::for_semiring!(semiring, W => {
        let typed = distinct.into_iter().map(|(path, machine)| Ok((path, machine.into_typed::<W>()?))).collect::<Outcome<Vec<_>>>()?;
        let machines: Vec<&Wmta<W>> = paths.iter().flat_map(|path| typed.iter().find(|(own, _)| own == path)).map(|(_, machine)| machine).collect();
        command.run(&machines)
    })
}

fn read(path: &Path) -> Outcome<AnyWmta> {
    let loaded = if is_standard_input(path) {
        let mut input = io::stdin().lock();
        if input.fill_buf()?.is_empty() {
            return Err(Failure::Input(
                "it is empty; has the command before this one failed?".into(),
            ));
        }
        formats::read(input)?
    } else {
        formats::read(File::open(path)?)?
    };
    loaded.notes.iter().for_each(|text| note(format_args!("{}: {text}", name(path))));
    Ok(loaded.machine)
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call a machine.
pub fn name(path: &Path) -> String {
    if is_standard_input(path) { "standard input".into() } else { path.display().to_string() }
}

/// Fails unless all machines have as many tapes as the first.
pub fn check_equal_tapes<W: Weight>(
    paths: &[PathBuf],
    machines: &[&Wmta<W>],
    remedy: &str,
) -> Outcome {
    let tapes = machines[0].tapes();
    match paths.iter().zip(machines).find(|(_, machine)| machine.tapes() != tapes) {
        Some((path, other)) => Err(Failure::Input(format!(
            "the numbers of tapes differ: {} has {tapes} and {} has {}; {remedy}",
            name(&paths[0]),
            name(path),
            other.tapes()
        ))),
        None => Ok(()),
    }
}
