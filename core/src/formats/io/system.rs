//! What writing a whole file needs of the operating system.

use std::fs::{File, Metadata};
use std::io;
use std::ops::Range;
use std::path::Path;

#[cfg(target_os = "linux")]
pub fn unnamed_in(folder: &Path) -> io::Result<File> {
    use rustix::fs::{Mode, OFlags, open};
    let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
    let unnamed = open(folder, flags, Mode::from_raw_mode(0o666));
    unnamed.map(File::from).or_else(|_| tempfile::tempfile_in(folder))
}

#[cfg(target_os = "linux")]
pub fn link(file: &File, name: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    let own = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file));
    Ok(linkat(CWD, own, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

/// Starts to write some bytes to the disk, and does not wait. A failure shows when the file is synced.
#[cfg(target_os = "linux")]
pub fn begin_to_sync(file: &File, bytes: Range<u64>) {
    use rustix::fs::{Advice, fadvise};
    // The pages are still dirty, so they stay in the cache.
    let _ = fadvise(file, bytes.start, (bytes.end - bytes.start).try_into().ok(), Advice::DontNeed);
}

#[cfg(not(target_os = "linux"))]
pub fn begin_to_sync(_: &File, _: Range<u64>) {}

#[cfg(not(target_os = "linux"))]
pub fn unnamed_in(folder: &Path) -> io::Result<File> {
    tempfile::tempfile_in(folder)
}

#[cfg(not(target_os = "linux"))]
pub fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Standard output or error, if that is this file. Opening it anew would lose their place in it.
#[cfg(unix)]
pub fn standard_stream(file: &Metadata) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;
    let streams = [io::stdout().as_fd(), io::stderr().as_fd()].map(|it| it.try_clone_to_owned());
    streams.into_iter().flatten().map(File::from).find(|stream| {
        stream.metadata().is_ok_and(|own| (own.dev(), own.ino()) == (file.dev(), file.ino()))
    })
}

/// Gives a file the owner, the group, the access list and the other attributes of the one at a path, and
/// tells whether it can now replace that.
#[cfg(unix)]
pub fn take_place_of(file: &File, path: &Path, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    let has_them =
        file.metadata().is_ok_and(|new| (new.uid(), new.gid()) == (old.uid(), old.gid()));
    old.nlink() == 1
        && (has_them || fchown(file, Some(old.uid()), Some(old.gid())).is_ok())
        && copy_attributes(path, file)
            .err()
            .is_none_or(|it| it.kind() == io::ErrorKind::Unsupported && is_bare(path))
}

#[cfg(unix)]
fn is_bare(path: &Path) -> bool {
    xattr::list(path).map_or(true, |mut names| names.next().is_none())
}

/// Also removes those that the file has inherited from its folder.
#[cfg(unix)]
fn copy_attributes(from: &Path, to: &File) -> io::Result<()> {
    use xattr::FileExt;
    /// These vouch for the old content, so writing to the file would drop them too.
    const OF_CONTENT: [&str; 3] = ["security.capability", "security.ima", "security.evm"];
    for name in xattr::list(from)?.chain(to.list_xattr()?) {
        let wanted = xattr::get(from, &name)?;
        if wanted != to.get_xattr(&name)? && !OF_CONTENT.iter().any(|&it| name == it) {
            wanted.map_or_else(|| to.remove_xattr(&name), |value| to.set_xattr(&name, &value))?;
        }
    }
    Ok(())
}

#[cfg(not(unix))]
pub fn standard_stream(_: &Metadata) -> Option<File> {
    None
}

/// A new file would have its folder's access list in place of the old one's.
#[cfg(not(unix))]
pub fn take_place_of(_: &File, _: &Path, _: &Metadata) -> bool {
    false
}
