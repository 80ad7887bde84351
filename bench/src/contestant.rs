//! A toolkit in one race, as a process of its own.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::race::Entry;

/// Short work is repeated until a sample takes this many seconds.
const SHORTEST_SAMPLE: f64 = 0.1;
/// How many inputs choose between the ways of a runner.
const HEAT_INPUTS: usize = 3;
/// The ways that come close take this many turns, so that a slow spell does not choose between them.
const HEAT_ROUNDS: usize = 6;
/// The status with which `timeout` ends a command.
const TIMED_OUT: i32 = 124;

pub struct Sample {
    pub seconds: f64,
    /// The first pass alone, when the other contestants have just had the processor's caches.
    pub cold_seconds: f64,
}

pub trait Contestant {
    /// The name of the way that it works in, which is its fastest.
    fn way(&self) -> &str;
    fn sample(&mut self) -> Result<Sample>;
    fn peak_bytes(&self) -> Result<u64>;
    fn indexing_seconds(&mut self) -> Result<f64>;
    /// A file with the result for each input.
    fn results(&mut self) -> Result<Vec<PathBuf>>;
}

/// Tries each of an entry's ways, and starts afresh with the fastest. Results go into `folder`.
pub fn at_its_best(entry: &Entry, programs: &Path, folder: &Path) -> Result<Box<dyn Contestant>> {
    fs::create_dir_all(folder)?;
    Ok(match entry {
        Entry::Runner { program, work, inputs } => {
            let start =
                |inputs: &[String]| Runner::start(&programs.join(program), work, inputs, folder);
            let way = start(inputs)?.fastest_way()?;
            // Sorting in the process would count against its peak memory.
            let sorted = |input: &String| match input.split(',').collect::<Vec<_>>()[..] {
                [first, middle, last] if way.starts_with("right") => {
                    [first, &middle.replace(".fst", ".by-output.fst"), last].join(",")
                }
                _ => input.clone(),
            };
            let mut runner = start(&inputs.iter().map(sorted).collect::<Vec<_>>())?;
            runner.way = way;
            Box::new(runner)
        }
        Entry::Commands(ways) => Box::new(Script::fastest(ways, programs, folder)?),
    })
}

/// Every contestant gets the same single core, so that a pipeline is one thread too.
fn on_one_core(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new("taskset");
    command.args(["--cpu-list", "0"]).arg(program);
    command
}

struct Runner {
    process: Child,
    answers: BufReader<ChildStdout>,
    way: String,
    inputs: usize,
    folder: PathBuf,
}

impl Runner {
    fn start(program: &Path, work: &str, inputs: &[String], folder: &Path) -> Result<Self> {
        let mut command = on_one_core(program);
        let mut process =
            command.arg(work).args(inputs).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let answers = BufReader::new(process.stdout.take().context("the runner has no output")?);
        Ok(Self {
            process,
            answers,
            way: String::new(),
            inputs: inputs.len(),
            folder: folder.into(),
        })
    }

    fn ask(&mut self, request: &str) -> Result<String> {
        writeln!(self.process.stdin.as_mut().context("the runner has no input")?, "{request}")?;
        let mut answer = String::new();
        ensure!(self.answers.read_line(&mut answer)? > 0, "a runner failed at `{request}`");
        Ok(answer.trim().into())
    }

    fn time(&mut self, inputs: usize, runs: usize) -> Result<f64> {
        Ok(self.ask(&format!("time {} {inputs} {runs}", self.way))?.parse()?)
    }

    fn fastest_way(mut self) -> Result<String> {
        let ways = self.ask("ways")?;
        if !ways.contains(' ') {
            return Ok(ways);
        }
        let mut times = Vec::from_iter(ways.split(' ').map(|way| (f64::INFINITY, way)));
        let best = |times: &[(f64, &str)]| times.iter().fold(f64::INFINITY, |a, b| a.min(b.0));
        for round in 0..HEAT_ROUNDS {
            for at in 0..times.len() {
                // A way's first try may include what is prepared once, so each has a second.
                if round < 2 || times[at].0 < 2.0 * best(&times) {
                    self.way = times[at].1.into();
                    times[at].0 = times[at].0.min(self.time(self.inputs.min(HEAT_INPUTS), 1)?);
                }
            }
        }
        times.iter().for_each(|(seconds, way)| eprintln!("    {way}: {seconds:.4} s"));
        times.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(times[0].1.into())
    }
}

impl Contestant for Runner {
    fn way(&self) -> &str {
        &self.way
    }

    fn sample(&mut self) -> Result<Sample> {
        let cold_seconds = self.time(self.inputs, 1)?;
        let seconds = match (SHORTEST_SAMPLE / (cold_seconds * self.inputs as f64)).ceil() as usize
        {
            ..=1 => cold_seconds,
            runs => self.time(self.inputs, runs)?,
        };
        Ok(Sample { seconds, cold_seconds })
    }

    fn peak_bytes(&self) -> Result<u64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process.id()))?;
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
        Ok(1024 * peak.context("the system tells no peak memory")?.trim().parse::<u64>()?)
    }

    fn indexing_seconds(&mut self) -> Result<f64> {
        Ok(self.ask("indexing")?.parse()?)
    }

    fn results(&mut self) -> Result<Vec<PathBuf>> {
        self.ask(&format!("save {} {}", self.way, self.folder.display()))?;
        Ok((0..self.inputs).map(|input| self.folder.join(format!("{input}.fst"))).collect())
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        // It has nothing to finish, and freeing millions of states one by one takes seconds.
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

/// Shell commands, timed from outside.
struct Script {
    way: String,
    text: String,
    programs: PathBuf,
    folder: PathBuf,
    /// Of the largest process. A pipeline's processes together can hold more.
    peak_bytes: u64,
}

impl Script {
    fn fastest(ways: &[(String, String)], programs: &Path, folder: &Path) -> Result<Self> {
        let mut best: Option<(f64, Self)> = None;
        for (way, text) in ways.iter().cloned() {
            let mut script =
                Self { way, text, programs: programs.into(), folder: folder.into(), peak_bytes: 0 };
            let to_beat = best.as_ref().map(|&(seconds, _)| seconds);
            if let Some(seconds) = script.run(to_beat)? {
                eprintln!("    {}: {seconds:.4} s", script.way);
                best = Some((seconds, script));
            }
        }
        Ok(best.context("there is no way to try")?.1)
    }

    /// The seconds that it takes, unless they pass the limit.
    fn run(&mut self, limit: Option<f64>) -> Result<Option<f64>> {
        let [result, printed, peak] =
            ["0.fst", "printed", "peak"].map(|name| self.folder.join(name));
        let mut command = on_one_core("timeout");
        command
            .arg(limit.unwrap_or(0.0).to_string())
            .args(["time", "--format=%M", "--output"])
            .arg(&peak);
        command.args(["sh", "-c", &self.text]).env("RESULT", &result);
        command.env("PROGRAMS", &self.programs).env("WMTA", self.programs.join("wmta"));
        // Replacing a file costs more than making one, and is no part of the work.
        let _ = fs::remove_file(&result);
        let started = Instant::now();
        let output = command.output()?;
        let seconds = started.elapsed().as_secs_f64();
        if output.status.code() == Some(TIMED_OUT) {
            return Ok(None);
        }
        ensure!(
            output.status.success(),
            "`{}`: {}",
            self.text,
            String::from_utf8_lossy(&output.stderr)
        );
        fs::write(printed, output.stdout)?;
        self.peak_bytes =
            self.peak_bytes.max(1024 * fs::read_to_string(peak)?.trim().parse::<u64>()?);
        Ok(Some(seconds))
    }
}

impl Contestant for Script {
    fn way(&self) -> &str {
        &self.way
    }

    fn sample(&mut self) -> Result<Sample> {
        let seconds = self.run(None)?.context("it timed out without a limit")?;
        Ok(Sample { seconds, cold_seconds: seconds })
    }

    fn peak_bytes(&self) -> Result<u64> {
        Ok(self.peak_bytes)
    }

    fn indexing_seconds(&mut self) -> Result<f64> {
        Ok(0.0)
    }

    fn results(&mut self) -> Result<Vec<PathBuf>> {
        let machine = self.folder.join("0.fst");
        Ok(vec![if machine.exists() { machine } else { self.folder.join("printed") }])
    }
}
