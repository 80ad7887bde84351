//! Outside programs as a method. wmta starts them itself, so no file name passes through a shell.

use std::ffi::OsString;
use std::fmt;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::str::FromStr;
use std::time::{Duration, Instant};

use tempfile::TempDir;
use wmta_core::formats::ReadOptions;
use wmta_core::internal::{excerpt, report_steps};
use wmta_core::{Error, Result};
use wmta_runtime::{Context, Machine};

use super::Stop;

const EXTENSIONS: [&str; 4] = ["fst", "txt", "wmta", "att"];
const SHELLS: [&str; 6] = ["sh", "bash", "dash", "zsh", "ksh", "fish"];

/// Programs with their arguments, each of which reads what the one before it prints.
#[derive(Debug)]
pub(crate) struct CommandLine {
    text: String,
    programs: Vec<Vec<Word>>,
}

/// An argument.
type Word = Vec<Part>;

#[derive(Debug)]
enum Part {
    Plain(String),
    /// An operand from 0, or else the result.
    File {
        operand: Option<usize>,
        extension: &'static str,
    },
}

impl FromStr for CommandLine {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut programs, mut start) = (Vec::new(), 0);
        let operators =
            text.match_indices(['|', '<', '>', ';', '&', '`', '#']).chain([(text.len(), "|")]);
        for (at, operator) in operators {
            // Within quotes or after a backslash, what comes before it is no whole words.
            let Some(words) = shlex::split(&text[start..at]) else { continue };
            if operator != "|" {
                return Err(format!(
                    "no shell runs a command, so `{operator}` means nothing: quote it, and name files as $1, $2 and $out"
                ));
            } else if words.is_empty() {
                return Err("a program is missing".into());
            }
            let is_shell = |word: &String| {
                Path::new(word).file_name().is_some_and(|name| SHELLS.iter().any(|it| name == *it))
            };
            let may_embed = !words.iter().any(is_shell);
            programs
                .push(words.iter().map(|word| parts(word, may_embed)).collect::<Result<_, _>>()?);
            start = at + 1;
        }
        if start <= text.len() {
            Err("a quote is not closed".into())
        } else {
            Ok(Self { text: text.into(), programs })
        }
    }
}

impl fmt::Display for CommandLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}

/// The file that a text such as `1.att` begins with, whether it has its extension, and the rest.
fn file(text: &str) -> Option<(Part, bool, &str)> {
    let (name, rest) =
        text.split_at(text.find(|it: char| !it.is_alphanumeric()).unwrap_or(text.len()));
    let operand = name.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
    let named =
        EXTENSIONS.into_iter().find_map(|it| Some((it, rest.strip_prefix('.')?.strip_prefix(it)?)));
    let (extension, rest) = named.unwrap_or((EXTENSIONS[0], rest));
    (operand.is_some() || name == "out").then_some((
        Part::File { operand, extension },
        named.is_some(),
        rest,
    ))
}

/// A file is a whole argument or a flag's value. Within a longer text it needs its extension, since `$1` may be a
/// script's own; and there a shell never gets one.
fn parts(word: &str, may_embed: bool) -> Result<Word, String> {
    let is_flag = |flag: &str| {
        flag.starts_with('-') && flag.ends_with('=') && !flag.contains(char::is_whitespace)
    };
    if let Some((flag, name)) =
        word.split_once('$').filter(|(flag, _)| flag.is_empty() || is_flag(flag))
    {
        return match file(name) {
            Some((file, _, "")) => Ok(vec![Part::Plain(flag.into()), file]),
            _ => Err(format!(
                "`{}` names no file: write $1, $2 or $out, perhaps with .fst, .txt, .wmta or .att",
                excerpt(word)
            )),
        };
    }
    let mut pieces = word.split('$');
    let mut parts = vec![Part::Plain(pieces.next().unwrap_or_default().into())];
    for piece in pieces {
        match file(piece) {
            Some((file, true, rest)) if may_embed => parts.extend([file, Part::Plain(rest.into())]),
            _ => parts.push(Part::Plain(format!("${piece}"))),
        }
    }
    Ok(parts)
}

/// A command line with its files written.
pub(super) struct Invocation {
    programs: Vec<Vec<OsString>>,
    working_folder: PathBuf,
    files: TempDir,
    /// The file that `$out` names, if the result is not printed.
    named_result: Option<PathBuf>,
    reading: ReadOptions,
}

impl Invocation {
    pub fn new(line: &CommandLine, operands: &[Machine], folder: &Path) -> Result<Self> {
        let (files, context) =
            (tempfile::Builder::new().prefix("wmta").tempdir()?, &mut Context::new());
        let operands = Machine::with_shared_symbols(&Vec::from_iter(operands), context)?;
        let mut named_result = None;
        let mut spell = |part: &Part| -> Result<OsString> {
            let (operand, extension) = match part {
                Part::Plain(text) => return Ok(text.into()),
                Part::File { operand, extension } => (*operand, extension),
            };
            let name =
                format!("{}.{extension}", operand.map_or("out".into(), |at| (at + 1).to_string()));
            let path = std::path::absolute(files.path().join(&name))?;
            match operand.map(|at| operands.get(at)) {
                Some(Some(machine)) => {
                    let format = wmta_core::formats::Format::of_path(&path);
                    machine
                        .write(format, &mut File::create(&path)?, context)
                        .map_err(|error| error.about(format!("${name}")))?;
                }
                Some(None) => {
                    return Err(Error::Invalid(format!(
                        "there is no ${name}: the case has {} operands",
                        operands.len()
                    )));
                }
                None => named_result = Some(path.clone()),
            }
            Ok(path.into())
        };
        let mut argument = |word: &Word| word.iter().map(&mut spell).collect::<Result<OsString>>();
        let programs = line
            .programs
            .iter()
            .map(|words| words.iter().map(&mut argument).collect())
            .collect::<Result<_>>()?;
        let reading = operands
            .first()
            .iter()
            .fold(ReadOptions::new(), |reading, it| reading.semiring(it.semiring()));
        Ok(Self {
            programs,
            working_folder: std::path::absolute(folder.join("."))?,
            files,
            named_result,
            reading,
        })
    }

    pub fn run(&self, timeout: Option<Duration>) -> Result<(), Stop> {
        let (started, mut children) = (Instant::now(), Children(Vec::new()));
        for (at, words) in self.programs.iter().enumerate() {
            let input = children
                .0
                .last_mut()
                .and_then(|before| before.stdout.take())
                .map_or(Stdio::null(), Stdio::from);
            let is_last = at + 1 == self.programs.len();
            let output =
                if is_last { File::create(self.printed())?.into() } else { Stdio::piped() };
            let name = Path::new(&words[0]);
            let mut command = Command::new(if name.components().count() > 1 {
                self.working_folder.join(name)
            } else {
                name.into()
            });
            command.args(&words[1..]).current_dir(&self.working_folder);
            let child = command
                .stdin(input)
                .stdout(output)
                .stderr(File::create(self.complaints(at))?)
                .spawn();
            children.0.push(child.map_err(|error| {
                Error::Invalid(format!("`{}` cannot be started: {error}", name.display()))
            })?);
        }
        let statuses = children
            .0
            .iter_mut()
            .map(|child| wait(child, started, timeout))
            .collect::<Result<Vec<_>, _>>()?;
        // A program whose reader has left is killed by a signal. The cause is another's, if there is one.
        let failed = || statuses.iter().enumerate().filter(|(_, status)| !status.success());
        let is_last = |(at, _): &(usize, _)| at + 1 == statuses.len();
        let cause = failed().find(|(_, status)| !is_broken_pipe(status)).or(failed().find(is_last));
        cause.map_or(Ok(()), |(at, status)| {
            let complaints = String::from_utf8_lossy(&fs::read(self.complaints(at))?).into_owned();
            let words = complaints
                .lines()
                .find(|line| !line.trim().is_empty())
                .unwrap_or("it said nothing");
            let (name, words) =
                (self.programs[at][0].display(), words.chars().take(300).collect::<String>());
            Err(Error::Invalid(format!("`{name}` ended with {status}: {words}")).into())
        })
    }

    /// The machine that the last run wrote, in any format.
    pub fn result(&self) -> Result<Machine> {
        let path = self.named_result.clone().unwrap_or_else(|| self.printed());
        if fs::metadata(&path).map_or(true, |file| file.len() == 0) {
            return Err(Error::Invalid(
                "it wrote nothing; a command prints a machine, or writes one to $out".into(),
            ));
        }
        let read = |options: &ReadOptions| {
            Machine::read(&mut File::open(&path)?, "its result", options, &mut Context::new())
        };
        // A file that names no semiring is in that of the operands.
        read(&self.reading).or_else(|_| read(&ReadOptions::new()))
    }

    fn printed(&self) -> PathBuf {
        self.files.path().join("printed")
    }

    fn complaints(&self, program: usize) -> PathBuf {
        self.files.path().join(format!("errors-{program}"))
    }
}

/// Kills those that still run when it is dropped.
struct Children(Vec<Child>);

impl Drop for Children {
    fn drop(&mut self) {
        self.0.iter_mut().for_each(|child| drop(child.kill().and_then(|()| child.wait())));
    }
}

/// It looks ever more seldom, so that waiting adds about a hundredth to the time.
fn wait(
    child: &mut Child,
    started: Instant,
    timeout: Option<Duration>,
) -> Result<ExitStatus, Stop> {
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        } else if let Some(after) = timeout.filter(|&timeout| started.elapsed() > timeout) {
            return Err(Stop::Timeout { after, has_ended: true });
        }
        report_steps(0)?;
        std::thread::sleep((started.elapsed() / 100).min(Duration::from_millis(20)));
    }
}

#[cfg(unix)]
fn is_broken_pipe(status: &ExitStatus) -> bool {
    std::os::unix::process::ExitStatusExt::signal(status) == Some(13)
}

#[cfg(not(unix))]
fn is_broken_pipe(_: &ExitStatus) -> bool {
    false
}
