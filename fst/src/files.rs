//! OpenFst's files and archives, with their symbol tables.

use std::io::Write;

use rustc_hash::FxHashSet;
use wmta_core::formats::{self, Archives, Format, ReadOptions, SemiringName};
use wmta_core::{Alphabet, Label, Result, SymbolTable};
use wmta_runtime::Machine;

use crate::fst::{ArcType, Costs, Fst, invalid, two_tapes};

/// The title of a symbol table, and its labels with their names.
pub type Symbols = (String, Vec<(u32, String)>);

/// What a file has of one transducer.
pub struct Stored {
    /// Its key in an archive.
    pub key: String,
    /// The transducer.
    pub fst: Fst,
    /// The tables of its input and its output.
    pub symbols: [Option<Symbols>; 2],
}

impl Stored {
    /// The transducer in a file, or with `allows_archive` also those of an archive.
    pub fn read(mut bytes: &[u8], allows_archive: bool) -> Result<Vec<Self>> {
        match formats::is_openfsts(bytes) {
            [_, true] if !allows_archive => return invalid("this is an archive, which Far reads"),
            [false, false] => {
                return invalid("this is no file of OpenFst's; wmta.read takes others");
            }
            _ => {}
        }
        let parts = formats::read_parts(&mut bytes, &ReadOptions::new(), Archives::All)?;
        let stored = |(key, loaded): (String, formats::Loaded)| {
            let machine = Machine::try_from(loaded.machine)?;
            if machine.is_open() {
                return invalid(
                    "its symbol table has HFST's unknown symbols, which wmta.read takes",
                );
            }
            let is_log = machine.semiring() == SemiringName::Log;
            let arc_type = if is_log { ArcType::Log } else { ArcType::Standard };
            let symbols =
                [0, 1].map(|tape| machine.alphabets()[tape].table().map(Self::symbols_of));
            let fst = Fst::of(arc_type, with_alphabets(arc_type.costs(&machine)?, two_tapes())?)?;
            Ok(Self { key, fst, symbols })
        };
        parts.into_iter().map(stored).collect()
    }

    /// Writes an archive, or else the file of one transducer.
    pub fn write(parts: &[Self], is_archive: bool, output: &mut dyn Write) -> Result<()> {
        let machine = |part: &Self| {
            let tables = part.symbols.iter().map(|it| it.as_ref().map(Self::table_of).transpose());
            let alphabets = tables.map(|table| Ok(table?.map_or(Alphabet::ids(), Alphabet::from)));
            let costs = with_alphabets(part.fst.costs()?, alphabets.collect::<Result<_>>()?)?;
            part.fst.arc_type.machine(costs)
        };
        let machines = parts.iter().map(machine).collect::<Result<Vec<_>>>()?;
        let format = if is_archive { Format::Far } else { Format::OpenFst };
        let semiring = machines.first().map_or(SemiringName::Tropical, Machine::semiring);
        wmta_core::for_semiring!(semiring, W => {
            let keyed = parts.iter().zip(&machines).map(|(part, it)| Ok((&*part.key, it.typed::<W>()?)));
            formats::write_parts(&keyed.collect::<Result<Vec<_>>>()?, format, output).map(drop)
        })
    }

    /// The entries of one of the library's tables.
    pub fn symbols_of(table: &SymbolTable) -> Symbols {
        let (title, mut entries) = formats::table_entries(table);
        let nameless = FxHashSet::from_iter(table.nameless_ids().iter().map(|label| label.id()));
        entries.retain(|(id, _)| !nameless.contains(id));
        (title.into(), entries)
    }

    /// The library's table with these entries.
    pub fn table_of((title, entries): &Symbols) -> Result<SymbolTable> {
        let entries = entries.iter().map(|(id, name)| (name.clone().into_bytes(), Label::new(*id)));
        formats::titled_table(title, &Vec::from_iter(entries), None)
    }
}

fn with_alphabets(costs: Costs, alphabets: Vec<Alphabet>) -> Result<Costs> {
    match costs.alphabets() == alphabets {
        true => Ok(costs),
        false => costs.rewrite_arcs(alphabets, |arc, arcs| {
            arcs.push(arc.target(), arc.weight(), |tape| arc.label(tape))
        }),
    }
}
