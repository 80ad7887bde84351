//! Keeping users' text harmless.

/// The text on one line, with nothing in it that a terminal or an XML reader would act on.
pub fn plain(text: &str) -> String {
    text.replace(
        |character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}
