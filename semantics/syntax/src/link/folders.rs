//! Looks for a module in the folders that `-I` names.

use std::fs;
use std::path::{Path, PathBuf};

use lmno_kernel::name::Symbol;

use crate::lmntal::library::{Member, members};
use crate::source::{Diagnostic, Diagnostics, MAX_BYTES, Source};

/// The first `.lmn` file that defines `module`, and its rules. In each folder, the file of that name is tried first.
pub fn find(
    module: Symbol,
    folders: &[PathBuf],
) -> Result<Option<(Source, Vec<Member>)>, Diagnostics> {
    for folder in folders {
        let entries = fs::read_dir(folder).map_err(|error| unreadable(folder, error))?;
        let mut files: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
        files.retain(|file| {
            file.extension()
                .is_some_and(|own| own.eq_ignore_ascii_case("lmn"))
                && file.is_file()
        });
        let is_namesake = |file: &Path| file.file_stem().is_some_and(|stem| *stem == *module);
        files.sort_by_cached_key(|file| (!is_namesake(file), file.clone()));
        for file in files {
            let source = match read(&file) {
                Ok(source) if source.text().contains(&*module) => source,
                Err(error) if is_namesake(&file) => return Err(error),
                _ => continue,
            };
            let is_meant =
                is_namesake(&file) || source.text().contains(&format!("module({module})"));
            match members(&source, module) {
                Ok(members) => return Ok(Some((source, members))),
                Err(Some(errors)) if is_meant => return Err(errors),
                Err(_) => {}
            }
        }
    }
    Ok(None)
}

/// What to say if the folders hold `module` only as the compiler left it, as an installation of SLIM does.
pub fn compiled(module: Symbol, folders: &[PathBuf]) -> Option<String> {
    let mut files = folders
        .iter()
        .map(|folder| folder.join(format!("{module}.il")));
    let file = files.find(|file| file.is_file())?;
    Some(format!(
        "{} is compiled, and lmno reads only source text",
        file.display()
    ))
}

fn read(file: &Path) -> Result<Source, Diagnostics> {
    // UTF-16 takes two bytes for a character.
    let bytes =
        fs::metadata(file).and_then(|about| match about.len() <= 2 * MAX_BYTES as u64 + 2 {
            true => fs::read(file),
            false => Err(std::io::ErrorKind::FileTooLarge.into()),
        });
    let bytes = bytes.map_err(|error| unreadable(file, error))?;
    Source::decode(file.display().to_string(), &bytes, None)
}

fn unreadable(path: &Path, error: std::io::Error) -> Diagnostics {
    let error = Diagnostic::error(format!("cannot read {}: {error}", path.display()));
    Diagnostics::one(&Source::new("", ""), error)
}
