use crate::diagnostics::excerpt;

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
