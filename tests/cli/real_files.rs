//! Files and flags as people bring them.

use std::fs;

use crate::Shell;

/// OpenFst's file of a machine in AT&T text.
fn fst(shell: &Shell, text: &str) -> Vec<u8> {
    shell.write("source.att", text.replace(';', "\n"));
    shell.out("convert source.att -o source.fst");
    fs::read(shell.0.path().join("source.fst")).unwrap()
}

fn counted(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_le_bytes(), bytes].concat()
}

fn hfst(kind: &str, name: &str, body: &[u8]) -> Vec<u8> {
    let settings = ["version", "3.3", "type", kind, "name", name, ""].join("\0");
    [b"HFST\0", &(settings.len() as u16).to_le_bytes()[..], b"\0", settings.as_bytes(), body]
        .concat()
}

/// `[\a]+ b:c`, with `a` on no arc.
const FOMA: &str = "##foma-net 1.0##\n##props##\n2 3 3 5 1 -1 1 1 1 1 0 2 Rule\n##sigma##\n\
    2 @_IDENTITY_SYMBOL_@\n3 a\n4 b\n5 c\n##states##\n0 2 1 0\n1 2 1 0\n4 5 2\n2 -1 -1 1\n-1 -1 -1 -1 -1\n##end##\n";

#[test]
fn text_goes_into_and_comes_out_of_bytes_and_code_points() {
    let shell = Shell::with(&[]);
    shell.write("bytes.fst", fst(&shell, "0 1 195 102;1 2 169 32;2 3 52 195;3 4 0 159;4"));
    shell.write("points.fst", fst(&shell, "0 1 233 20108;1 2 52 983040;2"));
    assert_eq!(shell.out("apply bytes.fst --labels bytes é4"), "é4,f ß,0");
    assert_eq!(shell.out("convert bytes.fst --labels bytes | apply - é4"), "é4,f ß,0");
    assert_eq!(shell.out("apply points.fst --labels utf8 é4"), "é4,二\u{f0000},0");
    shell.says("apply bytes.fst 4", 0, &["--labels bytes"]);
    shell.out("convert bytes.fst --labels bytes -o again.fst");
    assert_eq!(shell.out("tuples again.fst"), shell.out("tuples bytes.fst"));
    shell.out("convert bytes.fst --labels bytes | convert - --labels bytes -o again.fst");
    assert_eq!(shell.out("tuples again.fst"), shell.out("tuples bytes.fst"));
    shell.write("half.fst", fst(&shell, "0 1 97 195;1"));
    assert_eq!(shell.out("tuples half.fst --labels bytes"), "a,<0xC3>,0");
}

#[test]
fn a_machine_is_picked_from_an_archive_by_key_or_by_place() {
    let shell = Shell::with(&[]);
    let machines = [("2", fst(&shell, "0 1 a b 0.5;1")), ("TWO", fst(&shell, "0 1 c d;1"))];
    let entries: Vec<u8> = machines
        .iter()
        .flat_map(|(key, it)| [counted(key.as_bytes()), it.clone()].concat())
        .collect();
    let index = [2u64, 8, 99, 2].map(u64::to_le_bytes);
    let start = |magic: u32| [magic, 1].map(u32::to_le_bytes).concat();
    shell.write("table", [start(2_125_656_924), entries.clone(), index.concat()].concat());
    shell.write("list", [start(5_656_924), entries, vec![0; 4]].concat());
    shell.write("hfst", machines.map(|(key, it)| hfst("TROPICAL_OPENFST", key, &it)).concat());
    for file in ["table", "list", "hfst"] {
        for (part, tuple) in [("TWO", "c,d,0"), ("1", "a,b,0.5"), ("2", "a,b,0.5")] {
            assert_eq!(shell.out(&format!("tuples {file} --part {part}")), tuple);
        }
        shell.says(&format!("info {file}"), 1, &["2 machines", "`TWO`", "--part"]);
        shell.says(&format!("info {file} --part THREE"), 1, &["`THREE`", "`TWO`"]);
        let whole = fs::read(shell.0.path().join(file)).unwrap();
        shell.write("cut", &whole[..whole.len() - 3]);
        shell.says("info cut --part 1", 1, &["damaged"]);
    }
}

#[test]
fn fomas_file_keeps_the_symbols_that_are_on_no_arc() {
    let shell = Shell::with(&[]);
    shell.write("plain", FOMA);
    shell.write("hfst", hfst("FOMA", "x", FOMA.as_bytes()));
    for file in ["plain", "hfst"] {
        assert_eq!(shell.out(&format!("apply {file} xyb ab")), "xyb,xyc,0;ab,(none)");
    }
    assert_eq!(shell.out("apply plain --part Rule --semiring natural xb"), "xb,xc,1");
    shell.write(
        "latin",
        FOMA.bytes().map(|byte| if byte == b'c' { 0xe9 } else { byte }).collect::<Vec<_>>(),
    );
    assert_eq!(shell.out("apply latin --encoding latin1 xb"), "xb,xé,0");
    shell.write("bad", FOMA.replace("4 5 2", "4 9 2"));
    shell.says("info bad", 1, &["damaged", "no arc"]);
    shell.write("flags", FOMA.replace("5 c", "5 @P.X.Y@"));
    assert_eq!(shell.out("apply flags xb"), "xb,x,0");
}

#[test]
fn gzip_is_written_and_read_in_every_format_and_a_bomb_is_refused() {
    let shell = Shell::with(&[("m.att", "0 1 a b 0.5;1"), ("words", "cat;dog")]);
    for name in ["m.txt.gz", "m.att.gz", "m.fst.gz", "m.wmta.GZ"] {
        shell.out(&format!("convert m.att -o {name}"));
        let packed = fs::read(shell.0.path().join(name)).unwrap();
        assert_eq!(packed[..2], [0x1f, 0x8b]);
        assert_eq!(shell.out(&format!("tuples {name}")), "a,b,0.5");
        shell.write("cut", &packed[..packed.len() - 4]);
        shell.says("tuples cut", 1, &["cut short"]);
    }
    shell.out("edit-distance words -o matrix.gz");
    assert_eq!(shell.out("compile --table matrix.gz | tuples -"), "0,3,0;3,0,0");

    let write = |file: &mut dyn std::io::Write| {
        file.write_all(format!("#{}\n", " ".repeat(1 << 20)).as_bytes())
    };
    wmta_core::internal::files::write_atomically(&shell.0.path().join("piece.gz"), write).unwrap();
    shell.write("bomb", fs::read(shell.0.path().join("piece.gz")).unwrap().repeat(1000));
    shell.says("info bomb", 1, &["200 times"]);
}

#[test]
fn files_of_other_kinds_are_refused_by_name() {
    let shell = Shell::with(&[
        ("k2", "0 1 1 0 0.5;1 2 -1 -1 0;2"),
        ("compact", "0\t1\t3\t1.5,20,4_4_7;1"),
        ("lattice", "0 1 3 4 1.5,20;1"),
        ("text-archive", "utt1 ;0 1 3 4;1;;utt2;0"),
        ("numbered", "1001 ;0 1 3 4;1"),
        ("model", "made by hand;;\\data\\;ngram 1=1"),
    ]);
    let machine = fst(&shell, "0 1 1 1;1");
    shell.write("archive", [b"utt1 ", &machine[..]].concat());
    shell.write("lookup", hfst("SFST", "", b""));
    let mut failed = machine;
    failed[34] |= 4;
    shell.write("failed", failed);
    for (file, words) in [
        ("k2", ["k2", "openfst=True"]),
        ("compact", ["Kaldi", "lattice-to-fst"]),
        ("lattice", ["Kaldi", "lattice-to-fst"]),
        ("text-archive", ["Kaldi", "fstcopy"]),
        ("numbered", ["Kaldi", "fstcopy"]),
        ("archive", ["Kaldi", "fstcopy"]),
        ("model", ["line 4", "cut short"]),
        ("lookup", ["SFST", "hfst-fst2fst"]),
        ("failed", ["OpenFst", "failed"]),
    ] {
        shell.says(&format!("info {file}"), 1, &words);
    }
    shell.write("own", "0 1 -1 minus\n0 1 1 1,2,3\n1");
    shell.out("info own");
    assert_eq!(shell.out("tuples k2 --labels names"), "1 -1,0 -1,0.5");
}

#[test]
fn each_tape_has_ids_or_names_and_a_table_that_is_given_is_used() {
    let shell = Shell::with(&[
        ("mixed", "0 1 5 yes;1 2 0 <eps>;2"),
        ("words", "<eps> 0;yes 1"),
        ("digits", "0 1 1 0;1"),
        ("digit-names", "<eps> 0;0 1;1 2"),
        ("typo", "0 1 yes yse;1"),
    ]);
    assert_eq!(shell.out("tuples mixed --labels ids,names"), "5,yes,0");
    assert_eq!(shell.out("tuples mixed --osymbols words"), "5,yes,0");
    shell.says("tuples mixed", 0, &["--labels 'ids,names'"]);
    assert_eq!(shell.out("tuples digits --symbols digit-names --labels names"), "1,0,0");
    assert_eq!(shell.out("tuples digits --symbols digit-names"), "0,<eps>,0");
    shell.says("tuples digits --symbols digit-names", 0, &["--labels names"]);
    shell.says("tuples mixed --osymbols words", 0, &["--labels names"]);
    shell.write("tens", "<eps> 0\n1 7\n0 8");
    assert_eq!(shell.out("project digits --isymbols tens --keep 1 | tuples -"), "1,0");
    shell.says("info typo --symbols words", 0, &["`yse`"]);
}

#[test]
fn odd_symbol_tables_are_read_as_openfst_reads_them() {
    let shell = Shell::with(&[
        ("odd", "<eps> 0;SIL 0;a 1;A 1;b 2;b 3"),
        ("m", "0 1 A SIL;1 2 b b;2"),
        ("ids", "0 1 1 3;1"),
    ]);
    assert_eq!(shell.out("tuples m --symbols odd"), "ab,b,0");
    assert_eq!(shell.out("tuples ids --symbols odd"), "a,3,0");
    shell.says("convert m --symbols odd -o m.fst", 0, &["`A` is `a`", "`b` more than once"]);
    assert_eq!(shell.out("tuples m.fst"), "ab,b,0");
    shell.write("latin", b"<eps> 0\n\xe9 1\n\xc3\xa4 3\n");
    shell.says("tuples ids --symbols latin", 1, &["id 1", "--encoding"]);
    assert_eq!(shell.out("tuples ids --symbols latin --encoding iso-8859-7"), "ι,Γ€,0");
    let mut file = fst(&shell, "0 1 Q Q;1");
    file.iter_mut().filter(|byte| **byte == b'Q').for_each(|byte| *byte = 0xe9);
    shell.write("latin.fst", file);
    shell.says("tuples latin.fst", 1, &["--encoding"]);
    assert_eq!(shell.out("tuples latin.fst --encoding latin1"), "é,é,0");
}

#[test]
fn a_start_other_than_0_and_a_space_among_tabs_get_a_peers_reading_or_a_note() {
    let shell = Shell::with(&[
        ("foma", "1\t2\tb\t@0@;0\t1\ta\ta;2"),
        ("openfst", "1 2 b <eps>;0 1 a a;2"),
        ("either", "1 2 b b;0 1 a a;2"),
        ("space", "0\t1\ta\tb 0.5;1"),
    ]);
    assert_eq!(shell.out("tuples foma"), "ab,a,0");
    assert_eq!(
        (shell.out("tuples openfst"), shell.run("info openfst").err),
        ("b,<eps>,0".into(), String::new())
    );
    shell.says("info either", 0, &["state 1 is initial"]);
    shell.says("info space", 0, &["line 1", "space"]);
    shell.write("trailing", "0\t1\ta\t@0@ \n1");
    shell.says("info trailing", 0, &["line 1", "space"]);
}

#[test]
fn cells_are_split_as_asked_and_no_entry_or_code_point_is_lost_in_silence() {
    let shell = Shell::with(&[
        ("dictionary", "cat+Pl\tK AE T S"),
        ("tags", "+P +Pl"),
        ("pynini", "# units;kg\tkilo # mass;\\#\t[num][32]\\[\t0.5;g"),
        ("titled", "Word list,;english,french;cat,chat"),
        ("cornered", ",french;cat,chat"),
        ("fold", "\u{fa4b}"),
    ]);
    let listed = |flags: &str| shell.out(&format!("compile --table {flags} | tuples -"));
    assert_eq!(listed("dictionary --tokens chars,words --multichar tags"), "cat+Pl,K AE T S,0");
    shell.says(
        "compile --table dictionary --tokens chars,words,words",
        1,
        &["columns, whose number is 2", "--tokens"],
    );
    assert_eq!(listed("pynini --string-file"), "g,g,0;kg,kilo,0;#,[num] [,0.5");
    shell.write("cmudict", "cat  K AE T\n\"a AH\n");
    assert_eq!(listed("cmudict --tokens chars,words"), "\"a,AH,0;cat,K AE T,0");
    assert_eq!([listed("titled --header"), listed("cornered --header")], ["cat,chat,0"; 2]);
    for (list, count) in [(",;the;of", 3), ("etc.,;the", 2), (",;|;a", 3), (",", 1)] {
        shell.write("list", list.replace(';', "\n"));
        let listing = shell.run("compile --table list | tuples -").out;
        assert!(listing.contains(',') && listing.lines().count() == count, "{listing}");
    }
    for command in ["compile --table fold", "compile fold", "edit-distance fold"] {
        shell.says(command, 0, &["--no-normalize"]);
        assert!(!shell.run(&format!("{command} --no-normalize")).err.contains("normalize"));
    }
    assert_eq!(listed("fold --no-normalize"), "\u{fa4b},0");
    assert_eq!(
        shell.out("compile fold --no-normalize | apply - --no-normalize \u{7891}"),
        "\u{7891},(none)"
    );
}

#[test]
fn a_bad_byte_is_an_error_in_every_encoding() {
    let shell = Shell::with(&[]);
    for (bytes, encoding) in [
        (&b"a\n\xae\n"[..], "iso-8859-7"),
        (b"a\n\x81\n", "shift_jis"),
        (b"\xff\xfea\0\n\0\0\xd8a\0", "utf-16le"),
        (b"\xff\xfea\0\n\0a", "utf-16le"),
    ] {
        shell.write("text", bytes);
        shell.says(
            &format!("compile --table text --encoding {encoding}"),
            1,
            &["line 2", "the text is not"],
        );
    }
}

#[test]
fn no_flag_is_ignored_in_silence_and_no_extension_is_belied() {
    let shell = Shell::with(&[
        ("m.txt", "# wmta tapes=1 semiring=log;0 1 a;1"),
        ("s", "a 1"),
        ("marked", "\u{feff}a"),
    ]);
    shell.out("convert m.txt -o m.wmta");
    for (command, flag) in [
        ("info m.txt --semiring real", "--semiring"),
        ("info m.txt --tapes 2", "--tapes"),
        ("info m.txt --epsilon a", "--epsilon"),
        ("info m.txt --labels ids", "--labels"),
        ("info m.txt --part 2", "--part"),
        ("info m.txt --osymbols s", "--osymbols"),
        ("info m.wmta --encoding latin1", "--encoding"),
        ("compile --table marked --encoding latin1", "--encoding"),
        ("compile --table s --decimal comma", "--decimal"),
        ("compile -e a --encoding latin1", "--encoding"),
        ("edit-distance s --tapes 1", "--tapes"),
        ("edit-distance m.txt --tokens words", "--tokens"),
        ("draw --filter sequence --semiring log", "--semiring"),
        ("compose m.txt m.txt --explain --to att", "--to"),
        ("total m.txt m.txt --isymbols s", "--isymbols"),
        ("convert m.txt -o m.ark", "wmta text"),
        ("convert m.txt -o m.fst --to att", "AT&T text"),
        ("draw m.txt -o m.svg --to dot", "--to"),
    ] {
        shell.says(command, 0, &[flag]);
    }
    assert_eq!(shell.run("info m.txt --semiring log --tapes 1 --labels names --part 1").err, "");
}

#[test]
fn weights_change_their_semiring_and_are_compared_to_the_precision_of_their_files() {
    let shell = Shell::with(&[
        ("a", "0 1 x x 0.1;0 1 y y 0.1;1"),
        ("b", "0 1 x x 0.1000001;0 1 y y 0.1;1"),
    ]);
    let total: f64 = shell.out("convert a --to-semiring real | total -").parse().unwrap();
    assert!((total - 2.0 * (-0.1f64).exp()).abs() < 1e-15);
    shell.out("optimize a -o a.fst");
    shell.out("equivalent a a.fst");
    shell.says("equivalent a a.fst --tolerance 0", 1, &[]);
    shell.says("equivalent a b", 1, &["--tolerance"]);
    shell.out("equivalent a b --tolerance 1e-6");
    shell.says("equivalent a b --tolerance nan", 1, &["tolerance"]);
}

#[test]
fn apply_backs_off_and_lets_new_words_pass() {
    let shell =
        Shell::with(&[("g", "0 1 hot hot 1;0 0 tea tea 2;1 0 #0 <eps> 0.5;0 0 any any 9;0")]);
    assert_eq!(shell.feed("apply g --phi #0", "hot tea\n").out, "hot tea\thot tea\t3.5\n");
    assert_eq!(
        shell.feed("apply g --phi #0 --rho any", "hot hotter\n").out,
        "hot hotter\thot hotter\t10.5\n"
    );
    shell.write("ids", "0 0 9 9 3\n0 0 0 0 5\n0");
    shell.write("letters", "0 0 a b\n0 0 +N +N\n0 0 any any\n0");
    assert_eq!(shell.feed("apply ids --rho 9", "3 4\n").out, "3 4\t3 4\t6\n");
    assert_eq!(shell.feed("apply ids --phi 0", "3 4\n").out, "3 4\t3 4\t10\n");
    assert_eq!(shell.out("apply ids --labels bytes --phi 0 0é"), "0é,0é,15");
    assert_eq!(shell.out("apply letters --rho any ax+N"), "ax+N,b x +N,0");
    shell.says("apply g --phi #1 tea", 0, &["`#1`"]);
}

#[test]
fn one_lattice_is_an_item_and_a_limit_names_what_it_counted() {
    let epsilons: String =
        (0..100).map(|at| format!("{at} {} <eps>;200 {at} a;", at + 1)).collect();
    let shell = Shell::with(&[
        ("reference", "hot tea"),
        ("lattice.att", "0 1 hot hot;1 2 sea sea;1 2 tea tea 0.5;2"),
        ("chain", &format!("# wmta tapes=1;start 200;{epsilons}100")),
    ]);
    assert_eq!(shell.out("edit-distance reference lattice.att --tokens words"), "0.5");
    shell.out("convert lattice.att -o lattice.txt.gz");
    assert_eq!(shell.out("edit-distance reference lattice.txt.gz --tokens words"), "0.5");
    shell.says("rmepsilon chain --max-arcs 300", 1, &["steps along ε-paths", "--max-arcs"]);
    assert_eq!(shell.out("tuples lattice.att --unranked --json").matches("tapes").count(), 2);
}
