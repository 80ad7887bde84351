//! `edit-distance` and `kernel`.

use crate::Shell;

fn shell() -> Shell {
    Shell::with(&[
        ("x.txt", "form;from;;fórm"),
        ("pair.txt", "the cat sat down;cat the sat up there"),
        ("empty.txt", ""),
        ("costs.tsv", "o\tó\t0.25;<any>\t<eps>\t2;<swap>\t<swap>\t0.5"),
        ("labels.txt", "1;-1;+1;2"),
        ("lattices/a.txt", "# wmta tapes=1 semiring=real;0 1 f 0.5;0 1 o 0.25;1 2 r;2"),
        ("lattices/b.att", "0\t1\tf\tf\t0;1"),
        ("lattices/.hidden", "not a lattice"),
    ])
}

#[test]
fn a_matrix_of_distances_has_a_row_for_each_line_even_an_empty_one() {
    let shell = shell();
    assert_eq!(shell.out("edit-distance x.txt"), "0,2,4,1;2,0,4,2;4,4,0,4;1,2,4,0");
    assert_eq!(
        shell.out("edit-distance x.txt --costs costs.tsv --transpositions"),
        "0,0.5,8,0.25;0.5,0,8,2;4,4,0,4;1,2,8,0"
    );
    shell.says("edit-distance x.txt --costs costs.tsv", 0, &["only with --transpositions"]);
    shell.write("words.tsv", "cat\tdog\t1");
    shell.says(
        "edit-distance x.txt --costs words.tsv",
        0,
        &["no item has the symbol `cat`", "such as line 3"],
    );
    shell.says("edit-distance empty.txt x.txt", 0, &["empty.txt has no items"]);
    assert_eq!(shell.run("edit-distance x.txt empty.txt").out, "\n\n\n\n");
}

#[test]
fn one_pair_can_be_aligned() {
    let shell = shell();
    let alignment = shell.out("edit-distance pair.txt --tokens words --transpositions --align");
    assert!(
        alignment.starts_with("swap,the cat,cat the,1;keep,sat,sat,0;")
            && alignment.ends_with(";distance,3"),
        "{alignment}"
    );
    shell.says("edit-distance x.txt --align", 2, &["one pair"]);
}

#[test]
fn the_kernel_takes_lattices_and_normalizes_and_writes_libsvm() {
    let shell = shell();
    assert_eq!(shell.out("kernel lattices x.txt --order 2"), "1.75,2,0,1.25;1,1,0,1");
    let lines = shell.out("kernel x.txt --order 1 --normalize --libsvm labels.txt");
    assert!(
        lines.starts_with("1 0:1 1:1 2:1 3:0 4:0.75;")
            && lines.contains(";+1 0:3 1:0 2:0 3:0 4:0;"),
        "{lines}"
    );
}

#[test]
fn shards_in_order_are_the_whole_whatever_the_threads() {
    let shell = shell();
    for command in [
        "edit-distance x.txt",
        "kernel x.txt --order 2 --normalize --libsvm labels.txt",
        "kernel lattices --order 2",
    ] {
        let shards: String =
            (1..=3).map(|part| shell.run(&format!("{command} --shard {part}/3")).out).collect();
        let on_one_thread = shell
            .command(&crate::words(command))
            .env("RAYON_NUM_THREADS", "1")
            .output()
            .unwrap()
            .stdout;
        assert!(
            !shards.is_empty()
                && shards == shell.run(command).out
                && shards.as_bytes() == on_one_thread
        );
    }
    shell.says("edit-distance x.txt --shard 0/3", 2, &["from 1 to N"]);
}

#[test]
fn a_bad_item_cost_or_label_is_named() {
    let shell = shell();
    for (costs, cause) in [
        ("a b 1\nb c -1", "line 2: the cost of an edit is 0 or more"),
        ("a,b,1\na,b,2", "line 2: the edit"),
        ("a,b,1\nb,c,x", "line 2"),
    ] {
        shell.write("bad.csv", costs);
        shell.says("edit-distance x.txt --costs bad.csv", 1, &["bad.csv", cause]);
    }
    shell.says(
        "kernel pair.txt --order 1 --libsvm labels.txt",
        1,
        &["labels.txt", "4 labels for 2 items"],
    );
    let lattices = [
        ("0 1 a b\n1", "c.txt: a lattice is an acceptor"),
        ("0 1 a 900.5\n1", "c.txt: real weight"),
        ("0 0 f\n0", "against lattices"),
        ("0 x", "c.txt: line 1"),
    ];
    for (text, cause) in lattices {
        shell.write("lattices/c.txt", text);
        shell.says("kernel lattices --order 1", 1, &["c.txt", cause]);
    }
}
