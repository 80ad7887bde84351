//! The report that is drawn from a stored record.

use std::fs;
use std::path::Path;

use wmta_reports::{Folder, Record, terminal_report};

/// The stored record of format 1, with `text` wherever a user's words can stand.
fn record(text: &str) -> Record {
    Record::from_json(
        &include_str!("stored/results-1.json")
            .replace("\"TEXT\"", &serde_json::to_string(text).unwrap()),
    )
    .unwrap()
}

fn save(record: &Record, folder: &Path) -> impl Fn(&str) -> String + use<> {
    Folder::open(folder).unwrap().save(record).unwrap();
    let folder = folder.to_owned();
    move |name| fs::read_to_string(folder.join(name)).unwrap()
}

#[test]
fn a_stored_record_opens_whole_and_gives_its_figures() {
    let (record, folder) = (record("x"), tempfile::tempdir().unwrap());
    let read = save(&record, folder.path());
    assert_eq!(Record::from_json(&read("results.json")).unwrap(), record);
    assert_eq!(read("sample.all.csv").lines().nth(1), Some("x,0.25,x,4,0.0025,9,4.5"));
    let table = terminal_report(&record, &record.experiments[0])
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    assert!(table.contains("x 250 ms x 4× 2.50 ms 9 4.50×"), "{table}");
    assert!(Record::from_json(r#"{"format": 2}"#).unwrap_err().to_string().contains("upgrade"));
}

#[test]
fn the_page_opens_with_the_published_figures() {
    let folder = tempfile::tempdir().unwrap();
    let page = save(&record("x"), folder.path())("index.html");
    let place = |text| page.find(text).unwrap();
    assert!(place("<table") < place("<svg") && place("<svg") < place("<nav"));
}

#[test]
fn users_text_stays_text() {
    let (record, folder) = (record("=<b>&|\\input{x}%\u{1b}"), tempfile::tempdir().unwrap());
    let read = save(&record, folder.path());
    for page in ["index.html", "sample.all.svg", "sample.bars.svg"].map(&read) {
        assert!(page.contains("&lt;b&gt;&amp;") && !page.contains("<b>"));
    }
    assert!(
        !read("sample.all.svg").contains('\u{1b}')
            && !terminal_report(&record, &record.experiments[0]).contains('\u{1b}')
    );
    assert!(read("sample.all.csv").starts_with("case,'=<b>"));
    assert!(read("sample.all.md").contains(r"=\<b\>\&\|\\input"));
    assert!(read("sample.all.tex").contains(r"=$<$b$>$\&$|$\textbackslash{}input\{x\}\%"));
}

#[test]
fn an_earlier_record_is_kept_and_its_tables_are_not() {
    let (mut second, folder) = (record("second"), tempfile::tempdir().unwrap());
    second.experiments[0].views.remove(0);
    let read = save(&record("first"), folder.path());
    Folder::open(folder.path()).unwrap().save(&second).unwrap();
    assert_eq!(
        Record::from_json(&read("earlier/2026-01-01T00-00-00Z.json")).unwrap(),
        record("first")
    );
    assert!(!folder.path().join("sample.all.csv").exists());
}
