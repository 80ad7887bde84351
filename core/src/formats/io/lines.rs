//! The one place where bytes become lines of text.

use std::io::{BufRead, BufReader, Cursor, Read};

use encoding_rs::{Encoding, UTF_8};

use super::decoder::{Decoded, encoding_named};
use super::gzip;
use crate::control::checkpoint;
use crate::diagnostics::{Advice, Note, NoteKind};
use crate::{Error, Result};

/// A longer line is taken for a file that is not text.
const MAX_LINE_BYTES: usize = 16 << 20;

/// Reads lines of UTF-8, or of UTF-16 that begins with a byte-order mark, perhaps out of gzip.
///
/// Lines may end with LF, CRLF or CR, and the last needs no end. A line has at most 16 MiB.
#[doc(hidden)]
pub struct Lines<'a> {
    input: Box<dyn BufRead + 'a>,
    encoding: &'static Encoding,
    /// Whether a byte-order mark has overruled an encoding that was named.
    overrules_name: bool,
    line: Vec<u8>,
    number: usize,
    after_carriage_return: bool,
    /// Whether the buffer has more bytes, so that looking at them cannot block.
    has_bytes: bool,
}

impl<'a> Lines<'a> {
    /// Starts before the first line.
    pub fn new(input: impl Read + 'a) -> Self {
        Self::decoding(Box::new(input), None)
    }

    /// The same for a text in a named encoding. A byte-order mark overrides the name.
    ///
    /// # Errors
    /// If there is no such encoding.
    pub fn encoded(input: impl Read + 'a, label: Option<&str>) -> Result<Self> {
        Ok(Self::decoding(Box::new(input), label.map(encoding_named).transpose()?))
    }

    fn decoding(input: Box<dyn Read + 'a>, named: Option<&'static Encoding>) -> Self {
        let (mut start, mut rest) = signature(input);
        if start.starts_with(&gzip::MAGIC) {
            (start, rest) =
                signature(Box::new(gzip::Unpacked::new(Cursor::new(start).chain(rest))));
        }
        let marked = Encoding::for_bom(&start);
        start.drain(..marked.map_or(0, |(_, length)| length));
        let encoding = marked.map(|(encoding, _)| encoding).or(named).unwrap_or(UTF_8);
        let mut input: Box<dyn BufRead + 'a> = Box::new(Cursor::new(start).chain(rest));
        if encoding != UTF_8 {
            input = Box::new(BufReader::new(Decoded::new(input, encoding)));
        }
        Self {
            input,
            encoding,
            overrules_name: named.is_some_and(|named| named != encoding),
            line: Vec::new(),
            number: 0,
            after_carriage_return: false,
            has_bytes: false,
        }
    }

    /// Says so if the encoding that was named is not the one used.
    pub fn note(&self) -> Option<Note> {
        self.overrules_name.then(|| {
            let fact = format!("a byte-order mark says that the text is {}", self.encoding.name());
            Note::new(NoteKind::Ignored, fact).advising(Advice::unused("encoding"))
        })
    }

    /// The next line without its end, and its number.
    ///
    /// # Errors
    /// If reading fails, or the line is too long or is not text.
    pub fn next_line(&mut self) -> Result<Option<(usize, &str)>> {
        match self.next_bytes()? {
            Some((number, _)) => self.text().map(|text| Some((number, text))),
            None => Ok(None),
        }
    }

    /// Whether the next line has come whole, so that asking for it will not wait.
    pub fn has_line(&mut self) -> bool {
        let skipped = &b"\n"[..usize::from(self.after_carriage_return)];
        self.has_bytes
            && self.input.fill_buf().is_ok_and(|buffer| {
                let rest = buffer.strip_prefix(skipped).unwrap_or(buffer);
                rest.iter().any(|&byte| byte == b'\n' || byte == b'\r')
            })
    }

    /// [`next_line`](Self::next_line) for a line that need not be UTF-8, unless the text was decoded.
    pub(in crate::formats) fn next_bytes(&mut self) -> Result<Option<(usize, &[u8])>> {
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
            self.has_bytes = used < buffer.len();
            self.input.consume(used);
            if self.line.len() > MAX_LINE_BYTES {
                return Err(self.error("the line is longer than 16 MiB; is this a text file?"));
            } else if is_complete {
                if self.line.contains(&0) {
                    return Err(self.error("a zero byte: this is not text, or UTF-16 without a byte-order mark; save it as UTF-8"));
                } else if self.encoding != UTF_8 {
                    self.text()?;
                }
                return Ok(Some((self.number, &self.line)));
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
        str::from_utf8(&self.line).map_err(|_| {
            let clause = "for a machine or a table, give its {}, such as windows-1252";
            let problem = format!("the text is not {}; save it as UTF-8", self.encoding.name());
            self.error(&problem).advising(Advice::new(clause, &[("encoding", "")]))
        })
    }

    fn error(&self, problem: &str) -> Error {
        Error::Syntax { line: self.number, problem: problem.into() }
    }
}

/// The first bytes if they may be a byte-order mark or gzip's, and the rest. A short line that is
/// typed has no more bytes to wait for. A failure to read comes again with the rest.
fn signature<'a>(input: Box<dyn Read + 'a>) -> (Vec<u8>, Box<dyn BufRead + 'a>) {
    let (mut start, mut rest) = (Vec::new(), BufReader::with_capacity(1 << 16, input));
    let may_be_one = rest.fill_buf().map(|bytes| matches!(bytes, [0x1f | 0xef | 0xfe | 0xff, ..]));
    match may_be_one.and_then(|may| rest.by_ref().take(3 * u64::from(may)).read_to_end(&mut start))
    {
        Err(error) if error.kind() != std::io::ErrorKind::Interrupted => {
            (start, Box::new(BufReader::new(Failed(Some(error)))))
        }
        _ => (start, Box::new(rest)),
    }
}

struct Failed(Option<std::io::Error>);

impl Read for Failed {
    fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}
