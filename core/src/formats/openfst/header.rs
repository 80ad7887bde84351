use super::{HAS_INPUT_TABLE, HAS_OUTPUT_TABLE, IS_ALIGNED, TABLE_MAGIC};
use crate::diagnostics::excerpt;
use crate::formats::SemiringName;
use crate::formats::bytes::Bytes;
use crate::formats::symbol_files::add_entry;
use crate::{Alphabet, Error, Result, SymbolTable};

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
    /// The stored properties are skipped: none is trusted.
    pub fn read(bytes: &mut Bytes<'_>) -> Result<Self> {
        bytes.u32()?;
        let (kind, arc_type, version, flags) =
            (bytes.string()?, bytes.string()?, bytes.u32()?, bytes.u32()?);
        let layout = match (&*kind, version) {
            ("vector", 2) => Layout::Vector,
            ("const", 1 | 2) => {
                Layout::Const { is_aligned: version == 1 || flags & IS_ALIGNED != 0 }
            }
            _ => {
                return Err(Error::Invalid(format!(
                    "wmta reads OpenFst's types vector and const, not `{}` of version {version}; convert it with `fstconvert --fst_type=vector`",
                    excerpt(&kind)
                )));
            }
        };
        let (semiring, weight_bytes) = match &*arc_type {
            "standard" => (SemiringName::Tropical, 4),
            "log" => (SemiringName::Log, 4),
            "log64" => (SemiringName::Log, 8),
            other => {
                return Err(Error::Invalid(format!(
                    "wmta reads OpenFst's arc types standard, log and log64, not `{}`; convert it with `fstmap --map_type=to_std`, or `fstprint` it",
                    excerpt(other)
                )));
            }
        };
        bytes.u64()?;
        let unless_minus_one = |number: u64| (number != u64::MAX).then_some(number);
        let (start, states, arcs) =
            (unless_minus_one(bytes.u64()?), unless_minus_one(bytes.u64()?), bytes.u64()?);
        let table = |flag| (flags & flag != 0).then(|| read_table(bytes)).transpose();
        let tables =
            [HAS_INPUT_TABLE, HAS_OUTPUT_TABLE].into_iter().map(table).collect::<Result<_>>()?;
        Ok(Self { semiring, layout, weight_bytes, start, states, arcs, tables })
    }
}

fn read_table(bytes: &mut Bytes<'_>) -> Result<Alphabet> {
    if bytes.u32()? != TABLE_MAGIC {
        return Err(bytes.damaged("a symbol table should begin here"));
    }
    let mut table = SymbolTable::new();
    table.origin_mut().title = bytes.string()?;
    table.origin_mut().epsilon_name = None;
    bytes.u64()?;
    for _ in 0..bytes.u64()? {
        let (name, id) = (bytes.string()?, bytes.u64()?);
        // No arc can have a larger id, so such a symbol means nothing.
        if let Ok(id) = u32::try_from(id) {
            add_entry(&mut table, &name, id).map_err(|error| bytes.damaged(error))?;
        }
    }
    Ok(table.into())
}
