//! `--explain` and `--draw`. The lessons show their output in full.

use crate::Shell;

fn shell() -> Shell {
    Shell::with(&[
        ("a", "# wmta tapes=2 semiring=natural;0 1 a <eps> 2;0 1 a b;1 2 b <b>;0 2 c c;1;2"),
        ("b", "# wmta tapes=2 semiring=natural;0 1 <eps> b;0 0 b b 3;1 1 <b> a;0 1 a <eps>;0;1"),
        ("open", "# wmta tapes=2;0 0 a <eps>;0 0 b <eps>;0 0 <eps> a;0 0 <eps> b;0"),
    ])
}

#[test]
fn showing_the_work_changes_no_result_and_the_last_stage_has_the_result_s_states() {
    let shell = shell();
    let compositions = [
        "",
        "--filter symmetric",
        "--filter two-way",
        "--strategy pairwise",
        "--no-trim",
        "--rho a",
    ]
    .map(|flags| format!("compose a b b {flags}"));
    let others = [
        "cross a b",
        "cross a b --method pc",
        "auto-intersect a --on 1,2",
        "auto-intersect b --on 1,2 --method paper",
        "intersect a b",
        "intersect a a",
        "intersect a b --on 2=1",
        "intersect a a --method intersect1",
        "intersect a a --method intersect2",
    ];
    for command in compositions.iter().map(String::as_str).chain(others) {
        let steps = shell.run(&format!("{command} --explain --draw all.dot -o result")).out;
        assert_eq!(shell.read("result"), shell.run(command).out, "{command}");
        let last_stage = steps.rsplit("\n\n").next().unwrap();
        let states =
            last_stage.lines().filter(|line| line.starts_with(|it: char| it.is_ascii_digit()));
        assert_eq!(
            states.clone().count(),
            shell.read("all.dot").matches("\\n(").count(),
            "{command}"
        );
        let kept =
            states.filter(|line| command.contains("--no-trim") || !line.ends_with("dead")).count();
        assert!(
            shell.out("info result --json").contains(&format!("\"states\":{kept},")),
            "{command}: {steps}"
        );
    }
}

#[test]
fn a_construction_too_large_to_read_is_refused_and_nothing_is_written() {
    let shell = shell();
    shell.says(
        "auto-intersect open --on 1,2 --max-delay 9 --explain --allow-partial -o result",
        1,
        &["too large to explain"],
    );
    assert!(!shell.0.path().join("result").exists());
    shell.says("cross a b --draw all.png", 2, &[".png"]);
    shell.says("draw --filter symmetric --operands 9", 1, &["2 to 8"]);
}

#[test]
fn symbols_in_a_leftover_stay_text() {
    let shell = shell();
    shell.out("auto-intersect b --on 1,2 --method paper --draw all.svg");
    assert!(shell.read("all.svg").contains("&lt;b&gt;") && !shell.read("all.svg").contains("<b>"));
}

#[test]
fn a_filter_is_drawn_with_all_its_arcs() {
    for (operands, arcs) in [(2, 8), (3, 44), (4, 212)] {
        let ran = shell().run(&format!("draw --filter symmetric --operands {operands}"));
        assert_eq!((ran.out.matches(">(").count(), &*ran.err), (arcs, ""));
    }
}

#[test]
fn a_small_construction_is_explained_however_many_moves_its_filter_refuses() {
    let shell = Shell::with(&[("e", "# wmta tapes=2;0 1 <eps> <eps> 1;0 1 <eps> <eps> 2;1")]);
    assert!(shell.out("compose e e e e e e e e --explain").ends_with("Arcs: 16."));
}
