//! Help, completions, and the exit status of a mistake.

use crate::shell::Shell;

const COMMANDS: &str = "reproduce report compile compose cross project auto-intersect intersect \
    union concat closure reverse difference trim rmepsilon determinize minimize push synchronize \
    optimize equivalent tuples best total apply info convert draw edit-distance kernel completions";

#[test]
fn every_command_has_help() {
    let shell = Shell::with(&[]);
    for overview in ["help", "-h", "--help"] {
        assert!(shell.out(overview).contains("compose"), "{overview}");
    }
    for name in COMMANDS.split(' ') {
        for asked in [format!("help {name}"), format!("{name} -h"), format!("{name} --help")] {
            assert!(shell.out(&asked).contains(name), "{asked}");
        }
    }
}

#[test]
fn the_version_is_told() {
    for flag in ["--version", "-V"] {
        assert!(Shell::with(&[]).out(flag).contains(env!("CARGO_PKG_VERSION")));
    }
}

#[test]
fn every_shell_has_completions() {
    for name in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(
            Shell::with(&[]).out(&format!("completions {name}")).contains("keep-tapes"),
            "{name}"
        );
    }
}

#[test]
fn bad_input_exits_with_1_and_wrong_usage_with_2() {
    let shell = Shell::with(&[("m", 1, "0 1 a;1"), ("malformed", 1, "0 1 a heavy;1")]);
    shell.fails("tuples absent", 1);
    shell.fails("tuples malformed", 1);
    shell.fails("no-such-command", 2);
    shell.fails("tuples m --no-such-flag", 2);
    shell.fails("project m --keep 0", 2);
}
