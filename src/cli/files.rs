//! Reading programs, and writing files whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::args::{Inline, Input};
use crate::source::limits::MAX_SOURCE_BYTES;
use crate::source::{Error, ErrorKind, Result, Source};
use crate::{Language, Program};

/// Where the text of a program is.
pub enum Origin<'o> {
    Path(PathBuf),
    Text(&'o str),
}

/// The system's words, without its number.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}

fn cannot(action: &str, path: &Path, why: &str) -> Error {
    Error::new(ErrorKind::Io, format!("cannot {action} `{}`: {why}", path.display()))
}

impl Origin<'_> {
    pub fn name(&self) -> String {
        match self {
            Origin::Path(path) if path == Path::new("-") => "<stdin>".to_owned(),
            Origin::Path(path) => path.display().to_string(),
            Origin::Text(_) => "<text>".to_owned(),
        }
    }

    pub fn source(&self) -> Result<Source> {
        let path = match self {
            Origin::Text(text) => return Ok(Source::new(&self.name(), text)),
            Origin::Path(path) => path,
        };
        if path.is_dir() {
            return Err(cannot("read", path, "it is a folder")
                .help("name a file in it; only `diff` searches folders"));
        }
        // One byte more than the limit is enough to tell that it is passed.
        let (mut bytes, most) = (Vec::new(), MAX_SOURCE_BYTES as u64 + 1);
        let read = match path.to_str() {
            Some("-") => io::stdin().take(most).read_to_end(&mut bytes),
            _ => File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
        };
        read.map_err(|error| {
            let is_program = path.to_string_lossy().contains(":=");
            cannot("read", path, &cause(&error)).maybe_help(
                is_program.then(|| "to give the text of a program, put `-e` before it".to_owned()),
            )
        })?;
        Source::decode(&self.name(), &bytes)
    }

    pub fn language(&self) -> Option<Language> {
        if let Origin::Path(path) = self { Language::of_path(path) } else { None }
    }

    pub fn program(&self, language: Option<Language>) -> Result<Program> {
        Program::parse(&self.source()?, language.or(self.language()).unwrap_or_default())
    }
}

impl Inline {
    /// The paths, and then any text.
    pub fn after(&self, paths: impl IntoIterator<Item = PathBuf>) -> Vec<Origin<'_>> {
        paths.into_iter().map(Origin::Path).chain(self.text.as_deref().map(Origin::Text)).collect()
    }
}

impl Input {
    pub fn read(&self) -> Result<Program> {
        self.inline.after(self.program.clone())[0].program(self.inline.lang)
    }

    /// Writes what was made from the program, but never over the program itself.
    pub fn write_result(&self, path: &Path, contents: &str) -> Result<()> {
        let program = self.program.as_ref().and_then(|program| program.canonicalize().ok());
        if program.is_some() && program == path.canonicalize().ok() {
            return Err(cannot("write", path, "it is the program itself"));
        }
        write(path, contents)
    }
}

/// The L_While files in a folder and below it, in order, and what could not be searched.
pub fn search(folder: &Path) -> Vec<Result<PathBuf>> {
    let found =
        walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().filter_map(|entry| match entry {
            // macOS leaves a `._name` beside each file on a shared disk.
            Ok(entry) if entry.file_name().as_encoded_bytes().starts_with(b"._") => None,
            Ok(entry) => (!entry.path().is_dir() && Language::of_path(entry.path()) == Some(Language::While))
                .then(|| Ok(entry.into_path())),
            Err(error) => Some(Err(cannot("search", folder, &error.to_string()))),
        });
    let found: Vec<Result<PathBuf>> = found.collect();
    if found.is_empty() { vec![Err(cannot("compare", folder, "it holds no `.while` file"))] } else { found }
}

pub fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| cannot("make the folder", path, &cause(&error)))
}

/// Writes beside the file and then renames, so that a failure leaves the old file as it was.
pub fn write(path: &Path, contents: &str) -> Result<()> {
    let attempt = || -> io::Result<()> {
        let existing = fs::metadata(path).ok();
        if path == Path::new("-") {
            return io::stdout().write_all(contents.as_bytes());
        }
        // A device or a pipe is written to, and not replaced.
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return fs::write(path, contents);
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let folder =
            target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut file = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
        file.write_all(contents.as_bytes())?;
        existing.map_or(Ok(()), |existing| file.as_file().set_permissions(existing.permissions()))?;
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(|error| error.error)
    };
    attempt().map_err(|error| cannot("write", path, &cause(&error)))
}
