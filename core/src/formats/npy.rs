//! A matrix in NumPy's `.npy` format.

use std::io::Read;

use super::io::bytes::Bytes;
use crate::diagnostics::excerpt;
use crate::{Error, Result};

const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER_BYTES: usize = 1 << 16;
/// The numbers are read in pieces of so many, so a false shape takes no memory.
const PIECE: usize = 1 << 13;

type Decode = fn(&[u8]) -> Option<f64>;

/// The numbers of a matrix of floats row after row, and its number of columns. A batch of one matrix is that matrix.
///
/// # Errors
/// If the input is no such file, or is damaged.
#[doc(hidden)]
pub fn read_matrix(input: &mut dyn Read) -> Result<(Vec<f64>, usize)> {
    let mut bytes = Bytes::new(Box::new(input), false);
    let length = match bytes.take(MAGIC.len() + 2).ok().and_then(|start| start.strip_prefix(MAGIC))
    {
        Some([1, _]) => {
            bytes.take(2)?.iter().rev().fold(0, |all, &byte| all << 8 | usize::from(byte))
        }
        Some([2 | 3, _]) => bytes.u32()? as usize,
        _ => {
            return Err(Error::ForeignFormat(
                "this is no .npy file; write one with `numpy.save`".into(),
            ));
        }
    };
    let header = String::from_utf8_lossy(bytes.take(length.min(MAX_HEADER_BYTES))?)
        .replace([' ', '"', '\''], "");
    let value = |key: &str, end: char| header.split_once(key)?.1.split(end).next();
    let shape = value("shape:(", ')')
        .map(|list| list.split_terminator(',').map(|it| it.parse().ok()).collect());
    let (Some(kind), Some(Some::<Vec<usize>>(shape))) = (value("descr:", ','), shape) else {
        return Err(bytes.damaged("its header has no type or no shape"));
    };
    let ([rows, columns] | [1, rows, columns]) = shape[..] else {
        return Err(Error::ForeignFormat(format!(
            "scores have a row for each frame and a column for each symbol, and this array has the shape {shape:?}"
        )));
    };
    let (width, number): (usize, Decode) = match kind {
        "<f4" => (4, |it| Some(f32::from_le_bytes(it.try_into().ok()?).into())),
        ">f4" => (4, |it| Some(f32::from_be_bytes(it.try_into().ok()?).into())),
        "<f8" => (8, |it| Some(f64::from_le_bytes(it.try_into().ok()?))),
        ">f8" => (8, |it| Some(f64::from_be_bytes(it.try_into().ok()?))),
        _ => {
            return Err(Error::ForeignFormat(format!(
                "this array has the type `{}`; save it with `.astype('float32')`",
                excerpt(kind)
            )));
        }
    };
    let (count, mut numbers) = (rows.saturating_mul(columns), Vec::new());
    while numbers.len() < count {
        numbers.extend(
            bytes.take(width * PIECE.min(count - numbers.len()))?.chunks(width).filter_map(number),
        );
    }
    bytes.expect_end()?;
    if header.contains("fortran_order:True") {
        numbers = (0..count).map(|at| numbers[at % columns * rows + at / columns]).collect();
    }
    Ok((numbers, columns))
}
