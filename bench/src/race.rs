//! What a race is.

use crate::agreement::Check;

/// The part of the report that a race belongs to.
#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Table1,
    Library,
    Commands,
    Toolkit,
    Joins,
    Grammars,
    Learning,
    Growth,
}

/// What wmta's peak memory is meant to stay within.
#[derive(Clone, Copy)]
pub enum Memory {
    Any,
    /// OpenFst's, or the rival's.
    TimesThePeers(f64),
    Megabytes(u64),
}

pub struct Race {
    pub name: String,
    pub group: Group,
    /// How many times as fast as the faster peer wmta is meant to be.
    pub goal: Option<f64>,
    pub memory: Memory,
    pub check: Check,
    /// wmta first.
    pub entries: Vec<(&'static str, Entry)>,
}

pub enum Entry {
    /// A program that times itself: its name, the work, and the inputs.
    Runner { program: &'static str, work: &'static str, inputs: Vec<String> },
    /// Shell commands by name, each of which prints a total or writes `$RESULT`.
    Commands(Vec<(String, String)>),
}

pub const WMTA: &str = "wmta";
pub const OPENFST: &str = "OpenFst";
pub const RUSTFST: &str = "rustfst";
pub const RIVAL: &str = "rival";
