use std::io::{self, Write};
use std::path::{Path, PathBuf};

use wmta::datasets::Corpus;
use wmta::experiments::{Experiment, Progress, Runner};
use wmta::reports::{Folder, Record};
use wmta_reports::{plain, terminal_report};

use crate::cli::terminal::{Failure, Outcome, note, print, progress};

/// Measure the papers' experiments, or your own, and write tables, plots and a page
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta reproduce table-1 --corpus /usr/share/games/fortunes")]
pub struct Reproduce {
    /// Shipped experiments by name, or RON files [default: all that are shipped]
    #[arg(value_name = "NAME|FILE.ron")]
    experiments: Vec<PathBuf>,
    /// Reduce sizes and repetitions, to be done in seconds
    #[arg(long)]
    quick: bool,
    /// Take the sentences from this text file, or from the text files under this folder
    #[arg(long, value_name = "PATH")]
    corpus: Option<PathBuf>,
    /// The folder for results.json, the tables, the plots and index.html
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    /// Let the experiments run outside programs, which can be any
    #[arg(long, conflicts_with_all = ["list", "print"])]
    allow_commands: bool,
    /// Exit with status 1 if a method fails, or a claim comes out otherwise than its file expects
    #[arg(long, conflicts_with_all = ["list", "print"])]
    strict: bool,
    /// List the experiments, and run nothing
    #[arg(long)]
    list: bool,
    /// Print the experiments' files, to start your own from, and run nothing
    #[arg(long, conflicts_with = "list")]
    print: bool,
}

impl Reproduce {
    pub fn run(&self) -> Outcome {
        let shipped = Experiment::shipped()?;
        let chosen = self
            .experiments
            .iter()
            .map(|name| find(name, &shipped))
            .collect::<Outcome<Vec<_>>>()?;
        let experiments = if chosen.is_empty() { shipped } else { chosen };
        if self.list || self.print {
            if self.quick || self.corpus.is_some() || self.out != Path::new("results") {
                note("nothing is run; --quick, --corpus and --out were not used");
            }
            let show = |experiment: &Experiment| match self.list {
                true => format!("{:<20}{}\n", experiment.name(), experiment.title()),
                false => experiment.text().into(),
            };
            return print(|output| {
                Ok(write!(output, "{}", experiments.iter().map(show).collect::<String>())?)
            });
        }

        let mut runner = Runner::new().quick(self.quick).allow_commands(self.allow_commands);
        if let Some(path) = &self.corpus {
            runner = runner.corpus(
                &path.file_name().unwrap_or(path.as_os_str()).to_string_lossy(),
                read_corpus(path)?,
            );
        }
        let mut folder = Folder::open(&self.out)?;
        let record = runner.run(&experiments, |step, record| observe(step, record, &mut folder))?;
        let circumstances = record.circumstances().join("\n");
        note(format_args!("the tables and plots are in {}", folder.page().display()));
        print(|output| Ok(writeln!(output, "{circumstances}")?))?;
        if self.corpus.is_some() && record.input.is_empty() {
            note("no case takes sentences; --corpus was not used");
        }
        let failed = record
            .failures
            .iter()
            .map(|it| format!("{} on {} in {}", it.method, it.case, it.experiment));
        let failed = listed("these methods gave no result:", failed);
        let unexpected =
            record.findings().filter(|it| it.is_unexpected()).map(|it| it.claim.clone());
        let unexpected = listed("these claims came out otherwise than expected:", unexpected);
        if !self.strict {
            failed.into_iter().for_each(note);
            return Ok(());
        }
        let problems = failed
            .into_iter()
            .chain(unexpected)
            .reduce(|first, second| format!("{first}\n{second}"));
        problems.map_or(Ok(()), |problems| Err(Failure::Input(problems)))
    }
}

/// `None` without items.
fn listed(heading: &str, items: impl Iterator<Item = String>) -> Option<String> {
    let lines: String = items.map(|item| format!("\n  {}", plain(&item))).collect();
    (!lines.is_empty()).then(|| format!("{heading}{lines}"))
}

fn observe(step: Progress<'_>, record: &Record, folder: &mut Folder) -> wmta::Result<()> {
    if let Progress::Beginning { experiment, case, done, total, .. } = step {
        progress::begin(&format!("{experiment}: {case}"), Some((done, total)));
        return Ok(());
    } else if let Progress::Noted(own) = step {
        note(own.worded(crate::cli::terminal::flag));
        return Ok(());
    }
    folder.save(record)?;
    if let (Progress::Judged, Some(section)) = (step, record.experiments.last()) {
        progress::hidden(|| writeln!(io::stdout(), "{}", terminal_report(record, section)))?;
    }
    Ok(())
}

fn find(name: &Path, shipped: &[Experiment]) -> Outcome<Experiment> {
    if let Some(experiment) =
        shipped.iter().find(|experiment| name.as_os_str() == experiment.name())
    {
        Ok(experiment.clone())
    } else if name.exists() || name.extension().is_some() {
        Experiment::read(name).map_err(|error| Failure::from(error).about(name.display()))
    } else {
        let names: Vec<&str> = shipped.iter().map(Experiment::name).collect();
        Err(Failure::Input(format!(
            "there is no experiment or file `{}`; the shipped ones are {}",
            name.display(),
            names.join(", ")
        )))
    }
}

fn read_corpus(path: &Path) -> Outcome<Corpus> {
    const SHOWN: usize = 3;
    let corpus = Corpus::read(path)?;
    corpus.skipped().iter().take(SHOWN).for_each(|reason| note(format_args!("skipped {reason}")));
    if corpus.skipped().len() > SHOWN {
        note(format_args!(
            "skipped {} more files that could not be read as text",
            corpus.skipped().len() - SHOWN
        ));
    }
    Ok(corpus)
}
