//! Each example prints what its page in the docs shows.

// Each example's `main` is unused here.
#![allow(dead_code)]

#[path = "../examples/acronyms.rs"]
mod acronyms;
#[path = "../examples/arabic.rs"]
mod arabic;
#[path = "../examples/cognates.rs"]
mod cognates;
#[path = "../examples/common_form.rs"]
mod common_form;
#[path = "../examples/inflection_cascade.rs"]
mod inflection_cascade;
#[path = "../examples/pivot_cascade.rs"]
mod pivot_cascade;
#[path = "../examples/spelling.rs"]
mod spelling;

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
