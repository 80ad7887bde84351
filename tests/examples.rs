//! Each example prints what its page in the docs shows.

// Each example's `main` is unused here.
#![allow(dead_code)]

#[path = "../examples/acronyms.rs"]
mod acronyms;
#[path = "../examples/arabic.rs"]
mod arabic;
#[path = "../examples/common_form.rs"]
mod common_form;
#[path = "../examples/inflection_cascade.rs"]
mod inflection_cascade;
#[path = "../examples/learned_costs.rs"]
mod learned_costs;
#[path = "../examples/letters_to_sounds.rs"]
mod letters_to_sounds;
#[path = "../examples/pivot_cascade.rs"]
mod pivot_cascade;
#[path = "../examples/spelling.rs"]
mod spelling;

use learned_costs::cognates;

#[track_caller]
fn assert_shown(page: &str, output: &str) {
    let page =
        std::fs::read_to_string(format!("docs/examples/{page}.md")).unwrap().replace("\r\n", "\n");
    assert!(page.contains(&format!("```text\n{output}```")), "the page should show:\n{output}");
}

#[test]
fn both_cascades_give_one_answer_step_by_step_and_merged_where_the_classical_one_gives_several() {
    for output in [pivot_cascade::report().unwrap(), inflection_cascade::report().unwrap()] {
        assert_shown("cascades", &output);
        let answers = |way: &str| {
            output
                .lines()
                .filter_map(|line| Some(line.trim().strip_prefix(way)?.trim()))
                .collect::<Vec<_>>()
        };
        assert_eq!(answers("step by step:"), answers("merged:"));
        assert!(
            answers("merged:").iter().all(|answer| !answer.is_empty() && !answer.contains(','))
        );
        assert!(answers("classical:").iter().all(|answer| answer.contains(',')));
    }
}

#[test]
fn one_machine_generates_and_analyses_arabic_verbs() {
    assert_shown("arabic", &arabic::report().unwrap());
}

#[test]
fn cognates_come_first() {
    assert_shown("cognates", &cognates::report("examples/data/dutch-english.tsv", 9).unwrap());
}

#[test]
fn three_cognates_have_a_common_form() {
    let tables = ["examples/data/dutch-english.tsv", "examples/data/english-german.tsv"];
    assert_shown("common-form", &common_form::report(tables, 20).unwrap());
}

#[test]
fn acronyms_take_first_letters_where_they_can() {
    assert_shown("acronyms", &acronyms::report("examples/data/acronyms.tsv").unwrap());
}

#[test]
fn misspelt_words_are_corrected() {
    assert_shown(
        "spelling",
        &spelling::report(
            "examples/data/words.txt",
            &["teh", "recieve", "speling"].map(String::from),
        )
        .unwrap(),
    );
}

/// Every word of three of these letters, and the same with each letter changed as given.
fn table_of_changes(changes: [(&str, &str); 4], between: &str) -> tempfile::NamedTempFile {
    let row = |number: usize| {
        let [from, to]: [Vec<_>; 2] =
            <(_, _)>::from_iter([number / 16, number / 4 % 4, number % 4].map(|at| changes[at]))
                .into();
        format!("{}\t{}\n", from.concat(), to.join(between))
    };
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        (0..64).step_by(3).chain((1..64).step_by(3)).map(row).collect::<String>(),
    )
    .unwrap();
    file
}

#[test]
fn letters_are_aligned_with_the_sounds_that_they_make() {
    let table = table_of_changes([("a", "ae"), ("c", "k"), ("t", "t"), ("x", "k s")], " ");
    let (text, plot) =
        letters_to_sounds::report(table.path().to_str().unwrap(), &["cat".into()]).unwrap();
    assert_eq!(text, "cat       c:k a:ae t:t\n");
    assert!(plot.contains("log-likelihood"));
}

#[test]
fn learnt_costs_find_a_cipher_that_those_set_by_hand_do_not_know() {
    let table = table_of_changes([("p", "q"), ("q", "r"), ("r", "w"), ("w", "p")], "");
    let report = learned_costs::report(table.path().to_str().unwrap()).unwrap();
    let hits: Vec<usize> =
        report.lines().map(|line| line[20..24].trim().parse().unwrap()).collect();
    assert!(report.ends_with("11 of 11\n") && hits[0] < 4, "{report}");
}

#[test]
fn the_lesson_on_one_s_own_work_quotes_its_example() {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let read = |path: &str| std::fs::read_to_string(path).unwrap();
    let files = ["race.ron", "src/compose.rs", "src/main.rs"];
    let example =
        words(&files.map(|file| read(&format!("examples/own-algorithm/{file}"))).concat());
    let lesson = read("docs/lessons/12-your-own-work.md");
    let quotes = lesson
        .split("```")
        .filter_map(|block| block.strip_prefix("rs").or(block.strip_prefix("ron")));
    let quotes: Vec<String> = quotes.map(words).collect();
    assert!(quotes.len() > 3);
    quotes.iter().for_each(|quote| assert!(example.contains(quote), "{quote}"));
}
