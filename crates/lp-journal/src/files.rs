//! Creating files so that neither a crash nor another process leaves half of one, also on NFS.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::Path;
use std::process;
use std::time::SystemTime;

/// A word that no other process picks, on this machine or another.
pub(crate) fn unique_word() -> String {
    format!("{:016x}", RandomState::new().hash_one((process::id(), SystemTime::now())))
}

/// Gives the folder a complete file of this name, unless it has one already.
pub fn publish(folder: &Path, name: &str, text: &str) -> io::Result<()> {
    let (path, draft) = (folder.join(name), folder.join(format!(".{name}.{}", unique_word())));
    let attempt = || {
        let mut file = File::create_new(&draft)?;
        file.write_all(text.as_bytes())?;
        file.sync_all()?;
        drop(file);
        // A link never replaces a file. Renaming is for file systems that have no links.
        if fs::hard_link(&draft, &path).is_err() && !path.try_exists()? {
            fs::rename(&draft, &path)?;
        }
        Ok(())
    };
    let outcome = attempt();
    let _ = fs::remove_file(&draft);
    sync_folder(folder);
    outcome
}

/// Makes the folder's new names durable, where the system can. A name that is lost all the same
/// takes its whole file with it, so work is repeated and none is counted wrongly.
pub(crate) fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// Drops the byte-order mark that an editor may have added.
pub fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}
