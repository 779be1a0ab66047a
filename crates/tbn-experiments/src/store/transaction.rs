//! Replaces many files of a folder atomically, with a rollback journal under a file lock.
//!
//! The new files are written in full to a hidden folder. Then the old ones move to another, their
//! summaries first, and the new ones take their places, their summary last. So no summary ever
//! stands beside another result's files, and a replacement that was cut short can be undone.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

const LOCK: &str = ".tbn-lock";
const NEW: &str = ".tbn-new";
const OLD: &str = ".tbn-old";
/// Lists the new files once every old one has moved away, and is removed when they are all in
/// place.
const JOURNAL: &str = ".arriving";
/// Marks the folder of old files as needed.
const UNFINISHED: &str = ".unfinished";

/// The folders that this process holds, which it may open more than once.
static HELD: Mutex<Vec<Weak<FolderLock>>> = Mutex::new(Vec::new());

/// The right to write to a folder. The system releases it when the process ends, however it does.
#[derive(Debug)]
pub(super) struct FolderLock {
    folder: PathBuf,
    lock: Mutex<File>,
}

/// Whether `name` stays inside the folder that it is joined to.
pub(super) fn is_inside(name: &str) -> bool {
    Path::new(name).components().all(|part| matches!(part, std::path::Component::Normal(_)))
}

fn unless_missing(result: io::Result<()>) -> io::Result<()> {
    result
        .or_else(|cause| if cause.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(cause) })
}

fn write(path: &Path, content: &str) -> io::Result<File> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut file = File::create(path)?;
    file.write_all(content.as_bytes()).map(|()| file)
}

fn shift(name: &str, from: &Path, to: &Path) -> io::Result<()> {
    let destination = to.join(name);
    destination.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::rename(from.join(name), destination)
}

impl FolderLock {
    /// None if another process holds the folder.
    pub fn new(folder: &Path) -> io::Result<Option<Arc<Self>>> {
        fs::create_dir_all(folder)?;
        let (folder, mut held) =
            (folder.canonicalize()?, HELD.lock().unwrap_or_else(PoisonError::into_inner));
        held.retain(|lock| lock.strong_count() > 0);
        if let Some(lock) = held.iter().filter_map(Weak::upgrade).find(|lock| lock.folder == folder)
        {
            return Ok(Some(lock));
        }
        let lock = File::options().create(true).append(true).open(folder.join(LOCK))?;
        // Some network file systems have no locks, and results must still be saved there.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Ok(None);
        }
        let lock = Arc::new(Self { folder, lock: Mutex::new(lock) });
        lock.undo()?;
        held.push(Arc::downgrade(&lock));
        Ok(Some(lock))
    }

    /// Writes `files` where nothing is replaced yet, to show that the folder takes them.
    pub fn stage(&self, files: &[(String, String)]) -> io::Result<()> {
        let _turn = self.lock.lock().unwrap_or_else(PoisonError::into_inner);
        files.iter().try_for_each(|(name, content)| {
            write(&self.folder.join(NEW).join(name), content).map(drop)
        })
    }

    /// Replaces the `old` files, and any in the way, with the `new` ones, each in the order given.
    pub fn replace(&self, old: &[String], new: &[(&str, &str)]) -> io::Result<()> {
        let _turn = self.lock.lock().unwrap_or_else(PoisonError::into_inner);
        let result = self.swap(old, new);
        result.and(self.undo())
    }

    fn swap(&self, old: &[String], new: &[(&str, &str)]) -> io::Result<()> {
        let (staged, kept) = (self.folder.join(NEW), self.folder.join(OLD));
        for (name, content) in new {
            if self.folder.join(name).is_dir() {
                return Err(io::Error::other(format!("`{name}` is a folder")));
            }
            write(&staged.join(name), content)?.sync_data()?;
        }
        let names: Vec<&str> = new.iter().map(|file| file.0).collect();
        let leaving = old.iter().map(String::as_str).chain(names.iter().copied());
        let leaving: Vec<&str> = leaving
            .filter(|name| {
                self.folder.join(name).symlink_metadata().is_ok_and(|found| !found.is_dir())
            })
            .collect();
        write(&kept.join(UNFINISHED), &leaving.join("\n"))?;
        write(&staged.join(JOURNAL), &names.join("\n"))?;
        leaving.iter().try_for_each(|name| unless_missing(shift(name, &self.folder, &kept)))?;
        shift(JOURNAL, &staged, &kept)?;
        names.iter().try_for_each(|name| shift(name, &staged, &self.folder))?;
        fs::remove_file(kept.join(UNFINISHED))?;
        for name in &leaving {
            // Only an empty folder goes.
            name.rmatch_indices('/')
                .for_each(|(end, _)| _ = fs::remove_dir(self.folder.join(&name[..end])));
        }
        Ok(())
    }

    /// Puts back what an unfinished replacement moved, and clears the hidden folders.
    fn undo(&self) -> io::Result<()> {
        let kept = self.folder.join(OLD);

        if let Ok(left) = fs::read_to_string(kept.join(UNFINISHED)) {
            for name in fs::read_to_string(kept.join(JOURNAL))
                .unwrap_or_default()
                .lines()
                .rev()
                .filter(|name| is_inside(name))
            {
                unless_missing(fs::remove_file(self.folder.join(name)))?;
            }
            unless_missing(fs::remove_file(kept.join(JOURNAL)))?;
            // A name may stand twice, and its first place keeps the summaries last.
            let names: Vec<&str> = left.lines().filter(|name| is_inside(name)).collect();
            let firsts = (0..names.len()).rev().filter(|&at| !names[..at].contains(&names[at]));
            firsts
                .map(|at| names[at])
                .try_for_each(|name| unless_missing(shift(name, &kept, &self.folder)))?;
        }
        [OLD, NEW]
            .into_iter()
            .try_for_each(|hidden| unless_missing(fs::remove_dir_all(self.folder.join(hidden))))
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        // What cannot be cleared now is cleared by the next writer.
        _ = fs::remove_dir_all(self.folder.join(NEW));
    }
}
