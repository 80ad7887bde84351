use super::{HAS_FAILED, HAS_INPUT_TABLE, HAS_OUTPUT_TABLE, IS_ALIGNED, MAGIC, TABLE_MAGIC};
use crate::diagnostics::excerpt;
use crate::formats::io::bytes::Bytes;
use crate::formats::symbol_files::table_of;
use crate::formats::{SemiringName, refusals};
use crate::{Alphabet, Error, Label, Result, SymbolTable};

pub(in crate::formats) struct Header {
    pub semiring: SemiringName,
    pub(super) layout: Layout,
    /// 4 or 8.
    pub(super) weight_bytes: usize,
    pub(super) start: Option<u64>,
    /// `None` means up to the end of the file.
    pub(super) states: Option<u64>,
    pub(super) arcs: u64,
    pub(super) tables: Vec<Option<Alphabet>>,
}

#[derive(Clone, Copy)]
pub(super) enum Layout {
    Vector,
    Const { is_aligned: bool },
}

impl Header {
    /// Of the stored properties only the error bit is trusted. `encoding` is that of the names that
    /// are not UTF-8.
    pub fn read(bytes: &mut Bytes<'_>, encoding: Option<&str>) -> Result<Self> {
        if bytes.u32()? != MAGIC {
            return Err(bytes.damaged("a machine of OpenFst's should begin here"));
        }
        let (kind, arc_type, version, flags) =
            (bytes.string()?, bytes.string()?, bytes.u32()?, bytes.u32()?);
        let layout = match (&*kind, version) {
            ("vector", 2) => Layout::Vector,
            ("const", 1 | 2) => {
                Layout::Const { is_aligned: version == 1 || flags & IS_ALIGNED != 0 }
            }
            ("vector" | "const", _) => {
                return Err(Error::ForeignFormat(format!(
                    "wmta reads version 2 of OpenFst's type vector, and 1 and 2 of const, but this {kind} file has version {version}"
                )));
            }
            _ => {
                return Err(Error::ForeignFormat(format!(
                    "wmta reads OpenFst's types vector and const, not `{}`; convert it with `fstconvert --fst_type=vector`",
                    excerpt(&kind)
                )));
            }
        };
        let (semiring, weight_bytes) = match &*arc_type {
            "standard" => (SemiringName::Tropical, 4),
            "log" => (SemiringName::Log, 4),
            "log64" => (SemiringName::Log, 8),
            lattice if lattice.contains("lattice") => return Err(refusals::kaldi_lattice()),
            other => {
                return Err(Error::ForeignFormat(format!(
                    "wmta reads OpenFst's arc types standard, log and log64, not `{}`; convert it with `fstmap --map_type=to_std`, or `fstprint` it",
                    excerpt(other)
                )));
            }
        };
        if bytes.u64()? & HAS_FAILED != 0 {
            return Err(Error::Invalid(
                "OpenFst marked this machine as the result of an operation that failed, so it is not whole; mend that step".into(),
            ));
        }
        let unless_minus_one = |number: u64| (number != u64::MAX).then_some(number);
        let (start, states, arcs) =
            (unless_minus_one(bytes.u64()?), unless_minus_one(bytes.u64()?), bytes.u64()?);
        let table = |flag| (flags & flag != 0).then(|| read_table(bytes, encoding)).transpose();
        let tables =
            [HAS_INPUT_TABLE, HAS_OUTPUT_TABLE].into_iter().map(table).collect::<Result<_>>()?;
        Ok(Self { semiring, layout, weight_bytes, start, states, arcs, tables })
    }

    pub fn has_single_precision(&self) -> bool {
        self.weight_bytes == 4
    }

    /// HFST stores one table for both tapes.
    pub fn share_input_table(&mut self) {
        self.tables[1] = self.tables[1].take().or_else(|| self.tables[0].clone());
    }
}

fn read_table(bytes: &mut Bytes<'_>, encoding: Option<&str>) -> Result<Alphabet> {
    if bytes.u32()? != TABLE_MAGIC {
        return Err(bytes.damaged("a symbol table should begin here"));
    }
    let (title, mut entries) = (bytes.raw_string()?, Vec::new());
    bytes.u64()?;
    for _ in 0..bytes.u64()? {
        let (name, id) = (bytes.raw_string()?, bytes.u64()?);
        // No arc can have a larger id, so such a symbol means nothing.
        entries.extend(u32::try_from(id).map(|id| (name, Label::new(id))));
    }
    Ok(titled_table(&String::from_utf8_lossy(&title), &entries, encoding)?.into())
}

/// Reads a table in OpenFst's binary form.
pub fn read_binary_symbols(input: &[u8]) -> Result<SymbolTable> {
    Ok(read_table(&mut Bytes::new(input, false), None)?.table().cloned().unwrap_or_default())
}

/// The table with a title, and with these names for ids.
pub fn titled_table(
    title: &str,
    entries: &[(Vec<u8>, Label)],
    encoding: Option<&str>,
) -> Result<SymbolTable> {
    let mut table = table_of(entries, encoding)?;
    table.origin_mut().title = title.into();
    Ok(table)
}
