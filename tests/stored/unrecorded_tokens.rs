//! wmta text 1 and 2 and wmta binary 1 to 3 from 8865044, whose tapes record no tokenization. Each
//! answer is the one that that release printed.

use crate::shell::Shell;

#[test]
fn a_machine_without_a_tokenization_reads_and_prints_as_it_did() {
    let shell = Shell::with_stored("8865044");
    for form in ["txt", "wmta"] {
        let applied = |machine: &str, flags: &str, input: &str| {
            shell.answer(&format!("apply {machine}.{form}{flags}"), input)
        };
        assert_eq!(shell.out(&format!("tuples sounds.{form}")), "at\tAE T\t0\ncat\tK AE T\t0\n");
        assert_eq!(applied("sounds", " --in 2", "K AE T"), "K AE T\tcat\t0\n");
        assert_eq!(
            shell.out(&format!("tuples tags.{form}")),
            "c a t +Pl\tcats\t0\ni c e \\s c r e a m\tice\\scream\t0\n"
        );
        assert_eq!(applied("tags", "", "cat+Pl"), "cat+Pl\tcats\t0\n");
        assert_eq!(applied("rule", "", "a çat"), "a çat\tb\\sçbt\t0\n");
        assert_eq!(applied("stages", " --out R", "ca"), "ca\tcb\t0\n");
    }
}
