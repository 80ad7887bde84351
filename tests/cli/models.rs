use crate::Shell;

const TEXT: &str = "hot tea, please;cold tea;\"hot\" milk;hot tea;;tea";

/// A `.npy` file of 32-bit floats.
pub fn npy(shape: &str, numbers: &[f32]) -> Vec<u8> {
    let header = format!("{{'descr': '<f4', 'fortran_order': False, 'shape': {shape}, }}\n");
    let start = [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()]
        .concat();
    start.into_iter().chain(numbers.iter().flat_map(|it| it.to_le_bytes())).collect()
}

fn number(text: &str) -> f64 {
    text.rsplit(',').next().unwrap().parse().unwrap()
}

#[test]
fn every_command_backs_off_without_a_flag() {
    let shell =
        Shell::with(&[("text.txt", TEXT), ("one.txt", "# wmta tapes=1;0 1 hot;1 2 coffee;2")]);
    shell.says("ngram text.txt -o lm.arpa", 0, &["discounts"]);
    assert!(
        shell.read("lm.arpa").contains("\thot tea, please")
            && shell.read("lm.arpa").contains("\t\"hot\" milk")
    );
    let cost = number(&shell.feed("apply lm.arpa", "hot coffee").out.trim().replace('\t', ","));
    for command in [
        "total one.txt lm.arpa",
        "compose one.txt lm.arpa | total -",
        "compose lm.arpa one.txt | total -",
        "trim lm.arpa | total one.txt -",
        "intersect one.txt lm.arpa | total -",
        "map lm.arpa --scale 2 --add 1 | map - --add=-1 | map - --scale 0.5 | total one.txt -",
    ] {
        assert!((number(&shell.out(command)) - cost).abs() < 1e-5, "{command}");
    }
    for command in [
        "convert lm.arpa",
        "reverse lm.arpa",
        "rmepsilon lm.arpa",
        "convert lm.arpa --to att",
        "ngram lm.arpa --prune 0.01",
    ] {
        assert!(
            number(&shell.out(&format!("{command} | convert - --to-semiring log | total -"))).abs()
                < 1e-5,
            "{command}"
        );
    }
    shell.says("convert lm.arpa -o lm.fst", 0, &["@_FAILURE_SYMBOL_@"]);
    let [ours, theirs] =
        ["arpa", "fst"].map(|it| number(&shell.out(&format!("apply lm.{it} milk"))));
    assert!((ours - theirs).abs() < 1e-5);
    assert_eq!(
        number(&shell.feed("apply lm.arpa", "<s> hot coffee </s>").out.trim().replace('\t', ",")),
        cost
    );
    shell.says("optimize lm.arpa", 0, &["spelt out", "<unk>"]);
    shell.says("convert lm.arpa --to arpa | ngram - --prune 0.01", 1, &["ARPA model"]);
    shell.says("reverse lm.arpa --max-arcs 20", 1, &["failure arcs", "lm.arpa"]);
    shell.says("convert one.txt -o one.arpa", 1, &["only an n-gram model"]);
}

#[test]
fn the_perplexity_counts_ends_and_unknown_words() {
    let shell = Shell::with(&[("text.txt", TEXT), ("held.txt", "<s> hot coffee </s>;;tea")]);
    shell.out("ngram text.txt --order 2 -o lm.wmta");
    let costs = shell.feed("apply lm.wmta", "hot coffee\ntea").out.replace('\t', ",");
    let expected = (costs.lines().map(number).sum::<f64>() / 5.0).exp();
    assert!((number(&shell.out("perplexity lm.wmta held.txt")) - expected).abs() < 1e-9);
    shell.says("perplexity lm.wmta held.txt", 0, &["tokens: 5", "unknown words: 1"]);
}

#[test]
fn a_joint_model_is_asked_in_either_direction_and_bad_data_is_named() {
    let shell = Shell::with(&[
        ("d.txt", "ba\tB A;ab\tA B;do\tD O;od\tO D;a\tA"),
        ("ragged.txt", "ba\tB A;ab\tA B;o"),
        ("padded.txt", "ba\tB A\t;ab\tA B\t"),
        ("marks.txt", "a b;a </s> b"),
        ("half.tsv", "a b\t1.5"),
        ("empty.txt", ""),
        ("copy.txt", "# wmta tapes=2;0 0 a A;0 0 b B;0"),
    ]);
    shell.says("ngram d.txt --order 2 -o g2p.wmta", 0, &["chars, words"]);
    assert!(shell.out("apply g2p.wmta -n 1 dab").starts_with("dab,D A B,"));
    assert!(shell.feed("apply g2p.wmta -n 1 --in 2", "B O D").out.starts_with("B O D\tbod\t"));
    shell.says("ngram d.txt --aligner copy.txt", 0, &["2 of the 5 rows", "line 3"]);
    shell.says("convert g2p.wmta -o g2p.arpa", 1, &["one tape"]);
    shell.says("ngram ragged.txt", 1, &["line 3", "1 cells"]);
    assert!(shell.out("ngram padded.txt").contains("tapes=2"));
    shell.says("ngram marks.txt --aligner copy.txt --tokens chars", 1, &["several columns"]);
    shell.says("ngram marks.txt", 1, &["line 2", "</s>"]);
    shell.says("ngram half.tsv --weighted", 1, &["line 1", "whole number"]);
    shell.says("ngram empty.txt", 1, &["no row"]);
    shell.says("ngram d.txt --order 65", 1, &["from 1 to 64"]);
    shell.says("ngram g2p.wmta --order 2", 2, &["--prune"]);
}

#[test]
fn a_npy_file_is_an_operand() {
    let shell = Shell::with(&[
        ("plain.txt", "-;a;b"),
        ("tokens.txt", "<eps> 0;a 2;- 1;b 3"),
        ("k2.txt", "- 0;  ;a 1;b 2;#0 3;#1 4"),
        ("pieces.vocab", "-\t0;a\t-3.1;b\t-3.5"),
        ("blank.txt", "<eps> 0;a 1;  2;#0 3"),
        ("mixed.txt", "- 0;a;b 2"),
        ("other.txt", "-;A;b"),
        ("short.txt", "-;a"),
        ("vocab.json", r#"{"a": 1, "-": 0, "b": 2}"#),
        ("ids.txt", "# wmta tapes=1 labels=ids;0 0 2;0"),
    ]);
    shell.write("s.npy", npy("(3, 3)", &[5.0, 1.0, 2.0, 5.0, 1.0, 2.0, 5.0, 2.0, 1.0]));
    shell.write("log.npy", npy("(1, 1, 3)", &[0.25_f32, 0.5, 0.25].map(f32::ln)));
    shell.out("ctc plain.txt -o t.txt");
    for columns in ["plain.txt", "tokens.txt", "k2.txt", "pieces.vocab", "vocab.json"] {
        assert_eq!(
            shell.out(&format!("best s.npy t.txt --columns {columns} --beam 5")),
            "aab,ab,3"
        );
    }
    assert_eq!(shell.out("total s.npy ids.txt"), "4");
    assert_eq!(
        shell.out("decode t.txt --columns plain.txt -n 2 --scores s.npy s.npy"),
        ["s.npy,ab,3;s.npy,a,4"; 2].join(";")
    );
    assert_eq!(shell.out("join x s.npy --columns plain.txt --beam 0.5 | tuples -"), "aab,3");
    assert_eq!(shell.out("reverse s.npy --columns plain.txt | best -"), "baa,3");
    shell.says("best log.npy --columns plain.txt", 0, &["log-probabilities", "--acoustic-scale"]);
    assert!(
        shell.out("best log.npy --columns plain.txt --acoustic-scale -1").starts_with("a,0.693")
    );
    shell.says("ctc blank.txt", 1, &["--blank"]);
    assert_eq!(
        shell.out("ctc blank.txt --blank <eps> | decode - --columns blank.txt --scores s.npy"),
        "s.npy,a ,3"
    );
    shell.says("ctc mixed.txt", 1, &["line 2"]);
    shell.says("best s.npy t.txt --columns other.txt", 0, &["`A` is the best symbol of a frame"]);
    shell.says("best t.txt --columns plain.txt", 0, &["--columns was not used"]);
    shell.says("best s.npy --columns short.txt", 1, &["s.npy", "3 columns, and 2 symbols"]);
    for (shape, numbers, words) in [
        ("(3,)", &[0.0; 3][..], "shape"),
        ("(9999999999, 3)", &[0.0; 3], "bad.npy"),
        ("(1, 1)", &[f32::NAN], "frame 1"),
    ] {
        shell.write("bad.npy", npy(shape, numbers));
        shell.says("best bad.npy", 1, &[words]);
    }
}

#[test]
fn train_learns_the_operands_that_are_named() {
    let shell = Shell::with(&[
        ("source.txt", "# wmta tapes=1 semiring=real;0 1 h;0 1 t;1"),
        ("channel.txt", "# wmta tapes=2 semiring=real;0 1 h H;0 1 t T;1"),
        ("seen.tsv", "H\tH;H\tH;H\tH;T\tT"),
    ]);
    let train = |more: &str| {
        let flags = format!("source.txt channel.txt ./channel.txt seen.tsv --given x,y {more}");
        shell.feed_words(
            &[&["train", "--join", "m, m x, m y"], &crate::words(&flags)[..]].concat(),
            "",
        )
    };
    assert_eq!(
        train("--learn 1 -o a.txt").status
            + train("--learn 3,2,1 --smoothing 1 -o c.txt -o b.txt").status,
        0
    );
    let [a, b, c] = ["a", "b", "c"].map(|it| number(&shell.out(&format!("best {it}.txt"))));
    assert!((a - 0.75).abs() + (b - 4.0 / 6.0).abs() + (c - 0.7).abs() < 1e-9);
    assert!(
        train("-o a.txt").err.contains("which makes 2")
            && train("-o new.txt -o ./new.txt").err.contains("a file of its own")
            && train("--learn 4").err.contains("operand 4")
    );
    shell.says("train source.txt channel.txt seen.tsv", 2, &["--join"]);
}
