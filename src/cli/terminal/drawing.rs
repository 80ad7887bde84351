//! Writing a drawing in the format that was asked for.

use std::path::Path;

use wmta::reports::Drawing;
use wmta_core::formats::extension;

use super::failure::{Failure, Outcome, note};
use super::output::write_to;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum To {
    Svg,
    Dot,
    Tikz,
}

impl To {
    pub fn of_path(path: Option<&Path>) -> Outcome<Self> {
        match &*path.map(extension).unwrap_or_default() {
            "" | "svg" => Ok(Self::Svg),
            "dot" | "gv" => Ok(Self::Dot),
            "tex" | "tikz" => Ok(Self::Tikz),
            other => Err(Failure::Usage(format!(
                "wmta does not draw .{other} files; write .svg, .dot or .tex"
            ))),
        }
    }
}

pub fn write(drawing: &Drawing, format: To, path: Option<&Path>) -> Outcome {
    let named = path.filter(|path| !extension(path).is_empty());
    if let Some(path) = named.filter(|_| To::of_path(path).ok() != Some(format)) {
        note(format_args!(
            "{}: it is written as --to says, whatever its extension",
            path.display()
        ));
    }
    let text = match format {
        To::Svg => drawing.svg(),
        To::Dot => drawing.dot(),
        To::Tikz => drawing.tikz(),
    };
    write_to(path, |output| Ok(output.write_all(text.as_bytes())?))
}
