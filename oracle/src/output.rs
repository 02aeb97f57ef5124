//! Writing files.

use std::io::Write;
use std::path::Path;

use crate::Error;

/// Replaces the file at `path` whole, or not at all. A device or a pipe is written to as it is.
pub(crate) fn write_atomically(path: &Path, contents: &[u8]) -> Result<(), Error> {
    let write = || -> std::io::Result<()> {
        let existing = std::fs::metadata(path).ok();
        if existing
            .as_ref()
            .is_some_and(|metadata| !metadata.is_file())
        {
            return std::fs::write(path, contents);
        }
        // Through a symbolic link, it is the file behind it that is replaced.
        let path = std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let create = |draft: &Path| std::fs::File::create_new(draft);
        let mut draft = tempfile::Builder::new()
            .prefix(".lmno")
            .make_in(folder, create)?;
        draft.write_all(contents)?;
        if let Some(metadata) = existing {
            draft.as_file().set_permissions(metadata.permissions())?;
        }
        draft.as_file().sync_all()?;
        draft.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| Error::Input(format!("cannot write {}: {error}", path.display())))
}
