//! What the referee and the runners say to each other. `openfst/runner.cc` speaks it too.
//!
//! A runner is started as `RUNNER WORK INPUT…`, where an input is the names of its operands' files
//! with commas between them. It reads each file once, and answers each line of its standard input
//! with one line:
//!
//! | Request | Answer |
//! |---|---|
//! | `ways` | the names of its ways to do the work |
//! | `time WAY INPUTS RUNS` | the mean seconds for one of the first `INPUTS` inputs |
//! | `save WAY FOLDER` | nothing, once each input's result is in `0.fst`, `1.fst`, … |
//! | `indexing` | the seconds spent so far on indexes that outlast a run |

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, bail};

/// How many corrections the work `best` asks for.
pub const CORRECTIONS: usize = 5;

/// A toolkit that has read its files.
pub trait Runner: Sized {
    type Output;

    /// Each input lists its operands as positions in `files`.
    fn load(work: &str, files: &[String], inputs: Vec<Vec<usize>>) -> Result<Self>;
    fn ways(&self) -> &'static str;
    /// Does what need not be timed, such as sorting arcs.
    fn prepare(&mut self, _way: &str) {}
    fn run(&self, way: &str, input: usize) -> Result<Self::Output>;
    /// Gets rid of a result that has been timed.
    fn discard(&self, _way: &str, _output: Self::Output) {}
    fn save(output: Self::Output, path: &Path) -> Result<()>;
    fn indexing_seconds(&self) -> f64 {
        0.0
    }
}

/// Answers the referee until it has no more to ask.
pub fn serve<R: Runner>() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (work, inputs) = arguments.split_first().context("usage: RUNNER WORK INPUT…")?;
    let mut files: Vec<String> = Vec::new();
    let mut place = |name: &str| {
        files.iter().position(|known| known == name).unwrap_or_else(|| {
            files.push(name.into());
            files.len() - 1
        })
    };
    let operands = inputs.iter().map(|input| input.split(',').map(&mut place).collect()).collect();
    let mut runner = R::load(work, &files, operands)?;

    for request in std::io::stdin().lines() {
        match request?.split(' ').collect::<Vec<_>>()[..] {
            ["ways"] => println!("{}", runner.ways()),
            ["indexing"] => println!("{}", runner.indexing_seconds()),
            ["time", way, inputs, runs] => {
                let (inputs, runs): (usize, usize) = (inputs.parse()?, runs.parse()?);
                runner.prepare(way);
                let started = Instant::now();
                for turn in 0..inputs * runs {
                    runner.discard(way, std::hint::black_box(runner.run(way, turn % inputs)?));
                }
                println!("{}", started.elapsed().as_secs_f64() / (inputs * runs) as f64);
            }
            ["save", way, folder] => {
                runner.prepare(way);
                for input in 0..inputs.len() {
                    let path = Path::new(folder).join(format!("{input}.fst"));
                    R::save(runner.run(way, input)?, &path)?;
                }
                println!();
            }
            ref unknown => bail!("unknown request {unknown:?}"),
        }
    }
    Ok(())
}

/// Whether the first file that the runner was given holds log weights, and not tropical ones.
pub fn has_log_weights() -> Result<bool> {
    let input = std::env::args().nth(2).context("usage: RUNNER WORK INPUT…")?;
    let mut header = [0; 21];
    let mut file = std::fs::File::open(input.split(',').next().unwrap_or_default())?;
    std::io::Read::read_exact(&mut file, &mut header)?;
    Ok(header.ends_with(b"log"))
}
