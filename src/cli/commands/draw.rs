use std::path::PathBuf;

use wmta::Wmta;
use wmta::reports::Drawing;

use crate::failure::{Failure, Outcome, note};
use crate::input::{MachineCommand, Weight};
use crate::output::write_to;
use crate::unknown::Unknown;

/// Draw a machine as SVG, DOT or TikZ
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta draw machine.txt -o machine.svg")]
pub struct Draw {
    /// The machine
    machine: PathBuf,
    /// Write the drawing to this file instead of printing it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format [default: by the extension .dot, .gv, .tex or .tikz, and otherwise svg]
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Option<To>,
    /// Draw only this many states, those nearest to the start
    #[arg(long, value_name = "N", default_value_t = 40, value_parser = clap::value_parser!(u16).range(1..=500))]
    max_states: u16,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum To {
    Svg,
    Dot,
    Tikz,
}

impl MachineCommand for Draw {
    const UNKNOWN_SYMBOLS: Unknown = Unknown::Kept;

    fn paths(&self) -> &[PathBuf] {
        std::slice::from_ref(&self.machine)
    }

    fn run<W: Weight>(&self, machines: &[&Wmta<W>]) -> Outcome {
        let drawing = Drawing::new(machines[0], self.max_states.into());
        let text = match self.format()? {
            To::Svg => drawing.svg(),
            To::Dot => drawing.dot(),
            To::Tikz => drawing.tikz(),
        };
        drawing.cut().iter().for_each(|cut| note(format_args!("{cut}; --max-states draws more")));
        write_to(self.output.as_deref(), |output| Ok(output.write_all(text.as_bytes())?))
    }
}

impl Draw {
    fn format(&self) -> Outcome<To> {
        let extension = self
            .output
            .as_ref()
            .and_then(|path| path.extension())
            .map(|extension| extension.to_string_lossy().to_lowercase());
        match (self.to, extension.as_deref()) {
            (Some(format), _) => Ok(format),
            (_, None | Some("svg")) => Ok(To::Svg),
            (_, Some("dot" | "gv")) => Ok(To::Dot),
            (_, Some("tex" | "tikz")) => Ok(To::Tikz),
            (_, Some(other)) => Err(Failure::Usage(format!(
                "wmta does not draw .{other} files; write .svg, .dot or .tex, or say which with --to"
            ))),
        }
    }
}
