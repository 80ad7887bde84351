//! From text to tokens, one at a time: a script's commands are not made of them.

use super::tree::FileKind;
use crate::Dialect;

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
        "(->)" "(<-)" "(<->)" "(@->)" "(@>)" "(->@)" "(>@)" "(→)" "(" ")"
        "->@" "->" "-" "@->" "@>" "@<-" "<->" "<-@" "<-" "<>" "<" ">@" ">" "=>" "$." "$?" "$"
        "//" "/" "\\\\" "\\/" "\\" ".o." ".x." ".#." ".O." ".P." ".p." "./." "..." ".]" ".m>." ".<m."
        ".u" ".1"=".u" ".l" ".2"=".l" ".i" ".r" ".f"
        "→" "↔" "≺"="<" "≻"=">" "∘"=".o." "×"=".x." "∪"="|" "∨"="|" "∩"="&" "∧"="&" "¬"="~"
        "∥"="<>" "Σ"="?" "∅" "⁻¹" "₁" "₂"
    )
};

/// Xerox operators that are left out. Reading one as symbols would give a wrong machine.
const REFUSED: [(&[&str], &str); 4] = [
    (&["(<-@)", "(@<-)", "(<@)", "(@<)", "<@", "@<"], "a directed arrow to the left"),
    (&["///", "\\\\\\", "/\\/"], "a quotient"),
    (&[".-u.", ".-l."], "subtraction on one side"),
    (&["(∀", "(∃"], "a quantifier"),
];

const FILES: [(&str, FileKind); 6] = [
    ("@", FileKind::Machine),
    ("@bin", FileKind::Machine),
    ("@txt", FileKind::text(false)),
    ("@stxt", FileKind::spaced_text(false)),
    ("@re", FileKind::Expression),
    ("@pl", FileKind::Prolog),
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
    pub dialect: Dialect,
    /// Whether `_` ends a word that is not a defined name.
    pub splits_at_underscore: bool,
    pub is_defined: &'a dyn Fn(&str) -> bool,
}

impl Spelling<'_> {
    pub fn is_foma(self) -> bool {
        self.dialect == Dialect::Foma
    }

    /// Whether the text that follows a part of a word is no part of it.
    fn ends_word(self, text: &str) -> bool {
        let Some(character) = text.chars().next() else { return true };
        match (character, self.dialect) {
            ('=', _) => text.starts_with("=>"),
            ('?', Dialect::Foma) | ('#' | '`', Dialect::Hfst) | ('%' | '\'' | '_', _) => false,
            _ if character.is_ascii() => {
                character.is_whitespace() || character.is_ascii_punctuation()
            }
            (_, Dialect::Hfst) => false,
            (_, Dialect::Foma) if "εΣ⁻≤≥∀∃∈≠".contains(character) => true,
            _ => "→↔¬∥∘×∪∩∨∧∅≺≻₁₂".contains(character) || text.starts_with("⁻¹"),
        }
    }
}

/// For foma and HFST, only ASCII has blanks. A byte-order mark before a word is left where files were joined.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_ascii() && character.is_whitespace() || character == '\u{feff}'
}

/// A warning on the first space of a word, which looks like a blank and is none.
pub(crate) fn note_on_space(word: &str) -> Option<String> {
    let space =
        word.chars().find(|&it| !it.is_ascii() && it.is_whitespace() || it == '\u{feff}')?;
    Some(format!(
        "U+{:04X} is a character here, as in foma and HFST; type a plain space for a blank, or `%` before it to say so",
        u32::from(space)
    ))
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
    let in_word = |rest: &str| !spelling.ends_word(rest) && !rest.starts_with('_');
    if first.is_ascii_alphanumeric()
        || first == '%'
        || spelling.is_foma() && first == '?' && in_word(&text[1..])
        || spelling.dialect == Dialect::Hfst && !first.is_ascii()
    {
        return word(text, spelling);
    }
    let file = |&(prefix, kind): &(&str, FileKind)| {
        Some((kind, text.strip_prefix(prefix)?.strip_prefix('"')?))
    };
    match first {
        '"' => enclosed(text, '"', spelling, |name| match name {
            // foma and HFST keep the symbol, which becomes ε only in their AT&T text.
            "@0@" if spelling.dialect == Dialect::Wmta => Kind::Symbol(String::new()),
            _ if spelling.dialect == Dialect::Hfst && has_numeric_escape(name) => Kind::Mistake(
                "HFST misreads the digits of such an escape; write the character itself".into(),
            ),
            _ => escaped(unescape(name, spelling.dialect)),
        }),
        '{' => enclosed(text, '}', spelling, |_| Kind::Characters),
        '^' => power(text, spelling.dialect),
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
        '_' => (Kind::Operator("_"), text.len() - text.trim_start_matches('_').len()),
        'ε' if spelling.is_foma() => (Kind::Symbol(String::new()), first.len_utf8()),
        '∈' | '≠' if spelling.is_foma() => {
            let problem = format!("`{first}` belongs to foma's logic, which wmta does not have");
            (Kind::Mistake(problem), first.len_utf8())
        }
        _ => operator(text, spelling).unwrap_or_else(|| match spelling.ends_word(text) {
            true => (Kind::Reserved, first.len_utf8()),
            false => word(text, spelling),
        }),
    }
}

fn operator(text: &str, Spelling { dialect, .. }: Spelling<'_>) -> Option<(Kind, usize)> {
    for (spellings, meaning) in REFUSED.into_iter().filter(|_| !text.starts_with("@<-")) {
        if let Some(spelling) = spellings.iter().find(|spelling| text.starts_with(**spelling)) {
            let problem =
                format!("`{spelling}` ({meaning}) is Xerox notation that wmta does not have");
            return Some((Kind::Mistake(problem), spelling.len()));
        }
    }
    let fits = |&&(spelling, _): &&(&str, &str)| {
        text.strip_prefix(spelling).is_some_and(|rest| match spelling {
            "[." | "$." => !rest.starts_with("#."),
            ".1" | ".2" | ".f" | "Σ" if dialect != Dialect::Foma => {
                !rest.starts_with(char::is_alphanumeric)
            }
            "(→)" => dialect == Dialect::Wmta,
            _ => true,
        })
    };
    let mut alike =
        OPERATORS.iter().filter(|(spelling, _)| spelling.as_bytes()[0] == text.as_bytes()[0]);
    alike.find(fits).map(|&(spelling, meaning)| (Kind::Operator(meaning), spelling.len()))
}

/// The text up to a closing mark, which by default must be on the same line.
fn enclosed(
    text: &str,
    closing: char,
    spelling: Spelling<'_>,
    make: impl Fn(&str) -> Kind,
) -> (Kind, usize) {
    let ends =
        [closing, if spelling.dialect == Dialect::Wmta || closing == '"' { '\n' } else { closing }];
    let inside = text[1..].split_once(ends).map(|(inside, _)| inside);
    match inside.filter(|inside| text[1 + inside.len()..].starts_with(closing)) {
        Some("") if closing == '}' && !spelling.is_foma() => {
            (Kind::Mistake("this holds no symbol; write 0 for ε".into()), 2)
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

fn power(text: &str, dialect: Dialect) -> (Kind, usize) {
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
            let (least, rest) = number(skip_blanks_and_comments(&text[1..]))?;
            let most = rest
                .strip_prefix(',')
                .filter(|it| dialect == Dialect::Hfst && !it.starts_with(' '));
            let (most, rest) = most.and_then(number).unwrap_or((least, rest));
            (least <= most).then_some((least, Some(most), rest))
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
        if length > 0 && spelling.ends_word(&text[length..]) {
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
        _ if is_escaped => (escaped(without_escapes(&text[..length])), length),
        _ => match &text[..length] {
            "0" => (Kind::Symbol(String::new()), length),
            "ε" if spelling.dialect != Dialect::Hfst => (Kind::Symbol(String::new()), length),
            "?" => (Kind::Operator("?"), length),
            _ => (Kind::Word, length),
        },
    }
}

/// A name in quotes or with a `%`. A few are special even so.
fn escaped(name: String) -> Kind {
    match &*name {
        "@_EPSILON_SYMBOL_@" => Kind::Symbol(String::new()),
        "@_IDENTITY_SYMBOL_@" | "@_UNKNOWN_SYMBOL_@" => Kind::Operator("?"),
        ".#." => Kind::Operator(".#."),
        _ => Kind::Symbol(name),
    }
}

fn without_escapes(word: &str) -> String {
    let mut characters = word.chars();
    std::iter::from_fn(|| {
        characters.next().and_then(|it| if it == '%' { characters.next() } else { Some(it) })
    })
    .collect()
}

fn has_numeric_escape(quoted: &str) -> bool {
    let mut escapes = quoted.split("\\\\").flat_map(|part| part.split('\\').skip(1));
    escapes.any(|rest| rest.starts_with(|it: char| it == 'x' || it.is_ascii_digit()))
}

/// In quotes, `\u00e9` is a character, as in foma. Any other backslash stands for itself, but in HFST.
fn unescape(quoted: &str, dialect: Dialect) -> String {
    let (mut name, mut rest) = (String::new(), quoted);
    while let Some((before, after)) = rest.split_once('\\') {
        let digits = after.strip_prefix('u').and_then(|it| it.get(..4));
        let digits = digits.filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        let coded = digits.and_then(|it| char::from_u32(u32::from_str_radix(it, 16).ok()?));
        let (character, length) = match (coded, after.chars().next()) {
            (Some(coded), _) => (coded, 5),
            (_, Some(next)) if dialect == Dialect::Hfst => {
                let control = "abtnvfr".find(next).map(|place| char::from(7 + place as u8));
                (control.unwrap_or(next), next.len_utf8())
            }
            _ => ('\\', 0),
        };
        name.extend(before.chars().chain([character]));
        rest = &after[length..];
    }
    name + rest
}
