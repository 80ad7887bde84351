use super::{
    BARE_IDS, CLOSED_VERSION, MAGIC, NAMED_VERSION, OPEN_VERSION, TABLE_FOLLOWS, TOKENS,
    TOKENS_VERSION,
};
use crate::diagnostics::check_tape_count;
use crate::formats::io::bytes::Bytes;
use crate::formats::{FileWeight, SemiringName};
use crate::machine::Storage;
use crate::open::KnownFrom;
use crate::{Alphabet, ArcList, Error, Label, Result, StateId, SymbolTable, Tokens, Wmta};

pub(in crate::formats) struct Header {
    pub semiring: SemiringName,
    is_open: bool,
    names: Option<Vec<String>>,
    tokens: Option<Vec<Option<Tokens>>>,
    tapes: usize,
    initial: u32,
    states: u32,
    arcs: u32,
}

impl Header {
    pub fn read(bytes: &mut Bytes<'_>) -> Result<Self> {
        if bytes.take(MAGIC.len())? != MAGIC {
            return Err(bytes.damaged("its line ends were rewritten, as if it were text"));
        }
        let (mut version, mut tokens, mut names) = (bytes.u32()?, None, None);
        if version == TOKENS_VERSION {
            tokens = Some(for_each_tape(bytes, |bytes| {
                let known = TOKENS.get(bytes.u32()? as usize).copied();
                known.ok_or_else(|| bytes.damaged("a tape has no known tokenization"))
            })?);
            version = bytes.u32()?;
        }
        if version == NAMED_VERSION {
            names = Some(for_each_tape(bytes, Bytes::string)?);
            version = bytes.u32()?;
        }
        if ![CLOSED_VERSION, OPEN_VERSION].contains(&version) {
            return Err(Error::ForeignFormat(format!(
                "this is version {version} of wmta's binary format, and this wmta reads up to version {TOKENS_VERSION}: upgrade wmta"
            )));
        }
        let semiring =
            bytes.string()?.parse().map_err(|_| bytes.damaged("it names no semiring"))?;
        let tapes = bytes.u32()? as usize;
        check_tape_count(tapes).map_err(|error| bytes.damaged(error))?;
        Ok(Self {
            semiring,
            names,
            tokens,
            is_open: version == OPEN_VERSION,
            tapes,
            initial: bytes.u32()?,
            states: bytes.u32()?,
            arcs: bytes.u32()?,
        })
    }
}

/// Reads a number of tapes, and something for each.
fn for_each_tape<'a, T>(
    bytes: &mut Bytes<'a>,
    read: impl Fn(&mut Bytes<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    let count = bytes.u32()? as usize;
    check_tape_count(count).map_err(|error| bytes.damaged(error))?;
    (0..count).map(|_| read(bytes)).collect()
}

pub(in crate::formats) fn read_body<W: FileWeight>(
    header: &Header,
    bytes: &mut Bytes<'_>,
) -> Result<Wmta<W>> {
    let mut alphabets: Vec<Alphabet> = Vec::new();
    for _ in 0..header.tapes {
        alphabets.push(match bytes.u32()? {
            BARE_IDS | TABLE_FOLLOWS if header.is_open && !alphabets.is_empty() => {
                return Err(bytes.damaged("the tapes of an open machine have several alphabets"));
            }
            BARE_IDS if header.is_open => return Err(bytes.damaged("an open machine has no table")),
            BARE_IDS => Alphabet::ids(),
            TABLE_FOLLOWS if header.is_open => {
                Alphabet::open(read_table(bytes)?).map_err(|error| bytes.damaged(error))?
            }
            TABLE_FOLLOWS => read_table(bytes)?.into(),
            earlier => alphabets
                .get(earlier as usize)
                .ok_or_else(|| bytes.damaged("a tape has no alphabet"))?
                .clone(),
        });
    }
    let initial = words(bytes, header.initial, Vec::new(), StateId::new)?
        .into_iter()
        .zip(weights(bytes, header.initial)?)
        .collect();
    let (finals, offsets) =
        (weights(bytes, header.states)?, words(bytes, header.states, vec![0], |end| end)?);
    let labels = (0..header.tapes)
        .map(|_| words(bytes, header.arcs, Vec::new(), Label::new))
        .collect::<Result<_>>()?;
    let arcs = ArcList {
        labels,
        weights: weights(bytes, header.arcs)?,
        targets: words(bytes, header.arcs, Vec::new(), StateId::new)?,
    };

    let computed = bytes.checksum();
    if bytes.u32()? != computed {
        return Err(bytes.damaged("its checksum does not match its content"));
    }
    bytes.expect_end()?;
    let mut storage = Storage { alphabets, initial, finals, offsets, arcs };
    storage.check_references().map_err(|problem| bytes.damaged(problem))?;
    KnownFrom::Arcs.adopt_names(&mut storage.alphabets, &mut storage.arcs.labels);
    let named = |machine| header.names.clone().into_iter().try_fold(machine, Wmta::with_tape_names);
    let with_tokens = |machine: Wmta<W>| {
        header.tokens.iter().try_fold(machine, |machine, tokens| machine.with_tokens(tokens))
    };
    storage.seal().and_then(with_tokens).and_then(named).map_err(|error| bytes.damaged(error))
}

fn read_table(bytes: &mut Bytes<'_>) -> Result<SymbolTable> {
    let mut table = SymbolTable::new();
    table.origin_mut().title = bytes.string()?;
    table.origin_mut().epsilon_name = None;
    for _ in 0..bytes.u32()? {
        let (id, name) = (bytes.u32()?, bytes.string()?);
        match id {
            0 => _ = table.origin_mut().epsilon_name.get_or_insert(name),
            _ => table.insert(&name, Label::new(id)).map_err(|error| bytes.damaged(error))?,
        }
    }
    Ok(table)
}

/// Appends a column of 32-bit numbers.
fn words<T>(
    bytes: &mut Bytes<'_>,
    count: u32,
    column: Vec<T>,
    make: impl Fn(u32) -> T,
) -> Result<Vec<T>> {
    read_column(bytes, count, column, |column, records| {
        column.extend(records.iter().map(|&word| make(u32::from_le_bytes(word))));
        Ok(())
    })
}

fn weights<W: FileWeight>(bytes: &mut Bytes<'_>, count: u32) -> Result<Vec<W>> {
    read_column(bytes, count, Vec::new(), |column, records| {
        let mut all_fit = true;
        column.extend(records.iter().map(|&bits| {
            let weight = W::from_bits(u64::from_le_bytes(bits));
            all_fit &= weight.is_some();
            weight.unwrap_or_else(W::zero)
        }));
        if all_fit { Ok(()) } else { Err("a weight is out of range") }
    })
}

/// Lets `append` add `count` records to a column, which has room made for as many as are credible.
fn read_column<T, const SIZE: usize>(
    bytes: &mut Bytes<'_>,
    count: u32,
    mut column: Vec<T>,
    append: impl Fn(&mut Vec<T>, &[[u8; SIZE]]) -> Result<(), &'static str>,
) -> Result<Vec<T>> {
    let mut left = u64::from(count);
    while left > 0 {
        let now = bytes.credible(left, SIZE);
        // The count may be damaged, so without that much memory the column grows as its bytes arrive.
        _ = column.try_reserve_exact(now);
        bytes.records(now as u64, SIZE, |records| append(&mut column, records.as_chunks().0))?;
        left -= now as u64;
    }
    Ok(column)
}
