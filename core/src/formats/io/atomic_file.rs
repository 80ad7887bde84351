//! Writing a file so that it appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::ops::Range;
use std::path::{Component, Path, PathBuf, Prefix};

use flate2::write::GzEncoder;

use super::{gzip, system};

/// As many as the kernel follows.
const MAX_LINKS: usize = 40;

/// Writes a file, as gzip if its name ends in `.gz`. Until `write` has succeeded the content has no
/// name, so a failure or a signal leaves an existing file as it was, and nothing beside it.
///
/// Links are written through, and the file keeps its owner, group, permissions and access list.
/// Standard output and error are written to where they stand, and a pipe, a device or another descriptor at its end.
pub fn write_atomically<E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let (mut file, target) = open(path)?;
    if gzip::is_named_packed(path) {
        let mut packed = GzEncoder::new(&mut file, Default::default());
        write(&mut packed)?;
        packed.finish()?;
    } else if target.is_some() {
        write(&mut WriteBehind { file: &file, unsent: 0..0 })?;
    } else {
        write(&mut file)?;
    }
    Ok(target.map_or(Ok(()), |target| publish(file, &target))?)
}

/// A draft that goes to the disk while the rest is being written, which halves the wait at its end.
struct WriteBehind<'a> {
    file: &'a File,
    unsent: Range<u64>,
}

impl Write for WriteBehind<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const SENT_AT_ONCE: u64 = 1 << 20;
        let written = self.file.write(bytes)?;
        self.unsent.end += written as u64;
        if self.unsent.end - self.unsent.start >= SENT_AT_ONCE {
            system::begin_to_sync(self.file, self.unsent.clone());
            self.unsent.start = self.unsent.end;
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// A stream; or a draft without a name, and the path that it is for.
fn open(path: &Path) -> io::Result<(File, Option<PathBuf>)> {
    let existing = fs::metadata(path).ok();
    if let Some(stream) = existing.as_ref().and_then(system::standard_stream) {
        return Ok((stream, None));
    }
    let target = resolve(path)?;
    if target.is_none() || existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A folder gives its own error.
        return Ok((File::options().append(true).open(path)?, None));
    }
    let mut draft = system::unnamed_in(folder_of(target.as_deref().unwrap_or(path)));
    if existing.is_some() {
        // A file that could not be written is not replaced, and one that could needs no room beside it.
        File::options().write(true).open(path)?;
        draft = draft.or_else(|_| tempfile::tempfile());
    }
    Ok((draft?, target))
}

/// Where symbolic links lead, whether or not a file is there; or `None` for a file descriptor, or a device of Windows.
fn resolve(path: &Path) -> io::Result<Option<PathBuf>> {
    if let Some(Component::Prefix(prefix)) = std::path::absolute(path)?.components().next()
        && let Prefix::DeviceNS(_) = prefix.kind()
    {
        return Ok(None);
    }
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let folder = fs::canonicalize(folder_of(&path))?;
        if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev")) {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Renames the draft to `path`; or copies it there, where a new file could not be like the old.
fn publish(mut draft: File, path: &Path) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    let is_like = |file: &File| {
        existing.as_ref().is_none_or(|existing| {
            system::take_place_of(file, path, existing)
                && file.set_permissions(existing.permissions()).is_ok()
        })
    };
    // No name may lead to the content while more people can read it than could the old.
    let refused = || Err(io::ErrorKind::PermissionDenied.into());
    let named = |name: &Path| match is_like(&draft).then(|| system::link(&draft, name)) {
        None => refused(),
        Some(Ok(())) => draft.try_clone(),
        Some(Err(_)) => match File::create_new(name)? {
            file if is_like(&file) => copy(&mut &draft, file),
            _ => fs::remove_file(name).and_then(|()| refused()),
        },
    };
    // Syncing comes first, so that the draft has its name for a moment only.
    draft.sync_all()?;
    match tempfile::Builder::new().prefix(".wmta").make_in(folder_of(path), named) {
        Ok(named) => Ok(named.persist(path).map(drop)?),
        Err(error) if existing.is_none() || error.kind() != io::ErrorKind::PermissionDenied => {
            Err(error)
        }
        _ => copy(&mut draft, File::create(path)?).map(drop),
    }
}

fn copy(draft: &mut (impl io::Read + Seek), mut file: File) -> io::Result<File> {
    draft.rewind()?;
    io::copy(draft, &mut file)?;
    file.sync_all()?;
    Ok(file)
}
