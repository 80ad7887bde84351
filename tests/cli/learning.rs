use crate::Shell;

const COIN: &str = "# wmta tapes=2 semiring=real\n0 1 h H\n0 1 t T\n1";

#[test]
fn train_learns_from_weighted_rows_and_plots_its_rounds() {
    let shell = Shell::with(&[("coin.txt", COIN), ("tosses.tsv", "H\t3\nT\t1\nX\t9\n")]);
    let train = "train coin.txt tosses.tsv --in 2 --weighted --iterations 2 -o learnt.txt --plot";
    shell.says(&format!("{train} rounds.svg"), 0, &["line 3", "round 2: log-likelihood -2.249341"]);
    assert_eq!(shell.out("tuples learnt.txt"), "h\tH\t0.75\nt\tT\t0.25\n");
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
    shell.write("model.txt", random(1));
    let sample = |seed| shell.out(&format!("sample model.txt -n 20 --seed {seed}"));
    assert!(sample(1) == sample(1) && sample(1) != sample(2) && sample(1).lines().count() == 20);
    shell.says("random --states 9 --arcs 2", 1, &["8 arcs or more"]);
}
