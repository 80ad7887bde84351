//! An invented language with a lexicon and any number of two-level rules, up to [`MOST_RULES`].
//!
//! Its rules are of three kinds in turn, as real grammars have them: a stem's class decides a vowel of any later
//! suffix; a later suffix weakens the stem's last consonant; and a nasal takes the place of the next sound. The
//! intersection of the rules remembers every class and every consonant at once, but a word has one stem.

use rand::RngExt;

use crate::seeded;

/// The lexicon has the symbols of so many rules.
pub const MOST_RULES: usize = 60;
const OF_EACH_KIND: usize = MOST_RULES / 3;

const CONSONANTS: &str = "bdgklmnprstv";
const VOWELS: &str = "aeiou";

/// A letter, since lexc would read a digit 0 as ε.
fn name(number: usize) -> String {
    char::from(b'A' + number as u8).into()
}

fn numbered(forms: &str) -> String {
    (0..OF_EACH_KIND).map(|number| forms.replace('N', &name(number)) + "\n").collect()
}

/// The first so many rules, as a twolc file.
pub fn rules(count: usize) -> String {
    let kinds = [
        "\"Harmony with class N\" %{aN%}:e <=> %^classN: ?* _ ;\n",
        "\"Gradation N\" %{tN%}:d <=> _ ?* %^weakN: ;\n",
        "\"Assimilation N\" %{nN%}:m <=> _ :0* [ :b | :p ] ;\n",
    ];
    let rule = |at: usize| kinds[at % 3].replace('N', &name(at / 3));
    let letters =
        String::from_iter(CONSONANTS.chars().chain(VOWELS.chars()).flat_map(|it| [it, ' ']));
    let pairs = numbered("%{aN%}:a %{tN%}:t %{nN%}:n %^classN:0 %^weakN:0");
    format!(
        "Alphabet {letters}%>:0\n{pairs};\nRules\n{}",
        String::from_iter((0..count.min(MOST_RULES)).map(rule))
    )
}

/// A lexc file of so many random stems, each of which takes up to two suffixes.
pub fn lexicon(stems: usize, seed: u64) -> String {
    let mut random = seeded(seed);
    let stem = |_| {
        let sounds = [CONSONANTS, VOWELS].into_iter().cycle().take(2 * random.random_range(2..5));
        let sound = |all: &str| char::from(all.as_bytes()[random.random_range(0..all.len())]);
        let letters = String::from_iter(Vec::from_iter(sounds).into_iter().map(sound));
        let [grade, class] = [(); 2].map(|()| name(random.random_range(0..OF_EACH_KIND)));
        match random.random_range(0..3) {
            0 => format!("{letters} Number ;\n"),
            1 => format!("{letters}:{letters}%^class{class} Number ;\n"),
            _ => format!("{letters}t:{letters}%{{t{grade}%}}%^class{class} Number ;\n"),
        }
    };
    format!(
        "Multichar_Symbols\n{}\nLEXICON Root\n{}\nLEXICON Number\nCase ;\n{}\nLEXICON Case\n# ;\n{}",
        numbered("%{aN%} %{tN%} %{nN%} %^classN %^weakN +PlN +CaseN"),
        String::from_iter((0..stems).map(stem)),
        numbered("+PlN:%>l%{aN%}%{nN%} Case ;"),
        numbered("+CaseN:%>p%{aN%}%^weakN # ;"),
    )
}
