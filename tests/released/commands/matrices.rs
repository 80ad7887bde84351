//! `edit-distance` and `kernel`.

use crate::shell::{Shell, numbers};

fn shell() -> Shell {
    let shell = Shell::with(&[]);
    shell.write("x", "form\nfrom\n");
    shell.write("y", "for\n");
    shell.write("grams", "abab\ncab\n");
    shell.write("sentences", "the cat sat\nthe dog sat\n");
    shell
}

#[test]
fn edit_distance_prints_a_matrix_of_numbers() {
    let shell = shell();
    assert_eq!(shell.numbers("edit-distance x"), "0 2;2 0");
    assert_eq!(shell.numbers("edit-distance x y"), "1;2");
    assert_eq!(shell.numbers("edit-distance x --transpositions"), "0 1;1 0");
    assert_eq!(shell.numbers("edit-distance sentences --tokens chars"), "0 3;3 0");
    assert_eq!(shell.numbers("edit-distance sentences --tokens words"), "0 1;1 0");
}

#[test]
fn a_table_of_costs_has_every_kind_of_row() {
    let shell = shell();
    let rows = "a\te\t0.5\nh\t<eps>\t0.25\n<any>\t<any>\t2\n<eps>\t<any>\t1.5\n<any>\t<eps>\t1.25\n<swap>\t<swap>\t0.125\n";
    shell.write("costs.tsv", rows);
    shell.write("costs.txt", rows.replace('\t', " "));
    shell.write("from", "ha\n");
    shell.write("to", "he\na\nho\nhat\nh\nah\n");
    let distances = shell.numbers("edit-distance from to --costs costs.tsv --transpositions");
    assert_eq!(distances, "0.5 0.25 2 1.5 1.25 0.125");
    assert_eq!(
        shell.numbers("edit-distance from to --costs costs.txt"),
        "0.5 0.25 2 1.5 1.25 1.75"
    );
    shell.write("never", "<any>\t<eps>\tinf\n");
    assert_eq!(shell.numbers("edit-distance x y --costs never"), "inf;inf");
}

#[test]
fn align_lists_the_edits_of_one_pair() {
    let shell = shell();
    let lines = shell.out("edit-distance x --align --transpositions");
    assert_eq!(lines, "keep\tf\tf\t0\nswap\to r\tr o\t1\nkeep\tm\tm\t0\ndistance\t1\n");
    shell.write("pair", "abcxde\nbcydez\n");
    let lines = shell.out("edit-distance pair --align");
    let edits: Vec<&str> = lines.lines().filter(|line| !line.starts_with("keep")).collect();
    assert_eq!(
        edits,
        ["delete\ta\t<eps>\t1", "replace\tx\ty\t1", "insert\t<eps>\tz\t1", "distance\t3"]
    );
}

#[test]
fn kernel_counts_the_n_grams_in_common() {
    let shell = shell();
    assert_eq!(shell.numbers("kernel grams --order 2"), "13 6;6 5");
    assert_eq!(shell.numbers("kernel x y --order 1 --tokens chars"), "3;3");
    assert_eq!(shell.numbers("kernel sentences --order 2 --tokens words"), "5 2;2 5");
    assert_eq!(shell.numbers("kernel grams --order 2 --normalize"), "1 0.744208;0.744208 1");
    shell.write("labels", "1\n-1\n");
    let lines = shell.out("kernel grams --order 2 --libsvm labels");
    assert_eq!(lines, "1 0:1 1:13 2:6\n-1 0:2 1:6 2:5\n");
}

#[test]
fn a_folder_has_a_lattice_in_each_file() {
    let shell = Shell::with(&[("lattices/1", 1, "0 1 a 0.25;0 1 b 2;1")]);
    shell.write("lattices/2", "# wmta tapes=1 semiring=real\n0 1 b 0.5\n1\n");
    shell.write("b", "b\n");
    assert_eq!(shell.numbers("edit-distance lattices b"), "1.25;0.693147");
    assert_eq!(shell.numbers("kernel lattices b --order 1"), "0.135335;0.5");
}

#[test]
fn the_shards_of_a_matrix_in_order_are_the_whole() {
    let shell = shell();
    for (command, whole) in [("edit-distance x", "0 2;2 0"), ("kernel grams --order 2", "13 6;6 5")]
    {
        shell.quietly(&format!("{command} --shard 1/2 -o first"));
        shell.quietly(&format!("{command} --shard 2/2 --output second"));
        let parts = ["first", "second"].map(|part| numbers(&shell.read(part)));
        assert_eq!(parts.join(";"), whole);
    }
}
