//! `compile`, from expressions, scripts and tables.

use crate::shell::Shell;

#[test]
fn an_expression_is_an_argument_a_file_or_standard_input() {
    let shell = Shell::with(&[]);
    let script =
        "# Nouns\ndefine Stem {cat}:{chat} | {dog}:{chien}::0.5;\nregex Stem (\"+Pl\":s);\n";
    shell.write("nouns.xfst", script);
    let nouns = "cat:chat/0 cat[+Pl]:chats/0 dog:chien/0.5 dog[+Pl]:chiens/0.5";
    assert_eq!(shell.made("compile nouns.xfst"), nouns);
    shell.write("fed", shell.answer("compile -", script));
    assert_eq!(shell.listed("tuples fed"), nouns);
    shell.quietly("compile -e a:b::2 -o first --max-states 1000 --max-arcs 1000");
    shell.quietly("compile --expression a:c --output second --to wmta");
    assert_eq!(shell.made("union first second"), "a:b/2 a:c/0");
    shell.write("old.xfst", b"caf\xe9");
    assert_eq!(shell.made("compile old.xfst --encoding windows-1252"), "[café]/0");
    shell.fails("compile -e '[a'", 1);
    shell.fails("compile -e 'same([a:0:x]* a:a:y [0:a:z]*, 1, 2)'", 3);
}

#[test]
fn an_expression_is_compiled_in_any_semiring() {
    let shell = Shell::with(&[]);
    let sums = [
        ("boolean", "1"),
        ("natural", "2"),
        ("real", "2"),
        ("tropical", "0"),
        ("log", "-0.693147"),
    ];
    for (semiring, sum) in sums {
        assert_eq!(
            shell.made(&format!("compile -e 'a|a' --semiring {semiring}")),
            format!("a/{sum}")
        );
    }
}

#[test]
fn a_table_is_read_as_its_flags_say() {
    let shell = Shell::with(&[]);
    let tables: [(&[u8], &str, &str); 13] = [
        (b"cat\tchat\ndog\tchien\n", "", "cat:chat/0 dog:chien/0"),
        (b"a,x,1.5\n\"b,\",y,2\n", "--weighted", "a:x/1.5 b,:y/2"),
        (b"a;x;0,5\n", "--weighted", "a:x/0.5"),
        (b"a|1\na|2\n", "--weighted --semiring natural", "a/3"),
        (b"en,fr\na,x\n", "--header", "a:x/0"),
        (b"en,fr\nb,y\na,x\n", "--skip 2", "a:x/0"),
        (b"a,b!x\n", "--separator !", "a,b:x/0"),
        (b"a,b\tx\n", "--separator tab", "a,b:x/0"),
        (b"a,b\tx\n", r"--separator '\t'", "a,b:x/0"),
        (b"a\t1,250\n", "--weighted --decimal comma", "a/1.25"),
        (b"a\t1.250\n", "--weighted --decimal point", "a/1.25"),
        (b"\"a\"\t x\n", "--verbatim", "\"a\": x/0"),
        (b"\xe9\tx\n", "--encoding windows-1252", "é:x/0"),
    ];
    for (table, flags, tuples) in tables {
        shell.write("table", table);
        assert_eq!(shell.made(&format!("compile --table table {flags}")), tuples, "{flags}");
    }
}
