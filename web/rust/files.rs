//! The in-memory file system.

use std::collections::HashMap;
use std::io::{Error, ErrorKind, Result};

const CAPACITY_MB: usize = 256;
/// Charged besides the name and contents, so that empty files cannot fill the memory either.
const BYTES_PER_FILE: usize = 256;

#[derive(Default)]
pub struct Files {
    contents: HashMap<String, Vec<u8>>,
    used: usize,
}

impl Files {
    pub fn paths(&self) -> Vec<String> {
        self.contents.keys().cloned().collect()
    }

    pub fn read(&self, path: &str) -> Result<Vec<u8>> {
        let contents = self.contents.get(&normalise(path));
        contents.cloned().ok_or_else(|| Error::new(ErrorKind::NotFound, "there is no such file"))
    }

    /// A write that does not fit leaves the file as it was.
    pub fn write(&mut self, path: &str, bytes: &[u8], append: bool) -> Result<()> {
        let name = normalise(path);
        if name.is_empty() {
            return Err(Error::new(ErrorKind::NotFound, "the path names no file"));
        }
        let used_by_rest = match self.contents.get(&name) {
            None => self.used + name.len() + BYTES_PER_FILE,
            Some(_) if append => self.used,
            Some(replaced) => self.used - replaced.len(),
        };
        let used = used_by_rest.saturating_add(bytes.len());
        if used > CAPACITY_MB << 20 {
            let message = format!("the in-memory files are limited to {CAPACITY_MB} MB in all");
            return Err(Error::new(ErrorKind::StorageFull, message));
        }
        self.used = used;
        if append {
            self.contents.entry(name).or_default().extend_from_slice(bytes);
        } else {
            self.contents.insert(name, bytes.to_vec());
        }
        Ok(())
    }
}

/// The working directory is the root, and directories need not be created.
fn normalise(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}
