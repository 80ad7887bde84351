//! Getting machines in and out.

use crate::Shell;

fn shell() -> Shell {
    Shell::with(&[
        ("m.txt", "# wmta tapes=2;start 3 1;start 5;3 4 a \\s;5 4 b <eps> 0.5;4"),
        ("rule.att", "0\t0\tx\ty;0\t0\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@;0"),
        ("ids.txt", "0 1 1 2;1"),
        ("names.syms", "<eps> 0;a 1;b 2"),
        ("words.tsv", "word\tcost;cat\t1;car\t2"),
    ])
}

#[test]
fn a_machine_goes_through_every_format() {
    let shell = shell();
    for (file, flags) in [
        ("m.att", ""),
        ("m.fst", ""),
        ("m.wmta", ""),
        ("foma", "--to foma"),
        ("m.att", "--to wmta"),
    ] {
        shell.out(&format!("convert m.txt -o {file} {flags}"));
        assert_eq!(shell.out(&format!("equivalent {file} m.txt")), "equivalent");
    }
    assert!(shell.out("convert m.txt --to att").starts_with("0,1,a,@_SPACE_@,1;0,1,b,@0@,0.5;"));
    shell.says("cross m.txt m.txt -o wide.fst", 1, &["wide.fst", "not 4"]);
}

#[test]
fn an_unknown_version_of_an_openfst_type_is_named_beside_the_known_ones() {
    let shell = shell();
    let header = b"\xd6\xfd\xb2\x7e\x06\0\0\0vector\x08\0\0\0standard\x03\0\0\0\0\0\0\0";
    shell.write("later.fst", header);
    shell.says("info later.fst", 1, &["reads version 2", "this vector file has version 3"]);
}

#[test]
fn ids_get_names_from_a_table_and_do_not_join_without_one() {
    let shell = shell();
    assert_eq!(shell.out("total ids.txt m.txt --symbols names.syms"), "0.5");
    shell.says("total ids.txt m.txt", 1, &["--symbols"]);
    shell.says("info ids.txt --symbols m.txt", 1, &["m.txt: line 1"]);
}

#[test]
fn the_identity_symbol_passes_the_symbols_of_operands_and_inputs_and_survives_optimization() {
    let shell = shell();
    shell.out("optimize rule.att -o rule.wmta");
    assert!(shell.run("compile -e [x:y]* | equivalent - rule.wmta").out.contains("⟨<?1>, <?1>⟩"));
    assert_eq!(shell.out("compile -e {kxm} | compose - rule.wmta | tuples -"), "kxm,kym,0");
    assert_eq!(shell.out("apply rule.att axe y é"), "axe,aye,0;y,(none);é,é,0");
}

#[test]
fn expressions_scripts_and_tables_compile() {
    let shell = shell();
    shell.write("script.xfst", "define A {ca};\r\nregex A [t::1 | r::2];\r\n");
    shell.out("compile script.xfst -o script.txt");
    shell.says(
        "compile --table words.tsv --weighted | equivalent - script.txt",
        0,
        &["words.tsv: line 1 was skipped as a header"],
    );
    assert_eq!(shell.out("compile -e a|a --semiring natural | total -"), "2");
    shell.says("compile m.txt", 1, &["a machine already"]);
    shell.says("compile words.tsv", 0, &["--table"]);
    shell.says("info words.tsv", 1, &["compile --table"]);
    shell.says("compile -e a///b", 1, &["column 2", "^^^"]);
    shell.says("compile -e [a:b]*[0:c]*&[0:b]*[a:c]*", 3, &["not proved exact"]);
    shell.says("compile -e a --weighted", 2, &[]);
}

#[test]
fn info_and_drawings_can_be_read() {
    let shell = shell();
    let info = shell.out("compile -e a:b[c:0]* | info -");
    assert!(
        info.contains("tape 1         2 symbols: a c")
            && info.contains("tape 1 is from 0 to ∞ symbols longer"),
        "{info}"
    );
    shell.out("draw m.txt -o m.tex");
    assert!(
        shell.read("m.tex").starts_with("\\begin{tikzpicture}")
            && shell.out("draw m.txt").starts_with("<svg")
    );
    shell.says("draw m.txt --max-states 1 --to dot", 0, &["1 of 3 states"]);
    shell.says("draw m.txt -o m.png", 2, &[".svg"]);
}

#[test]
fn every_command_has_its_own_summary_and_an_example() {
    let shell = shell();
    let help = shell.run("--help").out;
    let listed = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let commands: Vec<(&str, &str)> = listed
        .lines()
        .filter_map(|line| line.strip_prefix("  ")?.split_once(' '))
        .filter(|(name, _)| !["", "help"].contains(name))
        .collect();
    assert!(commands.len() > 25);
    let completions = shell.out("completions bash");
    for (name, summary) in commands {
        assert!(summary.trim().len() > 10 && completions.contains(name), "{name}");
        assert!(
            shell.run(&format!("{name} --help")).out.contains(&format!("Example:\n  wmta {name} ")),
            "{name}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_damaged_count_for_which_there_is_no_memory_is_an_error_like_any_other() {
    use wmta::formats::{Format, write};

    const STATES: u32 = 3_000_000;
    let mut builder = wmta::Builder::with_alphabets(vec![wmta::Alphabet::ids(); 2]);
    let last = (0..STATES).map(|_| builder.add_state()).last().unwrap();
    builder.set_initial(last, wmta::semiring::Tropical::new(0.0));
    let (machine, shell) = (builder.build().unwrap(), shell());
    for format in [Format::Binary, Format::OpenFst] {
        let mut bytes = Vec::new();
        _ = write(&machine, format, &mut bytes).unwrap();
        let count = bytes.windows(4).position(|word| word == STATES.to_le_bytes()).unwrap();
        for claim in [STATES, 1 << 23, 1 << 25, 1 << 26, 1 << 27, 1 << 30] {
            bytes[count..count + 4].copy_from_slice(&claim.to_le_bytes());
            shell.write("large", &bytes);
            let ran = std::process::Command::new("sh")
                .args([
                    "-c",
                    r#"ulimit -v 400000 && exec "$0" total "$1""#,
                    env!("CARGO_BIN_EXE_wmta"),
                ])
                .arg(shell.0.path().join("large"))
                .output()
                .unwrap();
            assert_eq!(ran.status.code(), Some((claim != STATES).into()), "{claim}: {ran:?}");
        }
    }
}
