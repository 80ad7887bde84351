//! What `-o` does to links, streams and files that are there already.
#![cfg(unix)]

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

use crate::Shell;

fn shell() -> Shell {
    Shell::with(&[("m", "# wmta tapes=1;0 1 a;1"), ("old", "old")])
}

#[test]
fn links_are_written_through() {
    let shell = shell();
    let path = |name: &str| shell.0.path().join(name);
    fs::create_dir(path("store")).unwrap();
    symlink("new", path("store/inner")).unwrap();
    symlink("store/inner", path("outer")).unwrap();
    fs::hard_link(path("old"), path("twin")).unwrap();
    symlink("ring", path("ring")).unwrap();
    shell.out("convert m -o outer");
    shell.out("convert m -o twin");
    assert!(path("outer").is_symlink() && path("store/inner").is_symlink());
    assert_eq!([shell.out("tuples store/new"), shell.out("tuples old")], ["a,0"; 2]);
    shell.says("convert m -o ring", 1, &["loop"]);
}

#[test]
fn a_file_keeps_its_permissions_and_its_owner() {
    let shell = shell();
    let path = shell.0.path().join("old");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    // Only root can give a file away.
    let _ = chown(&path, Some(1234), Some(5678));
    let facts = || fs::metadata(&path).map(|file| (file.mode(), file.uid(), file.gid())).unwrap();
    let before = facts();
    shell.out("convert m -o old");
    assert_eq!((facts(), shell.out("tuples old")), (before, "a,0".into()));
}

#[test]
fn a_log_that_standard_output_points_to_keeps_what_comes_before_and_after() {
    let shell = shell();
    let mut log = File::create(shell.0.path().join("log")).unwrap();
    log.write_all(b"before\n").unwrap();
    let mut command = shell.command(&["convert", "m", "-o", "/dev/stdout"]);
    assert!(command.stdout(log.try_clone().unwrap()).status().unwrap().success());
    log.write_all(b"after\n").unwrap();
    assert_eq!(shell.read("log"), format!("before\n{}after\n", shell.run("convert m").out));
}

#[test]
fn a_draft_has_no_name_while_it_is_written() {
    let shell = shell();
    let names = || fs::read_dir(shell.0.path()).unwrap().count();
    let before = names();
    let failed =
        wmta_core::internal::files::write_atomically(&shell.0.path().join("old"), |file| {
            file.write_all(b"half")?;
            assert_eq!(names(), before);
            Err(std::io::Error::other("stopped"))
        });
    assert!(failed.is_err() && names() == before && shell.read("old") == "old");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_standard_output_is_named_in_the_error() {
    let (shell, full) = (shell(), File::options().write(true).open("/dev/full").unwrap());
    let ran = shell.command(&["convert", "m"]).stdout(full).output().unwrap();
    assert_eq!(ran.status.code(), Some(1));
    assert!(ran.stderr.starts_with(b"error: standard output: "), "{ran:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_keeps_its_access_list_and_gains_none_from_its_folder() {
    const ACCESS: &str = "system.posix_acl_access";
    // The owner and user 4321 may read and write, and the group and the others nothing.
    let entries =
        [(1, 6, u32::MAX), (2, 6, 4321), (4, 0, u32::MAX), (16, 6, u32::MAX), (32, 0, u32::MAX)];
    let words = entries.into_iter().flat_map(|(tag, rights, id)| [tag | rights << 16, id]);
    let list = Vec::from_iter([2].into_iter().chain(words).flat_map(u32::to_le_bytes));
    let shell = shell();
    let (folder, old) = (shell.0.path(), shell.0.path().join("old"));
    if xattr::set(&old, ACCESS, &list).is_err() {
        return eprintln!("this file system has no access lists");
    }
    xattr::set(folder, "system.posix_acl_default", &list).unwrap();
    shell.out("convert m -o old");
    shell.out("convert old -o m");
    assert_eq!(
        [old, folder.join("m")].map(|it| xattr::get(it, ACCESS).unwrap()),
        [Some(list), None]
    );
}
