//! Progress where there is no terminal to show it on.

pub fn shown_while<T>(command: impl FnOnce() -> T) -> T {
    command()
}

pub fn begin(_task: &str, _parts: Option<(usize, usize)>) {}

pub use {shown_while as hidden, shown_while as waiting};
