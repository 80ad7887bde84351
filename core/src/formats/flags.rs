use crate::diagnostics::excerpt;
use crate::semiring::Semiring;
use crate::{Error, Wmta};

/// Refuses a name such as `@P.CASE.NOM@`. Taken for an ordinary symbol, it would lose words in silence.
#[doc(hidden)]
pub fn refuse_flag_diacritic(name: &str) -> Result<(), String> {
    match name.as_bytes() {
        [b'@', b'P' | b'N' | b'R' | b'D' | b'C' | b'U' | b'E', b'.', _, .., b'@'] => Err(format!(
            "`{}` is a flag diacritic, which wmta does not obey; remove the flags first, with foma's `eliminate flags` \
             or with `hfst-eliminate-flags`",
            excerpt(name)
        )),
        _ => Ok(()),
    }
}

/// The same for the symbols on a machine's arcs.
pub(super) fn refuse_flag_diacritics<W: Semiring>(machine: &Wmta<W>) -> crate::Result<()> {
    for (tape, alphabet) in machine.alphabets().iter().enumerate() {
        for (label, name) in alphabet.table().into_iter().flat_map(|table| table.iter()) {
            if let Err(refusal) = refuse_flag_diacritic(name)
                && machine.arc_list().labels(tape).contains(&label)
            {
                return Err(Error::Invalid(refusal));
            }
        }
    }
    Ok(())
}
