//! Determinizing on some tapes, the tests of properties, `replace` and `map`.

use crate::Shell;

fn shell() -> Shell {
    Shell::with(&[
        ("late.txt", "# wmta tapes=2;0 1 a x;0 2 a y;1 3 b <eps>;2 3 c <eps> 2;3"),
        ("lead.txt", "# wmta tapes=2;0 1 lead led 1;0 1 lead leed;1"),
        ("drift.txt", "# wmta tapes=2;0 1 a x;0 2 a y;1 1 a x;2 2 a y;1 3 b b;2 3 c c;3"),
        ("apart.txt", "# wmta tapes=2;0 1 a <eps>;1 2 b x;2"),
        ("root.txt", "# wmta tapes=1;0 1 call;1 2 NAME 1;2"),
        ("names.txt", "# wmta tapes=1;0 1 home 2;1"),
    ])
}

#[test]
fn two_outputs_that_look_alike_are_spelt_apart() {
    let shell = Shell::with(&[("y.txt", "# wmta tapes=2;0 2 a yy;0 1 a y;1 2 <eps> y;2")]);
    let said = shell.run("test functional y.txt").out;
    assert!(said.contains("⟨yy⟩") && said.contains("⟨y y⟩"), "{said}");
}

#[test]
fn a_refusal_shows_an_input_and_what_to_do() {
    let shell = shell();
    shell.says("determinize lead.txt --on 1", 1, &["⟨lead⟩", "⟨led⟩", "⟨leed⟩", "--keep-best"]);
    assert_eq!(shell.out("minimize lead.txt --keep-best | tuples -"), "lead,leed,0");
    shell.says(
        "minimize drift.txt --on 1",
        1,
        &["not sequential", "⟨x⟩ and ⟨y⟩", "`disambiguate`"],
    );
    assert_eq!(
        shell.out("disambiguate drift.txt --on 1 | test unambiguous - --on 1"),
        "unambiguous on tape 1"
    );
    shell.says("determinize late.txt --on 3", 1, &["no tape 3"]);
    shell.says("determinize late.txt --on 1,1", 1, &["twice"]);
}

#[test]
fn a_test_answers_with_its_status_and_names_the_tapes() {
    let shell = shell();
    assert_eq!(shell.out("test deterministic late.txt"), "deterministic on all tapes together");
    assert_eq!(shell.out("test sequential late.txt"), "sequential on tape 1");
    let ran = shell.run("test deterministic late.txt --on 1");
    assert!(
        ran.status == 1
            && ran.out.starts_with("not deterministic on tape 1: state 0")
            && ran.err.is_empty()
    );
    let answer: serde_json::Value =
        serde_json::from_str(&shell.run("test twins drift.txt --on 1 --json").out).unwrap();
    assert_eq!(answer["witness"]["repeated_outputs"], serde_json::json!([[["x"]], [["y"]]]));
    shell.write("rivals.txt", "# wmta tapes=1\n0 1 a\n0 2 a\n1 1 a 1\n2 2 a 2\n1\n2");
    shell.says("test sequential rivals.txt", 3, &["cannot decide"]);
    shell.says("test twins drift.txt --on 1 --max-states 2", 3, &["cannot decide", "limit"]);
}

#[test]
fn info_says_on_which_tapes_a_machine_is_deterministic() {
    let shell = shell();
    shell.write("pairs.txt", "# wmta tapes=2\n0 1 a x\n0 1 a y\n0 1 b x\n1");
    assert!(shell.out("info pairs.txt").contains("deterministic  only on all tapes together"));
    assert!(shell.out("info lead.txt").contains("deterministic  on tape 2"));
    assert!(shell.out("info lead.txt --json").contains(r#""deterministic_on":[false,true]"#));
}

#[test]
fn labels_without_a_value_pushes_outputs_and_with_one_says_how_to_read() {
    let shell = shell();
    for command in
        ["push apart.txt --labels", "push --labels apart.txt", "push apart.txt --labels --on 1"]
    {
        assert!(shell.out(command).contains("0,1,a,x;1,2,b,<eps>"), "{command}");
    }
    shell.write("ids.att", "0\t1\t1\t0\n1\t2\t2\t3\n2\n");
    assert!(shell.out("push ids.att --labels ids --labels").contains("0,1,1,3;1,2,2,0"));
    assert!(shell.out("push ids.att --labels ids").contains("0,1,1,0;1,2,2,3"));
    shell.says("push apart.txt --on 1", 2, &["--outputs"]);
}

#[test]
fn a_lazy_replacement_is_a_file_that_every_command_takes() {
    let shell = shell();
    shell.out("replace root.txt NAME=names.txt --lazy -o lazy.wmta");
    assert_eq!(
        shell.out("tuples lazy.wmta"),
        shell.out("replace root.txt NAME=names.txt | tuples -")
    );
    assert_eq!(shell.out("total lazy.wmta"), "3");
    shell.says("replace root.txt NAMES=names.txt", 0, &["no arc has the symbol `NAMES`"]);
    shell.says("replace root.txt NAME=root.txt", 1, &["NAME → NAME"]);
    shell.says("replace root.txt NAME=names.txt NAME=names.txt", 1, &["two machines"]);
    shell.says("replace root.txt names.txt", 2, &["CITY=cities.txt"]);
}

#[test]
fn a_table_of_new_names_is_read_as_people_save_it() {
    let shell = shell();
    for table in [
        "a\tA\nx\t<eps>\n",
        "a A\n\nx  <eps>",
        "\u{feff}a,A\r\nx,<eps>\r\n",
        "\"a\";\"A\";\nx;@0@;\n",
    ] {
        shell.write("table", table);
        assert_eq!(
            shell.out("map apart.txt --relabel table --add -1 | tuples -"),
            "Ab,<eps>,-2",
            "{table}"
        );
    }
    shell.write("table", "a\tA\nx\t\n");
    shell.says("map apart.txt --relabel table", 1, &["line 2", "<eps>"]);
    shell.write("table", "a\tA\nx\tX\n");
    shell.says("map apart.txt --relabel table --on 1", 0, &["no arc has the symbol `x`"]);
    shell.write("table", "a ,\n, b\n\"\tQ\nx \\s");
    assert_eq!(
        shell.out("map apart.txt --relabel table --to att"),
        "0,1,,,@0@,0;1,2,b,@_SPACE_@,0;2,0"
    );
    shell.write("table", "0,1 x");
    shell.says("map apart.txt --relabel table", 1, &["line 1", "put a tab"]);
    shell.says("map apart.txt", 2, &["--scale"]);
    shell.says("map apart.txt --scale inf", 1, &["finite"]);
}
