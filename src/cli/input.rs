//! Reading a command's machines, in whichever semiring they turn out to be.

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

pub use wmta::formats::FileWeight as Weight;
use wmta::formats::{self, AnyWmta, Loaded};
use wmta::{Limits, Wmta};

use crate::failure::{Failure, Outcome, note};
use crate::reading::ReadArgs;

/// A command that works on machines.
pub trait MachineCommand {
    /// Where its machines are. There is at least one.
    fn paths(&self) -> &[PathBuf];

    fn limits(&self) -> Limits {
        Limits::default()
    }

    fn run<W: Weight>(&self, machines: &[&Wmta<W>]) -> Outcome;
}

/// Reads a command's machines and runs it in their semiring.
pub fn run<C: MachineCommand>(command: &C, reading: &ReadArgs) -> Outcome {
    let (paths, options) = (command.paths(), reading.options()?);
    if paths.iter().filter(|path| is_standard_input(path)).count() > 1 {
        return Err(Failure::Usage(
            "standard input holds one machine, so - can stand only once".into(),
        ));
    }
    // A path that is named twice is read once, so that its indexes serve both.
    let mut distinct: Vec<PathBuf> = Vec::new();
    let mut loaded: Vec<AnyWmta> = Vec::new();
    for path in paths {
        if !distinct.contains(path) {
            loaded.push(load(path, |input| formats::read(input, &options))?);
            distinct.push(path.clone());
        }
    }
    let semiring = loaded[0].semiring();
    if let Some((path, other)) =
        distinct.iter().zip(&loaded).find(|(_, machine)| machine.semiring() != semiring)
    {
        let (first, second, other) = (name(&paths[0]), name(path), other.semiring());
        return Err(Failure::Input(format!(
            "{first} is in the {semiring} semiring and {second} in the {other} one; \
             give them the same `semiring=`, or use --semiring for a file that names none"
        )));
    }
    wmta_core::for_semiring!(semiring, W => {
        let typed = loaded.into_iter().map(AnyWmta::into_typed::<W>).collect::<wmta::Result<Vec<_>>>()?;
        let place = |path| distinct.iter().position(|own| own == path);
        command.run(&paths.iter().filter_map(place).map(|at| &typed[at]).collect::<Vec<_>>())
    })
}

/// Reads a file or standard input, and passes on the reader's notes.
pub fn load<M>(
    path: &Path,
    read: impl FnOnce(Box<dyn Read>) -> wmta::Result<Loaded<M>>,
) -> Outcome<M> {
    let loaded = open(path)
        .and_then(|input| Ok(read(input)?))
        .map_err(|failure| failure.about(name(path)))?;
    loaded.notes.iter().for_each(|text| note(format_args!("{}: {text}", name(path))));
    Ok(loaded.machine)
}

pub fn open(path: &Path) -> Outcome<Box<dyn Read>> {
    if !is_standard_input(path) {
        return Ok(Box::new(File::open(path)?));
    }
    let mut input = io::stdin().lock();
    match input.fill_buf()? {
        [] => Err(Failure::Input("it is empty; has the command before this one failed?".into())),
        _ => Ok(Box::new(input)),
    }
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
