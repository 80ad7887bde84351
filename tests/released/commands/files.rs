//! `convert`, and other tools' files.

use crate::shell::Shell;

#[test]
fn the_format_follows_the_flag_or_the_extension() {
    let shell = Shell::with(&[("m", 2, "0 1 a \\s 0.5;1 2 b <eps>;2")]);
    let has = |name: &str, mark: &[u8]| {
        assert!(shell.bytes(name).windows(mark.len()).any(|bytes| bytes == mark), "{name}");
        assert_eq!(shell.listed(&format!("tuples {name}")), "ab: /0.5", "{name}");
    };
    let formats: [(&str, &str, &[u8]); 4] = [
        ("text", "txt", b"# wmta "),
        ("wmta", "wmta", b"\x89WMTA\r\n\x1a"),
        ("att", "att", b"\ta\t@_SPACE_@\t"),
        ("openfst", "fst", b"\xd6\xfd\xb2\x7e\x06\0\0\0vector"),
    ];
    for (format, extension, mark) in formats {
        shell.quietly(&format!("convert m --to {format} -o flagged"));
        has("flagged", mark);
        shell.quietly(&format!("convert m -o m.{extension}"));
        has(&format!("m.{extension}"), mark);
    }
    shell.quietly("convert m --to foma -o foma.att");
    has("foma.att", b"\ta\t \t");
    assert_eq!(shell.made("convert m --to wmta -o -"), "ab: /0.5");
}

#[test]
fn att_text_is_read_as_other_tools_write_it() {
    let shell = Shell::with(&[]);
    let texts: [(&[u8], &str, &str); 9] = [
        (b"0\t1\ta\t@0@\t0.5\n1\t2\t@_EPSILON_SYMBOL_@\t@_COLON_@\n2\t1\n", "", "a::/1.5"),
        (b"0 1 a <eps>\n0 1 b b Infinity\n1 2 <epsilon> x\n2\n", "", "a:x/0"),
        (b"0 1 a\n1 2 b 0.5\n2\n", "", "ab/0.5"),
        (b"0 1 a 2\n1\n", "", "a:2/0"),
        (b"0 1 a 2\n1\n", "--tapes 1", "a/2"),
        (b"0 1 0 7\n1\n", "", ":7/0"),
        (b"0 1 0 7\n1\n", "--labels names", "0:7/0"),
        (b"0 1 0 7\n1\n", "--labels ids", ":7/0"),
        (b"\xff\xfe0\0 \x001\0 \0a\0\r\0\n\x001\0", "", "a/0"),
    ];
    for (text, flags, tuples) in texts {
        shell.write("m", text);
        assert_eq!(shell.listed(&format!("tuples m {flags}")), tuples);
    }
}

#[test]
fn a_file_may_be_its_own_input_and_a_failure_leaves_it_alone() {
    let shell = Shell::with(&[("m", 1, "0 1 a;1 2 b;2")]);
    shell.quietly("reverse m -o m");
    shell.fails("concat m absent -o m", 1);
    assert_eq!(shell.listed("tuples m"), "ba/0");
}
