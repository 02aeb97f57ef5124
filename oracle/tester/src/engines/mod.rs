//! The engines that lmno can drive.

mod child;
mod command;
pub(super) mod fast;
mod slim;
mod vertex;

use std::fmt;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use lmno_space::{Calculus, Error};
use tempfile::NamedTempFile;

use self::slim::SlimOptions;
use crate::engine::{Engine, Reply};

/// The value of `--engine`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EngineName {
    Fast,
    Slim,
    Vertex,
    Command(String),
}

impl FromStr for EngineName {
    type Err = String;

    fn from_str(name: &str) -> Result<EngineName, String> {
        match (name, name.strip_prefix("cmd:")) {
            ("fast", _) => Ok(EngineName::Fast),
            ("slim", _) => Ok(EngineName::Slim),
            ("vertex", _) => Ok(EngineName::Vertex),
            (_, Some(command)) if !command.trim().is_empty() => {
                Ok(EngineName::Command(command.into()))
            }
            _ => Err("expected fast, slim, vertex or cmd:COMMAND".into()),
        }
    }
}

impl fmt::Display for EngineName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            EngineName::Fast => f.write_str("fast"),
            EngineName::Slim => f.write_str("slim"),
            EngineName::Vertex => f.write_str("vertex"),
            EngineName::Command(command) => write!(f, "cmd:{command}"),
        }
    }
}

/// The options of the engines that run outside lmno.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct EngineOptions {
    /// How many copies of a cmd: engine run at once [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    engine_copies: Option<u16>,
    #[command(flatten)]
    slim: SlimOptions,
    /// The vertex interpreter [default: dhli on PATH]
    #[arg(long, value_name = "FILE")]
    dhli: Option<PathBuf>,
}

impl EngineName {
    /// The calculus of the programs that are made for it, if that is not the usual one.
    pub fn calculus(&self) -> Option<Calculus> {
        (*self == EngineName::Vertex).then_some(vertex::CALCULUS)
    }

    /// The engine, if it is installed.
    pub fn open(&self, options: &EngineOptions) -> Result<Box<dyn Engine>, Error> {
        Ok(match self {
            EngineName::Fast => Box::new(fast::Fast::default()),
            EngineName::Slim => Box::new(slim::Slim::open(&options.slim)?),
            EngineName::Vertex => Box::new(vertex::Vertex::open(options.dhli.as_deref())?),
            EngineName::Command(command) => Box::new(command::Protocol::new(
                command,
                options.engine_copies.unwrap_or(1).into(),
            )),
        })
    }

    /// The words of a command line that select this engine, with the options that bear on its answers.
    pub fn arguments(&self, options: &EngineOptions) -> Vec<String> {
        let mut words = vec!["--engine".into(), self.to_string()];
        if *self == EngineName::Slim {
            words.extend(options.slim.arguments());
        }
        if let (EngineName::Vertex, Some(dhli)) = (self, &options.dhli) {
            words.extend(["--dhli".into(), dhli.display().to_string()]);
        }
        words
    }
}

/// Gives `bytes` to every reader of an engine's output, and says how many found states in them.
/// This is for fuzzing, and not part of the library's API.
#[cfg(any(test, feature = "fuzzing"))]
pub fn read_engine_output(bytes: &[u8]) -> usize {
    let replies = slim::read_every_way(bytes)
        .into_iter()
        .chain(vertex::read_every_way(bytes))
        .chain([command::read_reply(bytes, 1)]);
    replies
        .filter(|reply| matches!(reply, Reply::Space(_) | Reply::Final(_)))
        .count()
}

/// The program `given`, or else the file `name` in one of `folders` or on `PATH`.
fn locate(name: &str, given: Option<&Path>, folders: &[PathBuf]) -> Result<PathBuf, String> {
    let name = given.unwrap_or(name.as_ref());
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders = match given {
        Some(_) => &[PathBuf::from(".")],
        None => folders,
    };
    let extensions = match cfg!(windows) {
        true => std::env::var("PATHEXT").unwrap_or_else(|_| ".EXE;.BAT;.CMD".into()),
        false => String::new(),
    };
    let folders = folders.iter().cloned().chain(std::env::split_paths(&path));
    find(name, folders, &extensions).ok_or_else(|| format!("`{}` was not found", name.display()))
}

/// The name itself comes after the `extensions`: beside `lmntal.bat` lies `lmntal`, which Windows cannot run.
fn find(name: &Path, folders: impl Iterator<Item = PathBuf>, extensions: &str) -> Option<PathBuf> {
    let extensions = extensions.split(';').filter(|own| !own.is_empty());
    let mut places = folders.flat_map(|folder| {
        (extensions.clone().chain([""])).map(move |extension| {
            let mut place = folder.join(name).into_os_string();
            place.push(extension.to_lowercase());
            PathBuf::from(place)
        })
    });
    places.find(|place| place.is_file())
}

/// The program that an engine gets first. If even that fails, the fault is in the set-up, and no finding.
const TRIVIAL: &str = "a. a :- b.";

/// The error, if this reply of `who` to [`TRIVIAL`] shows that it cannot be tested.
fn check_setup(who: &str, reply: &Reply) -> Result<(), Error> {
    let why = match reply {
        Reply::Crash(trouble) | Reply::IllFormed(trouble) => {
            let lines = trouble.detail.lines().collect::<Vec<_>>();
            let shown = match lines.len() {
                ..=8 => lines,
                count => [&lines[..4], &["…"], &lines[count - 3..]].concat(),
            };
            [&[&*trouble.sign], &shown[..]].concat().join("\n  ")
        }
        Reply::Timeout => "no answer came within the time limit".into(),
        _ => return Ok(()),
    };
    Err(Error::Input(format!(
        "{who} cannot run even the program `{TRIVIAL}`: {why}"
    )))
}

/// A temporary file with these contents.
fn scratch(suffix: &str, contents: &[u8]) -> Result<NamedTempFile, Error> {
    let file = tempfile::Builder::new()
        .prefix("lmno-")
        .suffix(suffix)
        .tempfile();
    file.and_then(|mut file| file.write_all(contents).map(|()| file))
        .map_err(|error| Error::Input(format!("cannot write a temporary file: {error}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_with_an_extension_of_windows_comes_before_the_script_beside_it() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["lmntal", "lmntal.bat", "slim.exe"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let found = |name: &str, extensions| {
            let found = find(
                name.as_ref(),
                [folder.path().into()].into_iter(),
                extensions,
            );
            found.map(|path| path.file_name().unwrap().display().to_string())
        };
        assert_eq!(found("lmntal", ".EXE;.BAT").unwrap(), "lmntal.bat");
        assert_eq!(found("slim.exe", ".EXE;.BAT"), found("slim", ".EXE;.BAT"));
        assert_eq!(found("lmntal", "").unwrap(), "lmntal");
        assert_eq!(found("slim", ""), None);
    }
}
