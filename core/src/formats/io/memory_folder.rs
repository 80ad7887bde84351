//! Files in memory, which take the place of the operating system's in a web page.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Cursor, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use flate2::write::GzEncoder;

use super::gzip::is_named_packed;

thread_local! {
    static FILES: RefCell<BTreeMap<PathBuf, Arc<[u8]>>> = RefCell::default();
    static WRITTEN: RefCell<BTreeMap<PathBuf, Arc<[u8]>>> = RefCell::default();
}

/// Opens a file for reading.
pub fn open(path: &Path) -> io::Result<Cursor<Arc<[u8]>>> {
    let content = FILES.with_borrow(|files| files.get(&simplified(path)).cloned());
    content.map(Cursor::new).ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "no such file"))
}

/// Whether a file is there.
pub fn is_file(path: &Path) -> bool {
    open(path).is_ok()
}

/// The one name of a file that exists, however its path is spelt.
pub fn canonical(path: &Path) -> Option<PathBuf> {
    is_file(path).then(|| simplified(path))
}

/// Writes a file, as gzip if its name ends in `.gz`. If `write` fails, an existing file stays as it was.
pub fn write_atomically<E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let mut content = Vec::new();
    if is_named_packed(path) {
        let mut packed = GzEncoder::new(&mut content, Default::default());
        write(&mut packed)?;
        packed.finish()?;
    } else {
        write(&mut content)?;
    }
    let content: Arc<[u8]> = content.into();
    WRITTEN.with_borrow_mut(|files| files.insert(simplified(path), Arc::clone(&content)));
    insert(path, content);
    Ok(())
}

/// Puts a file of the page's into the folder.
pub fn insert(path: &Path, content: Arc<[u8]>) {
    FILES.with_borrow_mut(|files| files.insert(simplified(path), content));
}

/// Empties the folder.
pub fn clear() {
    FILES.take();
}

/// The files that have been written since the last call.
pub fn take_written() -> BTreeMap<PathBuf, Arc<[u8]>> {
    WRITTEN.take()
}

/// Without `.` and `..`. There are no links, and nothing above the folder.
fn simplified(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut simple, component| {
        match component {
            Component::Normal(name) => simple.push(name),
            Component::ParentDir => _ = simple.pop(),
            _ => {}
        }
        simple
    })
}
