//! Tapes as people name them, counting from 1.

use std::num::NonZeroUsize;
use std::str::FromStr;

use crate::cli::terminal::{Failure, Outcome};

#[derive(Clone, Copy)]
pub struct Tape(NonZeroUsize);

impl Tape {
    /// The tape as the library counts it, from 0.
    pub fn index(self) -> usize {
        self.0.get() - 1
    }
}

pub fn indices(tapes: &[Tape]) -> Vec<usize> {
    tapes.iter().map(|tape| tape.index()).collect()
}

impl FromStr for Tape {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.trim().parse().map(Self).map_err(|_| "a tape is a number, counting from 1")
    }
}

/// A tape by its number, or by the name that a stage has given it.
#[derive(Clone)]
pub enum Stage {
    Tape(Tape),
    Named(String),
}

impl Stage {
    pub fn index(&self, names: &[String], tapes: usize) -> Outcome<usize> {
        let name = match self {
            Self::Tape(tape) => return Ok(tape.index()),
            Self::Named(name) => name,
        };
        match Vec::from_iter((0..names.len()).filter(|&tape| names[tape] == *name))[..] {
            [only] => Ok(only),
            [] if name == "last" => Ok(tapes - 1),
            [] if names.is_empty() => Err(Failure::Usage(
                "these tapes have no names; a tape is a number, counting from 1".into(),
            )),
            [] => Err(Failure::Usage(format!(
                "no tape is called `{name}`; the names are {}",
                names.join(", ")
            ))),
            _ => Err(Failure::Usage(format!(
                "several tapes are called `{name}`; give its number, counting from 1"
            ))),
        }
    }
}

impl FromStr for Stage {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.contains(char::is_alphabetic) {
            true => Ok(Self::Named(text.trim().into())),
            false => text.parse().map(Self::Tape),
        }
    }
}

/// Two tapes of one machine, as in `1,3`.
#[derive(Clone, Copy)]
pub struct TapeCouple(pub Tape, pub Tape);

impl FromStr for TapeCouple {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (j, k) = text
            .split_once([',', '='])
            .filter(|(_, k)| !k.contains(','))
            .ok_or("write two tapes, as in 1,3")?;
        Ok(Self(j.parse()?, k.parse()?))
    }
}

/// A tape of each of two machines, as in `1=2`.
#[derive(Clone, Copy)]
pub struct TapeJoin(pub Tape, pub Tape);

impl FromStr for TapeJoin {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (j, k) = text.split_once('=').ok_or("write a tape of each machine, as in 1=2")?;
        Ok(Self(j.parse()?, k.parse()?))
    }
}
