//! The command line, run as a user would run it.

mod answers;
mod applications;
mod explain;
mod files;
mod grammars;
mod join;
mod learning;
mod lessons;
mod machines;
#[cfg(unix)]
mod manual;
mod models;
mod multi_tape;
mod open;
mod optimize;
mod output;
mod real_files;
mod reproduce;
mod stored;
mod toolkit;
mod two_level;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

/// A scratch folder in which `wmta` runs.
struct Shell(tempfile::TempDir);

struct Ran {
    status: i32,
    out: String,
    err: String,
}

fn words(arguments: &str) -> Vec<&str> {
    arguments.split_whitespace().collect()
}

impl Shell {
    /// In a file's text, `;` ends a line.
    fn with(files: &[(&str, &str)]) -> Self {
        let shell = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| shell.write(name, text.replace(';', "\n")));
        shell
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wmta"));
        command.args(arguments).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn feed(&self, arguments: &str, input: &str) -> Ran {
        self.feed_words(&words(arguments), input)
    }

    fn feed_words(&self, arguments: &[&str], input: &str) -> Ran {
        let mut child = self.command(arguments).spawn().unwrap();
        // A command may fail before it reads.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!err.contains("panicked"), "{err}");
        Ran { status: output.status.code().unwrap(), out, err }
    }

    /// Runs commands joined by ` | `. All but the last must succeed.
    fn run(&self, pipeline: &str) -> Ran {
        self.pipe(String::new(), pipeline.split(" | ").map(words))
    }

    fn pipe<'w>(&self, input: String, commands: impl Iterator<Item = Vec<&'w str>>) -> Ran {
        commands.fold(Ran { status: 0, out: input, err: String::new() }, |before, arguments| {
            assert_eq!(before.status, 0, "{}", before.err);
            let ran = self.feed_words(&arguments, &before.out);
            Ran { err: before.err + &ran.err, ..ran }
        })
    }

    /// The output of a pipeline that succeeds, with `;` between lines and `,` for a tab.
    #[track_caller]
    fn out(&self, pipeline: &str) -> String {
        let ran = self.run(pipeline);
        assert_eq!(ran.status, 0, "{}", ran.err);
        ran.out.trim_end().replace('\n', ";").replace('\t', ",")
    }

    /// Asserts the exit status, and that standard error has each of `words`.
    #[track_caller]
    fn says(&self, pipeline: &str, status: i32, words: &[&str]) {
        let ran = self.run(pipeline);
        assert!(
            ran.status == status && words.iter().all(|word| ran.err.contains(word)),
            "{pipeline}: exit {}: {}",
            ran.status,
            ran.err
        );
    }
}
