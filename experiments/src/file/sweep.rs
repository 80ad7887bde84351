//! Putting a parameter's value into a case's data.

/// RON with the value in place of the name: where that stands as a value, and as `${name}` within a string.
/// Comments are left out, and lines keep their numbers. It tells whether the name was there.
pub(super) fn substitute(mut ron: &str, [name, value]: [&str; 2]) -> (String, bool) {
    let (mut text, mut is_used, marked) = (String::new(), false, format!("${{{name}}}"));
    while !ron.is_empty() {
        let token;
        (token, ron) = ron.split_at(token_length(ron));
        if token.starts_with("//") || token.starts_with("/*") {
            text.extend(token.matches('\n'));
        } else if token == name && !ron.trim_start().starts_with([':', '(']) {
            text += value;
            is_used = true;
        } else {
            text += &token.replace(&marked, value);
            is_used |= token.contains(&marked);
        }
    }
    (text, is_used)
}

/// The length of the string, comment, word or single character that valid RON begins with.
fn token_length(ron: &str) -> usize {
    let through = |from: usize, end: &str| {
        ron[from..].find(end).map_or(ron.len(), |at| from + at + end.len())
    };
    let hashes = ron.strip_prefix('r').map(|rest| rest.len() - rest.trim_start_matches('#').len());
    if let Some(hashes) = hashes.filter(|hashes| ron[1 + hashes..].starts_with('"')) {
        return through(hashes + 2, &format!("\"{}", "#".repeat(hashes)));
    }
    match ron.as_bytes() {
        [b'/', b'/', ..] => through(2, "\n"),
        [b'/', b'*', ..] => through(2, "*/"),
        [b'"', rest @ ..] => {
            let mut is_escaped = false;
            let ends = |&byte: &u8| {
                !std::mem::take(&mut is_escaped) && {
                    is_escaped = byte == b'\\';
                    byte == b'"'
                }
            };
            rest.iter().position(ends).map_or(ron.len(), |at| at + 2)
        }
        _ => {
            let word = ron.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(ron.len());
            word.max(ron.chars().next().map_or(0, char::len_utf8))
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_name_is_replaced_as_a_value_and_where_it_is_marked() {
        let ron = r##"[N(n: n, nn: nn), "n \" n ${n} {n}", r#"" n ${n}"#, /* n " */ n] // n"##;
        let expected = r##"[N(n: 7, nn: nn), "n \" n 7 {n}", r#"" n 7"#,  7] "##;
        assert_eq!(super::substitute(ron, ["n", "7"]), (expected.into(), true));
        assert!(!super::substitute("N(n: 1, m: \"n\")", ["n", "7"]).1);
    }
}
