//! Printing the tuples of a cascade as derivations.

use std::io::{self, Write};
use std::sync::Arc;

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;
use wmta_algorithms::two_level::PairTest;

use super::Listing;
use super::decision::pair_test;
use super::printing::{Style, as_json};

const LISTED_FORMS: usize = 5;

/// What goes with tuples that have a string for each stage.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stages {
    pub names: Arc<[String]>,
    /// Why there is no tuple, if there is none.
    pub loss: Loss,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Loss {
    /// This stage accepts none of the strings that reach it.
    At {
        stage: String,
        forms: Vec<String>,
    },
    Flags {
        forms: Vec<String>,
    },
    /// The forms that the fewest two-level rules reject, each under its string on the first tape.
    Rules(Vec<(String, PairTest)>),
    /// Such forms are searched in a join, which erases flags.
    RulesSeeFlags,
    /// A machine has only the derivations that succeed.
    Unknown,
}

fn shown(text: &str) -> String {
    if text.is_empty() { "ε".into() } else { text.replace(char::is_control, " ") }
}

impl Stages {
    /// Each derivation is its weight, and then the stages that changed something.
    pub fn write(
        &self,
        input: &str,
        tuples: &Listing,
        style: Style,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        if tuples.is_empty() {
            return self.write_loss(input, style, output);
        }
        for tuple in tuples.iter() {
            let changes =
                |&tape: &usize| tape == 0 || tuple.strings()[tape] != tuple.strings()[tape - 1];
            let tapes = || (0..tuple.tapes()).filter(changes);
            let texts = tuples.printers().texts(tuple);
            if style == Style::Json {
                let stage = |tape: usize| json!({"name": self.names[tape], "tape": tape + 1, "text": texts[tape], "symbols": tuple.symbols(tape).map(as_json).collect::<Value>()});
                let stages: Value = tapes().map(stage).collect();
                writeln!(
                    output,
                    r#"{{"input":{},"stages":{stages},"weight":{}}}"#,
                    json!(input),
                    tuple.weight().as_json()
                )?;
                continue;
            }
            writeln!(output, "{input}\t{}", tuple.weight())?;
            let width = tapes().map(|tape| self.title(tape).width()).max().unwrap_or(0);
            for (tape, name) in tapes().map(|tape| (tape, self.title(tape))) {
                let gap = " ".repeat(width.saturating_sub(name.width()));
                writeln!(output, "  {name}{gap}  {}", shown(&texts[tape]))?;
            }
        }
        Ok(())
    }

    /// A stage's name, and its tape if another has that name too.
    fn title(&self, tape: usize) -> String {
        let name = &self.names[tape];
        match self.names.iter().filter(|other| *other == name).count() {
            1 => shown(name),
            _ => format!("{} (tape {})", shown(name), tape + 1),
        }
    }

    fn write_loss(&self, input: &str, style: Style, output: &mut dyn Write) -> io::Result<()> {
        let listed = |forms: &[String]| {
            let first = forms.iter().take(LISTED_FORMS).map(|form| shown(form));
            Vec::from_iter(first.chain((forms.len() > LISTED_FORMS).then(|| "…".into()))).join(", ")
        };
        let (lost, words) = match &self.loss {
            Loss::At { stage, forms } => (
                json!({"stage": stage, "forms": forms}),
                format!("lost at {}, which accepts none of: {}", shown(stage), listed(forms)),
            ),
            Loss::Flags { forms } => (
                json!({"stage": null, "forms": forms}),
                format!("lost to flag diacritics, which fail on the way to: {}", listed(forms)),
            ),
            Loss::Rules(forms) => {
                let as_json = |(text, test): &(String, PairTest)| json!({"text": text, "test": pair_test(test)});
                let in_words = |(text, test): &(String, PairTest)| {
                    let lines =
                        String::from_iter(test.to_string().lines().map(|it| format!("\n    {it}")));
                    format!("nearly {}, but{lines}", shown(text))
                };
                let none = "no lexical form comes near it".into();
                let words = forms.iter().map(in_words).reduce(|a, b| format!("{a}\n  {b}"));
                (
                    json!({"near": forms.iter().map(as_json).collect::<Value>()}),
                    words.unwrap_or(none),
                )
            }
            Loss::RulesSeeFlags => (
                Value::Null,
                "the rules look at flag diacritics, so no near form is searched; try `pair-test`"
                    .into(),
            ),
            Loss::Unknown => (
                Value::Null,
                "a machine keeps no failed derivation; trace the grammar itself to learn where"
                    .into(),
            ),
        };
        match style {
            Style::Json => {
                writeln!(output, r#"{{"input":{},"stages":null,"lost":{lost}}}"#, json!(input))
            }
            _ => writeln!(output, "{input}\t(none)\n  {words}"),
        }
    }
}
