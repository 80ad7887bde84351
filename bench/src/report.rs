//! The races as a record, from which the reports crate draws tables and plots.

use wmta_reports::record::{Case, Finding, Measurement, Record, Section};
use wmta_reports::three_digits;
use wmta_reports::view::{Column, Columns, Plot, View};

use crate::contestant::Sample;
use crate::race::{Group, Memory, OPENFST, RIVAL, RUSTFST, Race, WMTA};
use crate::referee::{Performance, ROUNDS};

const FASTER_PEER: &str = "faster peer";
const COLD: &str = "wmta, cold";

impl Group {
    /// Its name, its title and what it is about.
    fn texts(self) -> [&'static str; 3] {
        match self {
            Self::Table1 => [
                "table-1",
                "Table 1 against OpenFst and rustfst",
                "The trimmed composition of two confusion lattices around a kernel or an edit transducer. \
                 A time is the mean over 12 pairs of lattices.",
            ],
            Self::Library => [
                "library",
                "Other work, in process",
                "Two lexicons composed with bigram models, a dictionary composed with a model of its letters, a word list optimized, and the five best corrections of a word. \
                 In best-first, OpenFst's lazy composition is driven by a search like wmta's, which OpenFst itself lacks.",
            ],
            Self::Commands => [
                "commands",
                "Whole commands against OpenFst's tools",
                "From the start of the process to its end, with reading and writing, on one core.",
            ],
            Self::Toolkit => [
                "toolkit",
                "Determinizing, disambiguating and replacing, against OpenFst's tools",
                "Festival's lexicon with disambiguation symbols is composed with a back-off trigram model, determinized and minimized. \
                 A lattice that the model has rescored is disambiguated, and one of its words is replaced by 2,000 names. \
                 Each is whole commands on one core, with reading and writing.",
            ],
            Self::Joins => [
                "joins",
                "The join against programs written by hand",
                "The rival is a dynamic program in C, a hash join in Python or a textbook routine; or wmta itself, \
                 pairwise or on a smaller input. Cascades and measures are timed in process, and the rest as whole commands.",
            ],
            Self::Grammars => [
                "grammars",
                "A grammar against foma and HFST",
                "An English morphology over a word list, without and with flag diacritics, is compiled and then analyses \
                 running text. An invented language is compiled from lexc and two-level rules. Each is a whole command on one core, loading included.",
            ],
            Self::Learning => [
                "learning",
                "Training against a program written by hand",
                "One and twenty rounds of expectation-maximization align the letters and phones of Festival's lexicon. \
                 Each is a whole command on one core, reading included.",
            ],
            Self::Growth => [
                "growth",
                "Commands on ten times the input",
                "Each is a whole command on one core, on dictionaries of a million rows. The rival is the same command on 100,000. \
                 For min-det it has a tenth of the model. \
                 Before each run, 3 GB of memory are touched and freed, so that neither waits for a virtual machine's host.",
            ],
        }
    }

    fn views(self) -> Vec<View> {
        let (in_process, toolkits): (_, &[_]) = match self {
            Self::Table1 | Self::Library => (true, &[WMTA, OPENFST, RUSTFST]),
            Self::Commands | Self::Toolkit => (false, &[WMTA, OPENFST]),
            Self::Joins | Self::Grammars | Self::Learning | Self::Growth => (false, &[WMTA, RIVAL]),
        };
        let each = |figure: &'static str, heading: &'static str, toolkits: &'static [&str]| {
            toolkits.iter().map(move |&name| {
                (format!("{name}{heading}"), Column::Measured(name.into(), figure.into()))
            })
        };
        let ratio = |heading: &str, ours: &str| {
            (heading.into(), Column::Speedup(ours.into(), FASTER_PEER.into()))
        };
        let mut times: Vec<_> = each("seconds", "", toolkits).collect();
        times.extend([ratio("ratio", WMTA), ("goal".into(), Column::Published("goal".into()))]);
        let mut costs: Vec<_> = each("peak_megabytes", ", MB", toolkits)
            .chain(each("way", "'s way", &toolkits[1..]))
            .collect();
        if in_process {
            times.push(ratio("ratio, caches cold", COLD));
            costs.extend(each("index_seconds", "'s indexing", &[WMTA]));
        }
        let view = |name: &str, title: &str, columns, plot| View {
            name: name.into(),
            title: title.into(),
            cases: String::new(),
            show: Columns::Columns(columns),
            plot,
        };
        let plot = Plot {
            y: "seconds".into(),
            x: None,
            series: toolkits.iter().map(|&name| name.into()).collect(),
        };
        vec![
            view("times", "Time, and the ratio to the faster peer", times, Some(plot)),
            view("memory", "Peak memory, and what is chosen or built before timing", costs, None),
        ]
    }
}

pub fn empty_record(races: &[Race]) -> Record {
    let section = |races: &[Race]| {
        let [name, title, about] = races[0].group.texts().map(String::from);
        let case = |race: &Race| Case {
            name: race.name.clone(),
            x: None,
            input: String::new(),
            published: race
                .goal
                .iter()
                .map(|&goal| ("goal".into(), (goal * 1000.0).round() / 1000.0))
                .collect(),
        };
        Section {
            name,
            title,
            about: about + " A contestant that takes over 5 s for a repetition makes only three.",
            seed: 1,
            repetitions: ROUNDS,
            inputs: 1,
            methods: vec![WMTA.into()],
            commands: Default::default(),
            cases: races.iter().map(case).collect(),
            views: races[0].group.views(),
            claims: Vec::new(),
            figures: Vec::new(),
        }
    };
    let mut record = Record::begun("Debian's fortunes, wamerican and festlex-cmu".into());
    record.experiments = races.chunk_by(|a, b| a.group == b.group).map(section).collect();
    record
}

/// Adds a race's measurements, and whether it met its goals. `performances` has wmta's first, and
/// then OpenFst's or the rival's.
pub fn add(record: &mut Record, race: &Race, performances: Vec<Performance>) {
    let experiment = race.group.texts()[0];
    let measure = |method: &str, performance: &Performance, time: fn(&Sample) -> f64| {
        let samples = performance.samples.iter().map(time).collect();
        let mut measurement = Measurement::new([experiment, &race.name, method], samples);
        measurement.index_seconds = performance.indexing_seconds;
        measurement
            .counters
            .insert("peak_megabytes".into(), performance.peak_bytes.div_ceil(1_000_000));
        measurement.remarks.insert("way".into(), performance.way.clone());
        measurement
    };
    let mut measured: Vec<_> =
        performances.iter().map(|each| measure(each.name, each, |sample| sample.seconds)).collect();
    let mut faster = measured[1..]
        .iter()
        .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
        .unwrap_or(&measured[1])
        .clone();

    let ratio = faster.seconds / measured[0].seconds;
    let cold = measure(COLD, &performances[0], |sample| sample.cold_seconds);
    let speed = |ours: &Measurement, condition: &str| {
        let (goal, ratio) = (race.goal?, faster.seconds / ours.seconds);
        Some(Finding::new(
            format!(
                "{}: wmta is at least {} times as fast as the faster peer{condition}.",
                race.name,
                three_digits(goal)
            ),
            format!("{}× {}", three_digits(ratio), faster.method),
            Some(ratio >= goal),
        ))
    };
    let speeds = [
        speed(&measured[0], ""),
        speed(&cold, ", with cold caches too").filter(|_| race.group == Group::Table1),
    ];
    let share = performances[0].peak_bytes as f64 / performances[1].peak_bytes as f64;
    let within = |bound: String, found: String, holds| {
        Finding::new(
            format!("{}: wmta's peak memory is at most {bound}.", race.name),
            found,
            Some(holds),
        )
    };
    let megabytes = performances[0].peak_bytes.div_ceil(1_000_000);
    let memory = match race.memory {
        Memory::Any => None,
        Memory::TimesThePeers(most) => Some(within(
            format!("{most}× {}'s", performances[1].name),
            format!("{}×", three_digits(share)),
            share <= most,
        )),
        Memory::Megabytes(most) => {
            Some(within(format!("{most} MB"), format!("{megabytes} MB"), megabytes <= most))
        }
    };
    eprintln!("  {}× as fast, in {}× the memory", three_digits(ratio), three_digits(share));

    faster.method = FASTER_PEER.into();
    measured.push(faster);
    measured.push(cold);
    record.measurements.extend(measured);
    if let Some(section) = record.experiments.iter_mut().find(|section| section.name == experiment)
    {
        section.claims.extend(speeds.into_iter().flatten().chain(memory));
    }
}
