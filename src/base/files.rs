//! Reading and writing whole files.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use super::error::{Error, Result};
use super::limits::FILE_BYTES;
use super::source::Source;

/// Reads a text file, however it was saved.
pub(crate) fn read_text(path: &Path) -> Result<Source> {
    Source::decode(path.display().to_string(), &read_bytes(path)?)
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(|cause| Error::io("read", path, &cause))?;
    read_bounded(file, path)
}

/// Reads to the end, unless that is past the limit on files. `name` is for messages.
pub(crate) fn read_bounded(input: impl Read, name: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input
        .take(FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|cause| Error::io("read", name, &cause))?;
    if bytes.len() as u64 > FILE_BYTES {
        let (name, mebibytes) = (name.display(), FILE_BYTES >> 20);
        return Err(Error::new(format!(
            "{name} is over the limit of {mebibytes} MiB for one file"
        ))
        .hint("split it into several files"));
    }
    Ok(bytes)
}

/// Replaces `path` in one step, so that a failure leaves the old file whole. Creates missing
/// folders.
pub(crate) fn write_atomically(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    replace(path, contents.as_ref()).map_err(|cause| Error::io("write", path, &cause))
}

/// The file that `path` leads to, which need not exist yet.
pub(crate) fn link_target(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS);
    chain.last().unwrap_or_default()
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    // Renaming over a link, a device or a pipe would destroy it.
    let (existing, target) = (fs::metadata(path).ok(), link_target(path));
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) || target.is_symlink() {
        return fs::write(path, contents);
    }
    let folder =
        target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut draft = tempfile::Builder::new()
        .permissions(fs::Permissions::from_mode(0o666))
        .tempfile_in(folder)?;
    draft.write_all(contents)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
        draft.as_file().sync_all()?;
    }
    draft.persist(&target)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writing_follows_a_link_and_leaves_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let (target, link) = (folder.path().join("new/target"), folder.path().join("link"));
        write_atomically(&target, "old").unwrap();
        std::os::unix::fs::symlink(&target, &link).unwrap();
        write_atomically(&link, "new").unwrap();
        assert_eq!(fs::read_to_string(&target).unwrap(), "new");
        assert_eq!(fs::read_dir(target.parent().unwrap()).unwrap().count(), 1);
    }

    #[test]
    fn an_endless_input_is_refused() {
        let error = read_bounded(io::repeat(b' '), Path::new("endless")).unwrap_err();
        assert!(error.message().contains("over the limit"));
    }
}
