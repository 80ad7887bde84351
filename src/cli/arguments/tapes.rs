//! Tapes as people name them, counting from 1.

use std::num::NonZeroUsize;
use std::str::FromStr;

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
