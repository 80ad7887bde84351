//! `draw`, `--explain` and `--draw`: which format comes out, and nothing of its layout.

use crate::shell::Shell;

const FORMATS: [(&str, &str); 3] = [("svg", "<svg"), ("dot", "digraph"), ("tikz", "tikzpicture")];

#[test]
fn a_machine_is_drawn_in_the_format_of_the_flag_or_the_extension() {
    let shell = Shell::with(&[("m", 1, "0 1 zebra;1 2 b;2 3 c;3 4 walrus;4")]);
    for (format, mark) in FORMATS {
        let drawing = shell.out(&format!("draw m --to {format}"));
        assert!(drawing.contains(mark) && drawing.contains("walrus"), "{format}");
    }
    for (extension, format) in [("svg", 0), ("dot", 1), ("gv", 1), ("tex", 2), ("tikz", 2)] {
        shell.quietly(&format!("draw m -o m.{extension}"));
        assert!(shell.read(&format!("m.{extension}")).contains(FORMATS[format].1), "{extension}");
    }
    shell.quietly("draw m --max-states 2 --output near.svg");
    assert!(shell.read("near.svg").contains("zebra") && !shell.read("near.svg").contains("walrus"));
    assert!(shell.out("draw m --max-states 500").contains("walrus"));
}

#[test]
fn every_filter_is_drawn() {
    let shell = Shell::with(&[]);
    for filter in ["sequence", "symmetric", "two-way", "two-way-mirrored", "none"] {
        let two = shell.out(&format!("draw --filter {filter}"));
        let three = shell.out(&format!("draw --filter {filter} --operands 3"));
        assert!(two.contains("<svg") && three.contains("<svg") && two != three, "{filter}");
    }
}

#[test]
fn showing_the_work_does_not_change_the_result() {
    let shell = Shell::with(&[("m", 2, "0 1 zebra zebra 1;1")]);
    for (command, tuples) in [
        ("compose m m", "[zebra]:[zebra]/2"),
        ("cross m m", "[zebra]:[zebra]:[zebra]:[zebra]/2"),
        ("auto-intersect m --on 1,2", "[zebra]:[zebra]/1"),
        ("intersect m m", "[zebra]:[zebra]/2"),
    ] {
        let name = command.split(' ').next().unwrap();
        let steps = shell.out(&format!("{command} --explain --draw {name}.svg -o {name}.txt"));
        assert!(steps.contains("zebra"), "{command}");
        assert!(shell.read(&format!("{name}.svg")).contains("<svg"));
        assert_eq!(shell.listed(&format!("tuples {name}.txt")), tuples);
    }
    assert!(!shell.out("compose m m --explain").contains("# wmta"));
    assert_eq!(shell.made("compose m m m --strategy pairwise --draw x.dot"), "[zebra]:[zebra]/3");
    assert!(shell.read("x-1.dot").contains("digraph") && shell.read("x.dot").contains("digraph"));
}
