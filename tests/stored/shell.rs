//! A scratch folder in which `wmta` runs.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

use crate::relation::{sorted, spell};

pub struct Shell(tempfile::TempDir);

impl Shell {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }
    /// Starts with a copy of a stored folder.
    pub fn with_stored(folder: &str) -> Self {
        let shell = Self::new();
        for entry in fs::read_dir(crate::stored(folder)).unwrap().map(Result::unwrap) {
            shell.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
        }
        shell
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    #[track_caller]
    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).expect(name)
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    #[track_caller]
    pub fn read_json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    fn start(&self, arguments: &[String], input: &[u8]) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wmta"));
        command.args(arguments).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        // A command may end before it reads.
        let _ = child.stdin.take().unwrap().write_all(input);
        child.wait_with_output().unwrap()
    }

    /// Runs commands joined by `|`, of which all but the last must succeed.
    #[track_caller]
    pub fn feed(&self, pipeline: &str, input: &str) -> Output {
        let words = shlex::split(pipeline).unwrap();
        let mut commands = words.split(|word| word == "|");
        let mut output = self.start(commands.next().unwrap(), input.as_bytes());
        for arguments in commands {
            output = self.start(arguments, succeeded(pipeline, &output));
        }
        output
    }

    /// The standard output of a pipeline that succeeds.
    #[track_caller]
    pub fn out(&self, pipeline: &str) -> String {
        self.answer(pipeline, "")
    }

    #[track_caller]
    pub fn answer(&self, pipeline: &str, input: &str) -> String {
        String::from_utf8(succeeded(pipeline, &self.feed(pipeline, input)).to_vec()).unwrap()
    }

    /// The lines that a pipeline prints with `--json`.
    #[track_caller]
    pub fn json(&self, pipeline: &str) -> Vec<Value> {
        let out = self.out(&format!("{pipeline} --json"));
        out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The tuples that a pipeline prints, in its order.
    #[track_caller]
    pub fn ranked(&self, pipeline: &str) -> Vec<String> {
        let tuple = |line: &Value| {
            let name = |name: &Value| name.as_str().unwrap().to_owned();
            let string = |tape: &Value| tape.as_array().unwrap().iter().map(name).collect();
            let strings: Vec<_> = line["tapes"].as_array().unwrap().iter().map(string).collect();
            let weight = &line["weight"];
            spell(&strings, weight.as_f64().or(weight.as_bool().map(f64::from)).unwrap())
        };
        self.json(pipeline).iter().map(tuple).collect()
    }

    /// The same, in order of their spelling.
    #[track_caller]
    pub fn listed(&self, pipeline: &str) -> String {
        sorted(self.ranked(pipeline))
    }

    /// The tuples of the machine that a pipeline prints.
    #[track_caller]
    pub fn made(&self, pipeline: &str) -> String {
        self.listed(&format!("{pipeline} | tuples -"))
    }
}

#[track_caller]
fn succeeded<'a>(pipeline: &str, output: &'a Output) -> &'a [u8] {
    assert!(output.status.success(), "{pipeline}: {}", String::from_utf8_lossy(&output.stderr));
    &output.stdout
}

/// Asserts that `found` has all that `wanted` has. Its objects may have further fields.
#[track_caller]
pub fn assert_includes(found: &Value, wanted: &Value) {
    match (found, wanted) {
        (Value::Object(_), Value::Object(fields)) => {
            for (name, value) in fields {
                assert_includes(found.get(name).expect(name), value);
            }
        }
        (Value::Array(found), Value::Array(wanted)) if found.len() == wanted.len() => {
            for (found, wanted) in found.iter().zip(wanted) {
                assert_includes(found, wanted);
            }
        }
        (Value::Number(found), Value::Number(wanted)) => {
            assert_eq!(found.as_f64(), wanted.as_f64())
        }
        _ => assert_eq!(found, wanted),
    }
}
