//! The one place where bytes become lines of text.

use std::io::{BufRead, BufReader, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::control::checkpoint;
use crate::{Error, Result};

/// A longer line is taken for a file that is not text.
const MAX_LINE_BYTES: usize = 16 << 20;

/// Reads lines of UTF-8, or of UTF-16 that begins with a byte-order mark.
///
/// Lines may end with LF, CRLF or CR, and the last needs no end. A line has at most 16 MiB.
#[doc(hidden)]
pub struct Lines<'a> {
    input: Box<dyn BufRead + 'a>,
    line: Vec<u8>,
    number: usize,
    after_carriage_return: bool,
}

impl<'a> Lines<'a> {
    /// Starts before the first line.
    pub fn new(input: impl Read + 'a) -> Self {
        Self::decoding(Box::new(input))
    }

    fn decoding(input: Box<dyn Read + 'a>) -> Self {
        let mut raw = BufReader::with_capacity(1 << 16, input);
        // The decoder waits for three bytes, which a short line that is typed does not have.
        let input: Box<dyn BufRead + 'a> = match raw.fill_buf() {
            Ok([0xef | 0xfe | 0xff, ..]) => {
                // Passing UTF-8 through lets us refuse a bad byte, where decoding would replace it.
                Box::new(BufReader::new(
                    DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(raw),
                ))
            }
            _ => Box::new(raw),
        };
        Self { input, line: Vec::new(), number: 0, after_carriage_return: false }
    }

    /// The same for a text in a named encoding. A byte-order mark overrides the name.
    ///
    /// # Errors
    /// If there is no such encoding.
    pub fn encoded(input: impl Read + 'a, label: Option<&str>) -> Result<Self> {
        Self::decoding_as(Box::new(input), label)
    }

    fn decoding_as(input: Box<dyn Read + 'a>, label: Option<&str>) -> Result<Self> {
        let Some(label) = label else { return Ok(Self::decoding(input)) };
        match encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()) {
            Some(encoding) if encoding == encoding_rs::UTF_8 => Ok(Self::decoding(input)),
            Some(encoding) => Ok(Self::new(
                DecodeReaderBytesBuilder::new()
                    .encoding(Some(encoding))
                    .bom_override(true)
                    .strip_bom(true)
                    .build(input),
            )),
            None => Err(Error::Invalid(format!(
                "`{}` is not an encoding; try windows-1252, latin2, shift_jis or utf-16le",
                crate::diagnostics::excerpt(label)
            ))),
        }
    }

    /// The next line without its end, and its number.
    ///
    /// # Errors
    /// If reading fails, or the line is too long or is not text.
    pub fn next_line(&mut self) -> Result<Option<(usize, &str)>> {
        self.line.clear();
        self.number += 1;
        checkpoint(self.number)?;
        loop {
            let buffer = match self.input.fill_buf() {
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => continue,
                filled => filled?,
            };
            if buffer.is_empty() && self.line.is_empty() {
                return Ok(None);
            }
            if std::mem::take(&mut self.after_carriage_return) && buffer.first() == Some(&b'\n') {
                self.input.consume(1);
                continue;
            }
            let end = buffer.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let is_complete = end.is_some() || buffer.is_empty();
            self.line.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            self.after_carriage_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.input.consume(used);
            if self.line.len() > MAX_LINE_BYTES {
                return Err(self.error("the line is longer than 16 MiB; is this a text file?"));
            } else if is_complete {
                return self.text().map(|text| Some((self.number, text)));
            }
        }
    }

    /// All remaining lines, each ended with LF.
    ///
    /// # Errors
    /// As for [`next_line`](Self::next_line).
    pub fn into_text(mut self) -> Result<String> {
        let mut text = String::new();
        while let Some((_, line)) = self.next_line()? {
            text.extend([line, "\n"]);
        }
        Ok(text)
    }

    fn text(&self) -> Result<&str> {
        if self.line.contains(&0) {
            return Err(self.error("a zero byte: this is not text, or UTF-16 without a byte-order mark; save it as UTF-8"));
        }
        str::from_utf8(&self.line).map_err(|_| {
            self.error("the text is not UTF-8; save it as UTF-8, or for a machine or a table give its --encoding, such as windows-1252")
        })
    }

    fn error(&self, problem: &str) -> Error {
        Error::Syntax { line: self.number, problem: problem.into() }
    }
}
