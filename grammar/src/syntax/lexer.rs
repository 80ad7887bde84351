//! From text to tokens, one at a time: a script's commands are not made of them.

use super::tree::FileKind;

const MAX_POWER: usize = 100_000;

/// Each operator that begins another comes after it. A pair is a spelling and what it stands for.
const OPERATORS: &[(&str, &str)] = &{
    macro_rules! spellings {
        ($($spelling:literal $(= $meaning:literal)?)*) => {
            [$(($spelling, [$($meaning,)? $spelling][0])),*]
        };
    }
    spellings!(
        "||" "|" "[." "[" "]" ";" ":" ",," "," "*" "+" "&" "~" "_" "`" "?"
        "(->)" "(<-)" "(<->)" "(@->)" "(@>)" "(->@)" "(>@)" "(→)"="(->)" "(←)"="(<-)" "(" ")"
        "->@" "->" "-" "@->" "@>" "<->" "<-" "<>" "<" ">@" ">" "=>" "$." "$?" "$"
        "//" "/" "\\\\" "\\/" "\\" ".o." ".x." ".#." ".O." ".P." ".p." "./." "..." ".]"
        ".u" ".1"=".u" ".l" ".2"=".l" ".i" ".r" ".f"
        "→"="->" "←"="<-" "↔"="<->" "∘"=".o." "×"=".x." "∪"="|" "∨"="|" "∩"="&" "∧"="&" "¬"="~"
        "∥"="<>" "Σ"="?" "∅" "⁻¹" "₁" "₂"
    )
};

/// Xerox operators that are left out. Reading one as symbols would give a wrong machine.
const REFUSED: [(&[&str], &str); 4] = [
    (&["///", "\\\\\\", "/\\/"], "a quotient"),
    (&[".-u.", ".-l."], "subtraction on one side"),
    (&["(∀", "(∃"], "a quantifier"),
    (&["@pl\""], "a Prolog file"),
];

const FILES: [(&str, FileKind); 5] = [
    ("@", FileKind::Machine),
    ("@bin", FileKind::Machine),
    ("@txt", FileKind::Text),
    ("@stxt", FileKind::SpacedText),
    ("@re", FileKind::Expression),
];

/// The names of foma's functions, without their `_`.
const FUNCTIONS: [&str; 24] = [
    "eq",
    "notid",
    "isidentity",
    "isfunctional",
    "isunambiguous",
    "unambpart",
    "ambpart",
    "ambdom",
    "lm",
    "loweruniq",
    "loweruniqeps",
    "allfinal",
    "flatten",
    "sublabel",
    "close",
    "closeu",
    "addfinalloop",
    "addnonfinalloop",
    "addloop",
    "addsink",
    "leftrewr",
    "marktail",
    "S",
    "letterm",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    /// Unquoted: a symbol, or a keyword, a defined name or a number.
    Word,
    /// One that can be nothing else. The empty one is ε.
    Symbol(String),
    /// In braces.
    Characters,
    /// `::` and a weight.
    Weight,
    /// `^` and at least and at most so many times.
    Power(usize, Option<usize>),
    File(FileKind, String),
    Operator(&'static str),
    /// A character that means nothing by itself.
    Reserved,
    Mistake(String),
    End,
}

/// What decides where a word ends.
#[derive(Clone, Copy)]
pub(super) struct Spelling<'a> {
    /// As in foma, where `?` is a part of a word that it touches.
    pub is_foma: bool,
    /// Whether `_` ends a word that is not a defined name.
    pub splits_at_underscore: bool,
    pub is_defined: &'a dyn Fn(&str) -> bool,
}

/// A byte-order mark is left in the middle of a text where files were joined.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

pub(crate) fn skip_blanks_and_comments(text: &str) -> &str {
    let mut rest = text.trim_start_matches(is_blank);
    while rest.starts_with(['#', '!']) {
        rest = rest.split_once('\n').map_or("", |(_, after)| after.trim_start_matches(is_blank));
    }
    rest
}

/// The token with which a text begins, and its length.
pub(super) fn token(text: &str, spelling: Spelling<'_>) -> (Kind, usize) {
    let Some(first) = text.chars().next() else { return (Kind::End, 0) };
    let in_word = |rest: &str| rest.starts_with(|it| !ends_word(it) && it != '_' || it == '?');
    if first.is_ascii_alphanumeric()
        || first == '%'
        || spelling.is_foma && first == '?' && in_word(&text[1..])
    {
        return word(text, spelling);
    }
    let file = |&(prefix, kind): &(&str, FileKind)| {
        Some((kind, text.strip_prefix(prefix)?.strip_prefix('"')?))
    };
    match first {
        '"' => enclosed(text, '"', spelling, |name| Kind::Symbol(unescape(name))),
        '{' => enclosed(text, '}', spelling, |_| Kind::Characters),
        '^' => power(text),
        ':' if text.starts_with("::") => weight(text),
        '@' if let Some((kind, rest)) = FILES.iter().find_map(file) => {
            let quoted = &text[text.len() - rest.len() - 1..];
            let (token, length) =
                enclosed(quoted, '"', spelling, |path| Kind::File(kind, path.into()));
            (token, text.len() - quoted.len() + length)
        }
        '_' if let Some(name) = FUNCTIONS
            .iter()
            .find(|name| text[1..].strip_prefix(**name).is_some_and(|it| it.starts_with('('))) =>
        {
            (Kind::Word, 1 + name.len())
        }
        _ => operator(text).unwrap_or_else(|| {
            match ends_word(first) || first == '=' && !spelling.is_foma {
                true => (Kind::Reserved, first.len_utf8()),
                false => word(text, spelling),
            }
        }),
    }
}

fn operator(text: &str) -> Option<(Kind, usize)> {
    for (spellings, meaning) in REFUSED {
        if let Some(spelling) = spellings.iter().find(|spelling| text.starts_with(**spelling)) {
            let problem =
                format!("`{spelling}` ({meaning}) is Xerox notation that wmta does not have");
            return Some((Kind::Mistake(problem), spelling.len()));
        }
    }
    let fits = |&&(spelling, _): &&(&str, &str)| {
        text.strip_prefix(spelling).is_some_and(|rest| match spelling {
            "[." | "$." => !rest.starts_with("#."),
            ".u" | ".1" | ".l" | ".2" | ".i" | ".r" | ".f" | "Σ" => {
                !rest.starts_with(char::is_alphanumeric)
            }
            _ => true,
        })
    };
    let mut alike =
        OPERATORS.iter().filter(|(spelling, _)| spelling.as_bytes()[0] == text.as_bytes()[0]);
    alike.find(fits).map(|&(spelling, meaning)| (Kind::Operator(meaning), spelling.len()))
}

/// The text up to a closing mark on the same line.
fn enclosed(
    text: &str,
    closing: char,
    spelling: Spelling<'_>,
    make: impl Fn(&str) -> Kind,
) -> (Kind, usize) {
    let inside = text[1..].split_once([closing, '\n']).map(|(inside, _)| inside);
    match inside.filter(|inside| text[1 + inside.len()..].starts_with(closing)) {
        Some("") if !spelling.is_foma => {
            (Kind::Mistake("this holds no symbol; write 0 for ε, and %\" for a quote".into()), 2)
        }
        Some(inside) => (make(inside), inside.len() + 2),
        None => (Kind::Mistake(format!("this is not closed on its line: add `{closing}`")), 1),
    }
}

fn weight(text: &str) -> (Kind, usize) {
    let (number, mut previous) = (skip_blanks_and_comments(&text[2..]), 'e');
    let is_part = |character: char| {
        let may_be_signed = matches!(std::mem::replace(&mut previous, character), 'e' | 'E');
        character.is_ascii_alphanumeric()
            || character == '.'
            || (may_be_signed && matches!(character, '-' | '+'))
    };
    let run = &number[..number.len() - number.trim_start_matches(is_part).len()];
    let is_operator = |&at: &usize| {
        run[at + 1..].starts_with(|it: char| it.is_alphabetic() && !matches!(it, 'e' | 'E'))
    };
    match run.match_indices('.').map(|(at, _)| at).find(is_operator).unwrap_or(run.len()) {
        0 => (Kind::Mistake("expected a weight after this".into()), 2),
        length => (Kind::Weight, text.len() - number.len() + length),
    }
}

fn power(text: &str) -> (Kind, usize) {
    fn number(text: &str) -> Option<(usize, &str)> {
        let text = text.trim_start();
        let (digits, rest) =
            text.split_at(text.find(|it: char| !it.is_ascii_digit()).unwrap_or(text.len()));
        Some((digits.parse().ok().filter(|&power| power <= MAX_POWER)?, rest))
    }
    let range = || {
        if let Some(rest) = text.strip_prefix("^{") {
            let (least, rest) = number(rest)?;
            let most = rest.trim_start().strip_prefix(',').map_or(Some((least, rest)), number);
            let (most, rest) = most.filter(|it| least <= it.0)?;
            Some((least, Some(most), rest.trim_start().strip_prefix('}')?))
        } else if let Some(rest) = text.strip_prefix("^<") {
            number(rest).and_then(|(bound, rest)| Some((0, Some(bound.checked_sub(1)?), rest)))
        } else if let Some(rest) = text.strip_prefix("^>") {
            number(rest).map(|(bound, rest)| (bound + 1, None, rest))
        } else {
            number(skip_blanks_and_comments(&text[1..]))
                .map(|(power, rest)| (power, Some(power), rest))
        }
    };
    match range() {
        Some((least, most, rest)) => (Kind::Power(least, most), text.len() - rest.len()),
        None => {
            let forms = "as in A^3, A^{2,4}, A^<3 and A^>3; for the symbol, write %^";
            (Kind::Mistake(format!("expected a power from 0 to {MAX_POWER}, {forms}")), 1)
        }
    }
}

fn word(text: &str, spelling: Spelling<'_>) -> (Kind, usize) {
    let (mut length, mut is_escaped, mut underscore) = (0, false, None);
    while let Some(character) = text[length..].chars().next() {
        let is_part = !ends_word(character) || character == '?' && spelling.is_foma;
        if length > 0 && (!is_part || text[length..].starts_with("=>")) {
            break;
        } else if character == '%' {
            let Some(escaped) = text[length + 1..].chars().next() else {
                return (
                    Kind::Mistake("`%` escapes the next character, and there is none".into()),
                    length + 1,
                );
            };
            (length, is_escaped) = (length + escaped.len_utf8(), true);
        } else if character == '_' && spelling.splits_at_underscore {
            underscore = underscore.or(Some(length));
        }
        length += character.len_utf8();
    }
    match underscore {
        Some(length_before) if !(spelling.is_defined)(&text[..length]) => {
            word(&text[..length_before], spelling)
        }
        _ if is_escaped => (Kind::Symbol(without_escapes(&text[..length])), length),
        _ => match &text[..length] {
            "0" | "ε" => (Kind::Symbol(String::new()), length),
            "?" => (Kind::Operator("?"), length),
            _ => (Kind::Word, length),
        },
    }
}

fn ends_word(character: char) -> bool {
    match character.is_ascii() {
        true => {
            character.is_whitespace()
                || character.is_ascii_punctuation() && !"%'=_".contains(character)
        }
        false => is_blank(character) || "→←↔¬∥∘×∪∩∨∧∅".contains(character),
    }
}

fn without_escapes(word: &str) -> String {
    let mut characters = word.chars();
    std::iter::from_fn(|| {
        characters.next().and_then(|it| if it == '%' { characters.next() } else { Some(it) })
    })
    .collect()
}

/// In quotes, `\u00e9` is a character, as in foma. Any other backslash stands for itself.
fn unescape(quoted: &str) -> String {
    if ["@0@", "@_EPSILON_SYMBOL_@"].contains(&quoted) {
        return String::new();
    }
    let mut parts = quoted.split("\\u");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |mut name, part| {
        let digits =
            part.get(..4).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        match digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)) {
            Some(character) => name.extend([character.encode_utf8(&mut [0; 4]), &part[4..]]),
            None => name.extend(["\\u", part]),
        }
        name
    })
}
