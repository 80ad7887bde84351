//! Experiments, and the runner that measures them.

use wmta::Error;
use wmta::datasets::Corpus;
use wmta::experiments::{Experiment, Progress, Runner};
use wmta::reports::Record;

use crate::SHIPPED;
use crate::shell::Shell;

const MINE: &str = r#"(name: "mine", repetitions: 3, methods: [(name: "m", run: Compose())],
    cases: [(name: "c", data: Edit(words: 2)), (name: "d", data: Edit(words: 3))])"#;

#[test]
fn the_shipped_experiments_keep_their_names() {
    let shipped: Vec<Experiment> = Experiment::shipped().unwrap();
    for name in SHIPPED {
        let experiment = shipped.iter().find(|experiment| experiment.name() == name).expect(name);
        assert_eq!(experiment.text().parse::<Experiment>().unwrap().title(), experiment.title());
    }
}

#[test]
fn an_experiment_is_parsed_or_its_mistake_has_a_line() {
    let mine: Experiment = MINE.parse().unwrap();
    assert_eq!([mine.name(), mine.title(), mine.text()], ["mine", "mine", MINE]);
    let mistaken = MINE.replace("words: 3", "words: -3").parse::<Experiment>();
    assert!(matches!(mistaken, Err(Error::Syntax { line: 2, .. })));
}

#[test]
fn a_runner_tells_of_each_step() {
    let shell = Shell::with(&[]);
    shell.write("text", ("one two three ".repeat(8) + ".\n").repeat(2));
    let runner =
        Runner::new().quick(true).corpus("novel", Corpus::read(&shell.path("text")).unwrap());
    let mut steps = Vec::new();
    let observe = |progress: Progress<'_>, record: &Record| {
        steps.extend(match progress {
            Progress::Beginning { experiment, case, done, total, .. } => {
                let _: ([&str; 2], [usize; 2]) = ([experiment, case], [done, total]);
                Some(format!("{experiment} {case} {done}/{total}"))
            }
            Progress::Measured => Some(format!("measured {}", record.measurements.len())),
            Progress::Judged => Some("judged".into()),
            _ => None,
        });
        Ok(())
    };
    let record = runner.run(&[MINE.parse().unwrap()], observe).unwrap();
    assert_eq!(steps, ["mine c 0/2", "measured 1", "mine d 1/2", "measured 2", "judged"]);
    assert!(record.quick && record.complete && record.input.contains("novel"));
    assert_eq!(record.measurements[0].samples.len(), 1);

    let stopped =
        Runner::default().run(&[MINE.parse().unwrap()], |_, _| Err(Error::TooManyArcs(7)));
    assert!(matches!(stopped, Err(Error::TooManyArcs(7))));
}
