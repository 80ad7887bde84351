//! Saying in a plain sentence what was computed.

use wmta_reports::three_digits;

/// The least and the greatest of a figure over some cases, each with its case.
#[derive(Clone, Copy)]
pub(super) struct Range<'a> {
    pub least: (f64, &'a str),
    pub most: (f64, &'a str),
}

impl<'a> Range<'a> {
    pub fn of(values: impl Iterator<Item = (f64, &'a str)>) -> Option<Self> {
        values.map(|value| Self { least: value, most: value }).reduce(|a, b| Self {
            least: if b.least.0 < a.least.0 { b.least } else { a.least },
            most: if b.most.0 > a.most.0 { b.most } else { a.most },
        })
    }

    /// As in "1.03× to 12.9×".
    pub fn figures(self, unit: &str) -> String {
        match [self.least.0, self.most.0].map(three_digits) {
            [least, most] if least == most => format!("{least}{unit}"),
            [least, most] => format!("{least}{unit} to {most}{unit}"),
        }
    }

    /// As in ", least in small and most in large", if those differ.
    pub fn places(self) -> String {
        match three_digits(self.least.0) == three_digits(self.most.0) {
            true => String::new(),
            false => format!(", least in {} and most in {}", self.least.1, self.most.1),
        }
    }
}

/// What a figure or a remark is called.
pub(super) fn noun(figure: &str) -> String {
    match figure {
        "seconds" => "time",
        "index_seconds" => "time spent on indexes",
        "states" => "number of states in the result",
        "arcs" => "number of arcs in the result",
        "states_built" => "number of states built",
        "arcs_built" => "number of arcs built",
        "input_states" => "number of states in the input",
        "input_arcs" => "number of arcs in the input",
        "t2_arcs" => "number of arcs in the second operand",
        "lookups" => "number of look-ups",
        "steps" => "number of steps",
        "bytes" => "memory",
        "index_bytes" => "memory of the indexes",
        "filter_states" => "number of states in the filter",
        "filter_arcs" => "number of arcs in the filter",
        "delay_max" => "limit δmax",
        "delay_max2" => "limit δmax2",
        other => return other.replace('_', " "),
    }
    .into()
}

/// What a figure counts one of, as in "for each result arc".
pub(super) fn unit(figure: &str) -> String {
    match figure {
        "states" => "result state",
        "arcs" => "result arc",
        "states_built" => "state built",
        "arcs_built" => "arc built",
        "input_states" => "input state",
        "input_arcs" => "input arc",
        "t2_arcs" => "arc of the second operand",
        "lookups" => "look-up",
        other => return format!("unit of {}", noun(other)),
    }
    .into()
}

/// That a figure or a remark reads so.
pub(super) fn reading(figure: &str, text: Option<&str>) -> String {
    match (figure, text) {
        (_, None) => format!("there is no {}", noun(figure).replace("holds", "result to show")),
        ("holds", Some(text)) => format!("the result holds {text}"),
        ("test", Some(text)) => format!("the rebuilt test {text}"),
        (_, Some(text)) => format!("the {} is {text}", noun(figure)),
    }
}

/// As in "a, b and c".
pub(super) fn list(items: &[String]) -> String {
    match items {
        [all @ .., last] if !all.is_empty() => format!("{} and {last}", all.join(", ")),
        _ => items.concat(),
    }
}

/// A method's name, in quotes if it has several words.
pub(super) fn called(method: &str) -> String {
    if method.contains(' ') { format!("“{method}”") } else { method.into() }
}
