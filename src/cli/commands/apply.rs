use std::num::NonZeroUsize;
use std::path::PathBuf;

use wmta::runtime::{ApplyOptions, Batch, Lookup, Rules, Style};
use wmta::{Context, Machine};

use crate::cli::arguments::{
    BeamArgs, LimitArgs, PlanArgs, ReadArgs, ScriptArgs, Source, SpecialArgs, Stage, StyleArgs,
    TextArgs, at_least_one, read_rules, read_script,
};
use crate::cli::terminal::batch::{answer, answer_lines};
use crate::cli::terminal::{Failure, Outcome, input, noting, print, progress};

/// Print the best distinct outputs for each input
///
/// An input is cut into symbols as its tape says. Lines that have come together are
/// answered on every core, in their order.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta apply lexicon.txt cat dog\n  wmta apply lexicon.txt --in 2,3 --out 1 < pairs.tsv\n  wmta apply english.wmta --in 2 --format flookup < words.txt\n  wmta apply english.foma --trace city+N+Pl\n  wmta apply english.lexc --rules english.twol --in 2 cities"
)]
pub struct Apply {
    /// The machine, or a grammar that is compiled first
    machine: PathBuf,
    /// The inputs [default: the lines of standard input, with a tab between tapes]
    #[arg(value_name = "STRING")]
    strings: Vec<String>,
    /// The input tapes, by number; stages also by name, or as `last`
    #[arg(long = "in", value_name = "TAPES", value_delimiter = ',', default_value = "1")]
    inputs: Vec<Stage>,
    /// The output tapes [default: all the others]
    #[arg(long = "out", value_name = "TAPES", value_delimiter = ',')]
    outputs: Vec<Stage>,
    /// The most outputs for an input [default: 10; with --format all, or 1000 of endless ones]
    #[arg(short = 'n', value_name = "N", value_parser = at_least_one)]
    count: Option<NonZeroUsize>,
    /// Print as another tool does
    #[arg(long, value_name = "TOOL", value_parser = ["flookup", "hfst"], conflicts_with_all = ["json", "trace"])]
    format: Option<String>,
    /// Show each derivation by the stages that changed it; with a grammar, also where an input is lost
    #[arg(long, conflicts_with = "outputs")]
    trace: bool,
    #[command(flatten)]
    beam: BeamArgs,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    text: TextArgs,
    #[command(flatten)]
    plan: PlanArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    special: SpecialArgs,
    #[command(flatten)]
    script: ScriptArgs,
}

impl Apply {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        if self.strings.is_empty() && input::is_standard_input(&self.machine) {
            return Err(Failure::Usage(
                "standard input holds the machine, so give the inputs as arguments".into(),
            ));
        }
        let lookup =
            self.lookup(reading, &mut self.text.set(self.plan.set(self.limits.context())))?;
        progress::begin("applying", None);
        let of_tool = |tool: &String| if tool == "hfst" { Style::Hfst } else { Style::Flookup };
        let mut batch = Batch::new(lookup, self.format.as_ref().map_or(self.style.get(), of_tool));
        let advice = "give the inputs there, a line each, or as arguments";
        print(|output| match self.strings.is_empty() {
            true => answer_lines(&mut batch, self.format.is_none().then_some(advice), output)
                .map_err(|failure| failure.about("standard input")),
            false => {
                let inputs = self.arguments();
                answer(&mut batch, &Vec::from_iter(inputs.iter().map(String::as_str)), None, output)
            }
        })
    }

    fn lookup(&self, reading: &ReadArgs, context: &mut Context) -> Outcome<Lookup> {
        let source = Source::of(&self.machine);
        self.script.check(source)?;
        if source != Source::Machine {
            reading.note_unused_by("a grammar")?;
        }
        let settings = self.script.get(reading.semiring(), reading.encoding());
        let rules =
            self.script.rules.as_ref().or((source == Source::Rules).then_some(&self.machine));
        if let Some(path) = rules {
            let rules = read_rules(path, &settings, context)?;
            let lexicon = (source != Source::Rules)
                .then(|| reading.lexicon(&self.machine, &settings, context));
            return self.under_rules(lexicon.transpose()?.as_ref(), &rules, context);
        }
        let stack = if source == Source::Script {
            let mut script = read_script(&self.machine, &settings, context)?;
            if self.trace || self.script.keep_stages {
                let names = noting(context, |context| script.stage_names(context))?;
                let options = self.options(&names, names.len())?;
                return noting(context, |context| Lookup::of_stages(script, &options, context));
            }
            // Which of its notes hold depends on the look-up, so they wait for that.
            vec![script.machine(context).or_else(|error| noting(context, |_| Err(error)))?]
        } else if self.format.is_some() {
            let (mut file, options) = (input::open(&self.machine)?, reading.options()?);
            let name = input::name(&self.machine);
            noting(context, |context| Machine::read_stack(&mut file, &name, &options, context))?
        } else {
            vec![reading.machine(&self.machine, context)?]
        };
        let options = self.options(stack[0].tape_names(), stack[0].tapes())?;
        noting(context, |context| match self.format {
            Some(_) => Lookup::like_flookup(&stack, &options, context),
            None => Lookup::new(&stack[0], &options, context),
        })
    }

    fn under_rules(
        &self,
        lexicon: Option<&Machine>,
        rules: &Rules,
        context: &mut Context,
    ) -> Outcome<Lookup> {
        let keeps_stages = self.script.keep_stages;
        let names = rules.stage_names(lexicon, keeps_stages);
        let options = self.options(&names, names.len())?;
        noting(context, |context| {
            let built = match lexicon {
                _ if self.format.is_none() => {
                    return Lookup::of_rules(lexicon, rules, keeps_stages, &options, context);
                }
                Some(lexicon) => rules.analyser(lexicon, keeps_stages, context)?,
                None => rules.machine(context)?,
            };
            Lookup::like_flookup(&[built], &options, context)
        })
    }

    fn options(&self, names: &[String], tapes: usize) -> Outcome<ApplyOptions> {
        let indices = |stages: &[Stage]| {
            stages.iter().map(|stage| stage.index(names, tapes)).collect::<Outcome<_>>()
        };
        let is_flookup = self.format.is_some();
        Ok(ApplyOptions::default()
            .inputs(indices(&self.inputs)?)
            .outputs(indices(&self.outputs)?)
            .count(self.count.map_or(if is_flookup { 1000 } else { 10 }, NonZeroUsize::get))
            .tokens(self.text.tokens.clone())
            .tell_of_more(self.count.is_none())
            .trace(self.trace)
            .beam(self.beam.beam)
            .max_active(self.beam.max_active())
            .special(self.special.get()))
    }

    /// The inputs among the arguments. Tabs are hard to type, so arguments without any form groups.
    fn arguments(&self) -> Vec<String> {
        let has_tabs = self.strings.iter().any(|string| string.contains('\t'));
        self.strings
            .chunks(if has_tabs { 1 } else { self.inputs.len() })
            .map(|group| group.join("\t"))
            .collect()
    }
}
