//! What the record says of an experiment, besides its measurements.

use wmta_reports::record::{self, Section};
use wmta_reports::view::{Columns, Plot, View};

use crate::claim::one_line;
use crate::data::{Setting, Workload};
use crate::experiment::Experiment;
use crate::file::{Case, Plan};
use crate::method::Run;

pub(crate) fn begun(experiment: &Experiment, repetitions: usize, inputs: usize) -> Section {
    let plan = &experiment.plan;
    let case = |case: &Case| record::Case {
        name: case.name.clone(),
        x: case.x,
        published: case.published.clone(),
        input: String::new(),
    };
    let commands = plan.methods.iter().filter_map(|method| match &*method.run {
        Run::Command(line) => Some((method.name.clone(), line.to_string())),
        Run::Steps(_) => None,
    });
    Section {
        name: plan.name.clone(),
        title: experiment.title().into(),
        about: one_line(&plan.about),
        seed: plan.seed,
        repetitions,
        inputs,
        methods: plan.methods.iter().map(|method| method.name.clone()).collect(),
        commands: commands.collect(),
        cases: plan.cases.iter().map(case).collect(),
        views: if plan.views.is_empty() { default_views(plan) } else { plan.views.clone() },
        claims: Vec::new(),
        figures: Vec::new(),
    }
}

/// The times of all cases, unless all are swept; and their growth in each sweep.
fn default_views(plan: &Plan) -> Vec<View> {
    let times = |name: String, title: String, cases: &str, x: Option<String>| View {
        name,
        title,
        cases: cases.into(),
        show: Columns::EachMethod("seconds".into()),
        plot: Some(Plot { y: "seconds".into(), x, series: Vec::new() }),
    };
    let all = plan
        .cases
        .iter()
        .any(|case| case.sweep.is_none())
        .then(|| times("times".into(), "Time".into(), "", None));
    let sweeps =
        plan.cases.chunk_by(|a, b| a.place == b.place).filter_map(|cases| cases[0].sweep.as_ref());
    let growth = sweeps.zip(1..).map(|([prefix, parameter], number)| {
        let title =
            format!("{}: time as {parameter} grows", prefix.strip_suffix('-').unwrap_or(prefix));
        times(format!("growth-{number}"), title, prefix, Some(parameter.clone()))
    });
    all.into_iter().chain(growth).collect()
}

/// What a case ran on, in a sentence or two.
pub(crate) fn input(case: &Case, setting: &Setting<'_>, workload: &Workload) -> String {
    let sentences = match (case.data.has_sentences(), setting.corpus) {
        (true, Some(_)) => ", on the corpus",
        (true, None) => ", on generated sentences",
        (false, _) => "",
    };
    let shrunk = match setting.shrink > 1 && case.data.can_shrink() {
        true => format!(", with vocabularies and lengths divided by {}", setting.shrink),
        false => String::new(),
    };
    format!("{}{sentences}{shrunk}. {}", case.data_text, workload.sizes())
}
