use std::fs::{self, File};
use std::io;
use std::path::Path;

/// Writes a file so that it appears whole or not at all. A failure leaves an existing file as it was.
pub fn write_atomically<E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut File) -> Result<(), E>,
) -> Result<(), E> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A pipe or a device cannot be replaced, and a folder gives its own error.
        return write(&mut File::options().write(true).open(path)?);
    }
    // Write through a symbolic link, and do not replace a file that could not be written.
    let path = if existing.is_some() { fs::canonicalize(path)? } else { path.to_owned() };
    if existing.is_some() {
        File::options().write(true).open(&path)?;
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opening the draft ourselves gives it the usual permissions, not a temporary file's.
    let mut draft = tempfile::Builder::new()
        .prefix(".wmta")
        .make_in(folder, |draft| File::create_new(draft))?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    write(draft.as_file_mut())?;
    draft.persist(&path).map_err(io::Error::from)?;
    Ok(())
}
