//! Standard streams in memory, for a command that runs in a web page.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Read, Write};

use wmta::runtime::Stage;

/// The most that a command may print on one stream.
const MAX_MEGABYTES: usize = 64;

/// What a command has shown.
#[derive(Default)]
pub struct Shown {
    /// Its standard output.
    pub output: Vec<u8>,
    /// Its notes and errors.
    pub errors: Vec<u8>,
    /// The stages that it explained or drew.
    pub stages: Vec<Stage>,
}

thread_local! {
    static INPUT: RefCell<VecDeque<u8>> = RefCell::default();
    static SHOWN: RefCell<Shown> = RefCell::default();
}

/// Runs a command on this standard input, and collects what it shows.
pub fn capture<T>(input: Vec<u8>, command: impl FnOnce() -> T) -> (T, Shown) {
    INPUT.set(input.into());
    let outcome = command();
    INPUT.take();
    (outcome, SHOWN.take())
}

pub struct Input;

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        INPUT.with_borrow_mut(|input| input.read(buffer))
    }
}

pub struct Output(fn(&mut Shown) -> &mut Vec<u8>);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        SHOWN.with_borrow_mut(|shown| match self.0(shown) {
            stream if stream.len() < MAX_MEGABYTES << 20 => stream.write(bytes),
            _ => Err(io::Error::other(format!("a page takes at most {MAX_MEGABYTES} MB"))),
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub trait IsTerminal {
    fn is_terminal(&self) -> bool {
        false
    }
}

impl IsTerminal for Output {}

pub fn stdin() -> Input {
    Input
}

pub fn stdout() -> Output {
    Output(|shown| &mut shown.output)
}

pub fn stderr() -> Output {
    Output(|shown| &mut shown.errors)
}

pub fn is_input_empty() -> io::Result<bool> {
    Ok(INPUT.with_borrow(VecDeque::is_empty))
}

pub fn show_stages(stages: Vec<Stage>) {
    SHOWN.with_borrow_mut(|shown| shown.stages = stages);
}

pub fn print_usage(usage: &clap::Error) {
    let _ = write!(if usage.use_stderr() { stderr() } else { stdout() }, "{usage}");
}
