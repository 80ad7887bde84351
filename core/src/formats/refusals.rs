//! Files of other tools that wmta knows and does not read, each with the way to convert it.

use super::openfst;
use crate::Error;

/// What they begin with.
const SIGNATURES: [(&[u8], &str); 9] = [
    (b"mmap lm ", "a binary model of KenLM's; give the ARPA file that it was built from"),
    (b"iARPA", "an intermediate model of IRSTLM's; convert it with `compile-lm --text=yes`"),
    (
        b"\x93NUMPY",
        "an array of NumPy's, which as scores is an operand of a join or a search; its name must end in .npy",
    ),
    (&openfst::TABLE_MAGIC.to_le_bytes(), "an OpenFst symbol table, not a machine"),
    (b"LTTB", "an lttoolbox binary; convert it with `lt-print`"),
    (b"PK\x03\x04", "a ZIP archive, as spreadsheets are; save it as CSV, and read that as a table"),
    (b"\x1f\x8b", "packed twice; unpack it with `gunzip`"),
    (b"\xfd7zXZ", "packed with xz; unpack it with `unxz`"),
    (b"\x28\xb5\x2f\xfd", "packed with zstd; unpack it with `unzstd`"),
];

/// How many of a file's first bytes [`by_start`] needs.
pub(super) const START_BYTES: usize = 256;

fn this_is(kind: &str) -> Error {
    Error::ForeignFormat(format!("this is {kind}"))
}

pub(super) fn by_start(start: &[u8]) -> Option<Error> {
    if let Some((_, kind)) = SIGNATURES.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Some(this_is(kind));
    } else if let [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] = start {
        return Some(this_is("packed with bzip2; unpack it with `bunzip2`"));
    }
    let text = String::from_utf8_lossy(start);
    let first_line =
        text.lines().map(str::trim).find(|it| !it.is_empty() && !it.starts_with(['%', '#', '!']));
    if first_line.is_some_and(|line| line.starts_with("network(") && line.ends_with(").")) {
        return Some(this_is(
            "a network in Prolog text; compile the expression `@pl\"FILE\"` to read it",
        ));
    }
    // An entry of Kaldi's is a key, a space, and a binary object.
    let key = start.iter().take_while(|byte| byte.is_ascii_graphic()).count();
    let object = start[key..].strip_prefix(b" ").filter(|_| key > 0)?;
    let is_binary = object.starts_with(b"\0B") || object.starts_with(&openfst::MAGIC.to_le_bytes());
    let is_lattice = object.windows(7).any(|word| word == b"lattice");
    is_binary.then(|| if is_lattice { kaldi_lattice() } else { kaldi_archive() })
}

pub(super) fn kaldi_archive() -> Error {
    this_is(
        "a Kaldi archive; take a machine out with `fstcopy ark:FILE 'scp,p:echo KEY out.fst|'`, or a lattice with `lattice-to-fst`",
    )
}

pub(super) fn kaldi_lattice() -> Error {
    this_is(
        "a Kaldi lattice, with two costs on an arc; add them up with \
         `lattice-to-fst --acoustic-scale=1 --lm-scale=1 ark:FILE 'scp,p:echo KEY out.fst|'`",
    )
}

pub(super) fn pyfoma_weights() -> Error {
    this_is(
        "foma's format with PyFoma's section of weights; write it as AT&T text, with `fst.save_att`",
    )
}

pub(super) fn k2_text() -> Error {
    this_is(
        "k2's text, in which -1 marks the end and a weight is a score, not a cost; write it with \
         `k2.to_str_simple(fsa, openfst=True)`, and put 0 in place of -1",
    )
}

/// One of HFST's other types.
pub(super) fn hfst_type(kind: &str) -> Error {
    this_is(&format!(
        "an HFST binary of the type `{}`; convert it with `hfst-fst2fst -f openfst-tropical`",
        crate::diagnostics::excerpt(kind)
    ))
}
