//! Every form of the expression language.

use wmta::Limits;
use wmta::expression::compile;

use crate::relation::up_to;

#[test]
fn each_form_has_its_meaning_and_its_precedence() {
    let forms = [
        (r#"cat "+Noun" %+"#, "[cat][+Noun]+/0"),
        ("{cat}", "cat/0"),
        ("a 0 [] ε", "a/0"),
        ("(a) b", "ab/0 b/0"),
        ("a:b:0", "a:b:/0"),
        ("{ab}:{xyz}", "ab:xyz/0"),
        ("a*", "/0 a/0 aa/0 aaa/0"),
        ("[a::1]+", "a/1 aa/2 aaa/3"),
        ("a b^2", "abb/0"),
        ("a b::0.5 | c", "ab/0.5 c/0"),
        ("[a | b::1] & [b::2 | c]", "b/3"),
        ("a | b - a", "b/0"),
        ("a:b | c:d .o. b:e", "a:e/0"),
        ("a | b .x. c", "a:c/0 b:c/0"),
        ("a b:c", "ab:ac/0"),
        ("keep(a:b:c, 3, 1)", "c:a/0"),
        ("drop(a:b:c, 2)", "a:c/0"),
        ("same(a:x:a | a:y:b, 1, 3)", "a:x:a/0"),
        ("join(a:x | b:y, a:p, 1=1)", "a:x:p/0"),
        ("# a script\ndefine A a | b;\nregex c;\nregex A c;", "ac/0 bc/0"),
    ];
    for (source, tuples) in forms {
        assert_eq!(
            up_to(3, &compile(source, Limits::default()).expect(source)),
            tuples,
            "{source}"
        );
    }
}
