//! Turning another encoding into UTF-8, with no byte replaced in silence.

use std::io::{self, BufRead, Read};

use encoding_rs::{DecoderResult, Encoding};

use crate::diagnostics::excerpt;
use crate::{Error, Result};

/// Stands for bytes that the encoding lacks. It is never UTF-8, so their line will be refused.
const MALFORMED: u8 = 0xff;

pub fn encoding_named(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        Error::Invalid(format!(
            "`{}` is not an encoding; try windows-1252, latin2, shift_jis or utf-16le",
            excerpt(label)
        ))
    })
}

pub struct Decoded<R> {
    input: R,
    /// `None` after the end.
    decoder: Option<encoding_rs::Decoder>,
    decoded: io::Cursor<Vec<u8>>,
}

impl<R: BufRead> Decoded<R> {
    pub fn new(input: R, encoding: &'static Encoding) -> Self {
        let decoder = Some(encoding.new_decoder_without_bom_handling());
        Self { input, decoder, decoded: Default::default() }
    }
}

impl<R: BufRead> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty()
            && let Some(decoder) = &mut self.decoder
        {
            let bytes = self.input.fill_buf()?;
            let (is_last, mut text) = (bytes.is_empty(), vec![0; 3 * bytes.len() + 16]);
            let (outcome, read, written) =
                decoder.decode_to_utf8_without_replacement(bytes, &mut text, is_last);
            text.truncate(written);
            match outcome {
                DecoderResult::Malformed(..) => text.push(MALFORMED),
                DecoderResult::InputEmpty if is_last => self.decoder = None,
                _ => {}
            }
            self.input.consume(read);
            self.decoded = io::Cursor::new(text);
        }
        self.decoded.read(buffer)
    }
}
