//! `cross`, `project`, `auto-intersect` and `intersect`.

use crate::relation::{AGREES_ONCE, COUNTING, NOT_RATIONAL};
use crate::shell::Shell;

#[test]
fn cross_pairs_tuples_by_either_method() {
    let shell = Shell::with(&[("a", 1, "0 1 a 1;0 1 b 2;1"), ("b", 1, "0 1 x;1 2 y 4;2")]);
    for method in ["", "--method pa", "--method pc"] {
        assert_eq!(shell.made(&format!("cross a b {method}")), "a:xy/5 b:xy/6");
    }
}

#[test]
fn project_keeps_or_drops_tapes_counted_from_one() {
    let shell = Shell::with(&[("m", 3, "0 1 a x p 1;0 1 a y p 2;1")]);
    assert_eq!(shell.made("project m --keep 3,1,1"), "p:a:a/1");
    assert_eq!(shell.made("project m --keep 3 --keep 1"), "p:a/1");
    assert_eq!(shell.made("project m --drop 1,3"), "x/1 y/2");
    shell.fails("project m --keep 4", 1);
}

#[test]
fn auto_intersect_keeps_the_tuples_whose_tapes_agree() {
    let shell = Shell::with(&[("m", 3, AGREES_ONCE)]);
    for flags in ["1,3", "1=3", "1,3 --method sound", "1,3 --method paper", "1,3 --max-delay 9"] {
        assert_eq!(shell.made(&format!("auto-intersect m --on {flags}")), "ab:xyz:ab/1");
    }
}

#[test]
fn intersect_joins_the_tapes_named_or_else_all() {
    let shell = Shell::with(&[
        ("a", 2, "0 1 a <eps> 1;1 2 <eps> x;0 2 b y;2"),
        ("b", 2, "0 1 a x 2;0 1 y z;1"),
    ]);
    assert_eq!(shell.made("intersect a b"), "a:x/3");
    for method in ["auto", "intersect1", "intersect2"] {
        assert_eq!(shell.made(&format!("intersect a b --on 1=1,2=2 --method {method}")), "a:x/3");
        assert_eq!(shell.made(&format!("intersect a b --on 2=1 --method {method}")), "b:y:z/0");
    }
}

#[test]
fn a_result_that_is_not_rational_is_written_only_if_a_part_will_do() {
    let shell =
        Shell::with(&[("m", 3, NOT_RATIONAL), ("a", 2, COUNTING[0]), ("b", 2, COUNTING[1])]);
    for command in ["auto-intersect m --on 1,2", "intersect a b"] {
        shell.fails(&format!("{command} --max-delay 3 -o part"), 3);
        assert!(!shell.path("part").exists());
    }
    shell.fails("auto-intersect m --on 1,2", 3);
    let part = shell.made("auto-intersect m --on 1,2 --max-delay 1 --allow-partial");
    assert_eq!(part, "a:a:y/0 aa:aa:xyz/0");
    let part =
        shell.listed("intersect a b --max-delay 3 --allow-partial | tuples - --max-length 3");
    assert_eq!(part, ":/0 a:bc/0");
}
