//! The commands that simplify machines and search them.

use crate::Shell;

fn shell() -> Shell {
    Shell::with(&[
        ("twins.txt", "# wmta tapes=1;0 1 a 1;0 2 a 2;1 1 b 3;2 2 b 4;1 3 c;2 3 d;3"),
        (
            "cut.txt",
            "# wmta tapes=2;0 1 a <eps> 1;1 2 <eps> x;0 3 <eps> <eps>;3 2 a x 2;0 2 b y 3;0 4 c z;2",
        ),
        ("whole.txt", "# wmta tapes=2;0 1 a x;0 1 b y 2;1 1"),
        ("sums.txt", "# wmta tapes=1 semiring=real;0 1 a 0.375;0 1 b 0.25;0 2 b 0.25;1;2"),
        ("endless.txt", "# wmta tapes=2;0 1 a x;1 1 <eps> y 1;1 1 <eps> <eps> 1;1"),
    ])
}

#[test]
fn each_simplification_is_equivalent() {
    let shell = shell();
    for command in [
        "trim",
        "rmepsilon",
        "determinize",
        "minimize",
        "push",
        "push --to-end",
        "synchronize",
        "optimize",
    ] {
        assert_eq!(shell.out(&format!("{command} cut.txt | equivalent - whole.txt")), "equivalent");
    }
    assert!(
        shell
            .out("synchronize cut.txt | optimize - | info - --json")
            .contains(r#""states":2,"arcs":2"#)
    );
}

#[test]
fn a_difference_comes_with_its_tuple() {
    let shell = shell();
    shell.write("one.txt", "# wmta tapes=2\n0 1 <eps> y\n1 2 b <eps>\n2 7");
    let ran = shell.run("difference whole.txt one.txt | equivalent - cut.txt");
    assert_eq!(
        (ran.status, &*ran.out),
        (1, "not equivalent:\n⟨b, y⟩ inf in standard input, which lacks it\n⟨b, y⟩ 3 in cut.txt\n")
    );
}

#[test]
fn what_cannot_be_done_is_refused_with_the_way_out() {
    let shell = shell();
    shell.says("determinize twins.txt", 1, &["⟨b⟩", "`optimize`", "--max-states"]);
    shell.write("apart.txt", "# wmta tapes=2\n0 1 a x\n1 1 a <eps>\n1 2 b x\n2");
    shell.says("synchronize apart.txt", 1, &["unbounded", "cycle 1 → 1"]);
    shell.says("difference endless.txt apart.txt", 1, &["right one must keep in step"]);
    shell.says("best sums.txt --max-states 1", 1, &["--max-states", "--paths"]);
    shell.says("best cut.txt --rho rest", 0, &["no operand after the first has `rest`"]);
}

#[test]
fn an_optimization_that_gives_up_says_whether_epsilon_arcs_remain() {
    let shell = Shell::with(&[
        ("skips.txt", "# wmta tapes=1;0 1 <eps>;1 2 <eps>;2 3 <eps>;0 1 a;1 2 b;2 3 c;3 4 d;4"),
        ("third-last.txt", "# wmta tapes=1;0 0 a;0 0 b;0 1 a;1 2 a;1 2 b;2 3 a;2 3 b;3"),
    ]);
    shell.says("optimize skips.txt --max-arcs 7", 0, &["not minimal, and still has ε-arcs: "]);
    shell.says("optimize third-last.txt --max-arcs 7", 0, &["not minimal: "]);
}

#[test]
fn answers_come_ranked_and_distinct() {
    let shell = shell();
    assert_eq!(shell.out("best cut.txt -n 5"), "a,x,1;b,y,3");
    assert_eq!(
        (shell.out("best sums.txt"), shell.out("best sums.txt --paths")),
        ("b,0.5".into(), "a,0.375".into())
    );
    assert_eq!(shell.out("apply endless.txt a -n 3"), "a,x,0;a,xy,1;a,xyy,2");
    shell.says("best twins.txt endless.txt --stats", 0, &["built ", "empty"]);
}

#[test]
fn a_long_chain_overflows_no_stack() {
    const LENGTH: usize = 100_000;
    let shell = shell();
    let label = |state: usize| ["a a", "<eps> <eps>", "b <eps>", "<eps> b"][state % 4];
    let arcs: String = (0..LENGTH)
        .rev()
        .map(|state| format!("{} {state} {}\n", state + 1, label(state)))
        .collect();
    shell.write("chain.txt", format!("# wmta tapes=2\n{arcs}0 2\n"));
    shell.write("ring.txt", format!("# wmta tapes=2\n{arcs}0 {LENGTH} c c 1\n0 2\n"));
    for file in ["chain.txt", "ring.txt"] {
        for command in ["optimize", "push", "synchronize", "reverse", "auto-intersect --on 1,2"] {
            assert_eq!(shell.out(&format!("{command} {file} | total -")), "2");
        }
        assert!(shell.out(&format!("best {file}")).ends_with(",2"));
        assert_eq!(shell.out(&format!("total {file} {file}")), "4");
    }
}
