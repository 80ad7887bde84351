//! foma's own file, out of its gzip: sections of lines, for each machine in turn.

use rustc_hash::FxHashMap;

use super::{CHARACTERS, Entry};
use crate::formats::io::bytes::Bytes;
use crate::formats::refusals;
use crate::formats::state_names::StateNames;
use crate::formats::symbol_files::{apply_tables, table_of};
use crate::semiring::{One, Tropical};
use crate::{Alphabet, Builder, Label, Result, SymbolTable};

pub const MAGIC: &[u8] = b"##foma-net 1.0##\n";

/// The numbers that stand before a machine's name.
const PROPERTIES: usize = 12;

pub fn next(bytes: &mut Bytes<'_>, _: u64, encoding: Option<&str>) -> Result<Option<Entry>> {
    if bytes.is_at_end()? { Ok(None) } else { read(bytes, encoding).map(Some) }
}

pub fn read(bytes: &mut Bytes<'_>, encoding: Option<&str>) -> Result<Entry> {
    expect(bytes, "##foma-net 1.0##")?;
    expect(bytes, "##props##")?;
    let key = line(bytes)?.splitn(PROPERTIES + 1, ' ').nth(PROPERTIES).unwrap_or_default().into();
    match &*line(bytes)? {
        "##sigma##" => {}
        "##weights##" => return Err(refusals::pyfoma_weights()),
        _ => return Err(bytes.damaged("`##sigma##` should stand here")),
    }
    let (table, labels) = read_sigma(bytes, encoding)?;
    let mut builder = Builder::with_alphabets([Alphabet::ids(), Alphabet::ids()]);
    read_states(bytes, &labels, &mut builder)?;
    // A confusion matrix may follow, which only foma's approximate matching uses.
    loop {
        match &*line(bytes)? {
            "##end##" => break,
            "##weights##" => return Err(refusals::pyfoma_weights()),
            _ => {}
        }
    }
    let (mut notes, tables) = (Vec::new(), vec![Some(table.into()); 2]);
    let machine = apply_tables(builder.build()?, tables, &mut notes)?.with_tokens(&CHARACTERS)?;
    Ok(Entry { key, machine, semiring: None, has_single_precision: false, notes })
}

fn line(bytes: &mut Bytes<'_>) -> Result<String> {
    Ok(String::from_utf8_lossy(&bytes.until(b'\n')?).into())
}

fn expect(bytes: &mut Bytes<'_>, heading: &str) -> Result<()> {
    match line(bytes)? == heading {
        true => Ok(()),
        false => Err(bytes.damaged(format_args!("`{heading}` should stand here"))),
    }
}

/// The known symbols, and the label of each of foma's numbers.
fn read_sigma(
    bytes: &mut Bytes<'_>,
    encoding: Option<&str>,
) -> Result<(SymbolTable, FxHashMap<i64, Label>)> {
    let (mut entries, mut labels) = (Vec::new(), FxHashMap::from_iter([(0, Label::EPSILON)]));
    loop {
        let entry = bytes.until(b'\n')?;
        let mut fields = entry.splitn(2, |&byte| byte == b' ');
        let number = fields.next().and_then(|number| str::from_utf8(number).ok()?.parse().ok());
        match number.zip(fields.next()) {
            Some((0, _)) => {}
            Some((number, name)) => {
                // The symbol that is a line feed ends its line early, and leaves an empty one.
                let name = if name.is_empty() { b"\n" } else { name };
                let label = Label::new(entries.len() as u32 + 1);
                entries.push((name.to_vec(), label));
                labels.insert(number, label);
            }
            None if entry.is_empty() => {}
            None if entry == b"##states##" => break,
            None => return Err(bytes.damaged("a symbol should be a number and a name")),
        }
    }
    let mut table = table_of(&entries, encoding)?;
    table.origin_mut().epsilon_name = Some("<eps>".into());
    Ok((table, labels))
}

/// A state's first line has its number, an arc and whether it is final, and each further line an
/// arc. An arc has one label if its two are equal, and the target -1 if there is none.
fn read_states(
    bytes: &mut Bytes<'_>,
    labels: &FxHashMap<i64, Label>,
    builder: &mut Builder<Tropical>,
) -> Result<()> {
    let mut states = StateNames::default();
    let mut source = states.numbered(0, builder);
    builder.set_initial(source, Tropical::one());
    loop {
        let numbers: Result<Vec<i64>, _> = line(bytes)?.split(' ').map(str::parse).collect();
        let arc = match numbers.as_deref().unwrap_or_default() {
            [-1, ..] => break,
            &[state @ (0..), ref arc @ .., is_final] if matches!(arc.len(), 2 | 3) => {
                source = states.numbered(state as u128, builder);
                if is_final == 1 {
                    builder.set_final(source, Tropical::one());
                }
                arc
            }
            arc => arc,
        };
        let label = |number| labels.get(&number).copied();
        let (pair, target) = match *arc {
            [_, -1] | [_, _, -1] => continue,
            [both, target @ (0..)] => (label(both).zip(label(both)), target),
            [input, output, target @ (0..)] => (label(input).zip(label(output)), target),
            _ => (None, 0),
        };
        let pair =
            pair.ok_or_else(|| bytes.damaged("this is no arc over the machine's symbols"))?;
        let target = states.numbered(target as u128, builder);
        builder.add_labelled_arc(source, target, &<[Label; 2]>::from(pair), Tropical::one());
    }
    states.restore_order(builder);
    Ok(())
}
