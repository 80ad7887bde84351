use crate::Shell;

const COIN: &str = "# wmta tapes=2 semiring=real\n0 1 h H\n0 1 t T\n1";

#[test]
fn train_learns_from_weighted_rows_and_plots_its_rounds() {
    let shell = Shell::with(&[("coin.txt", COIN), ("tosses.tsv", "H\t3\nT\t1\nX\t9\n")]);
    let train = "train coin.txt tosses.tsv --in 2 --weighted --iterations 2 -o learnt.txt --plot";
    shell.says(&format!("{train} rounds.svg"), 0, &["line 3", "round 2: log-likelihood -2.249341"]);
    assert_eq!(shell.out("tuples learnt.txt"), "h,H,0.75;t,T,0.25");
    assert!(shell.read("rounds.svg").contains("log-likelihood"));
    shell.says(&format!("{train} rounds.png"), 2, &[".svg"]);
    shell.says("train coin.txt tosses.tsv --in 1", 1, &["line 1", "a cell for each tape"]);
}

#[test]
fn a_seed_gives_one_random_machine_and_one_sample() {
    let shell = Shell::with(&[]);
    let random =
        |seed| shell.out(&format!("random --tapes 3 --states 6 --semiring log --seed {seed}"));
    assert!(random(1) == random(1) && random(1) != random(2));
    shell.out("random --tapes 3 --states 6 --semiring log --seed 1 -o model.txt");
    let sample = |seed| shell.out(&format!("sample model.txt -n 20 --seed {seed}"));
    assert!(sample(1) == sample(1) && sample(1) != sample(2) && sample(1).split(';').count() == 20);
    shell.says("random --states 9 --arcs 2", 1, &["8 arcs or more"]);
}

#[test]
fn train_reads_the_empty_strings_that_sample_prints() {
    let model = "# wmta tapes=2 semiring=real\n0 0 a <eps> 0.5\n0 0 b b 0.1\n0 0.4";
    let shell = Shell::with(&[
        ("m.txt", model),
        ("d.tsv", "<eps>\t<eps>\t2\n\t\t\naa\t<eps>\t1\nb\tb\t0\n"),
    ]);
    let ran = shell.run("train m.txt d.tsv --weighted -o learnt.txt");
    assert!(
        ran.err.contains("line 2 is no row") && !ran.err.contains("cannot give"),
        "{}",
        ran.err
    );
    assert!(shell.out("best learnt.txt").starts_with("<eps>,<eps>,0.6"));
    assert!(!shell.run("train m.txt d.tsv --weighted -o absent/learnt.txt").err.contains("round"));
    shell.says("train m.txt d.tsv --weighted --max-arcs 2", 1, &["row 2"]);
    shell.says("compile --table d.tsv --weighted", 0, &["`<eps>` is text"]);
}
