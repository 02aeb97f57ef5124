//! Where SLIM is, and the sets of flags that it runs under.

use std::path::PathBuf;

use lmno_space::Error;

use crate::engines::locate;

/// The starts of the flags that would change or hide the output that is read.
const OUTPUT_FLAGS: [&str; 12] = [
    "--nd",
    "--dump",
    "--no-dump",
    "--hide",
    "--limited-step",
    "--show-chr",
    "--show-hl",
    "--show-last",
    "--translate",
    "--interactive",
    "-t",
    "-d",
];

/// The compiler's own default, and what LaViT passes.
const USUAL_COMPILER_FLAGS: [&str; 2] = ["-O0", "-O3"];

/// The ways in which SLIM can run a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Mode {
    /// The state space, under `--nd`
    Nd,
    /// A single run
    Run,
    /// Both
    #[default]
    Both,
}

/// Where SLIM is and how to run it.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "SLIM")]
pub(in crate::engines) struct SlimOptions {
    /// The LMNtal compiler [default: $LMNTAL_HOME/bin/lmntal, or lmntal on PATH]
    #[arg(long, value_name = "PATH")]
    compiler: Option<PathBuf>,
    /// SLIM [default: slim under $LMNTAL_HOME, or on PATH]
    #[arg(long, value_name = "PATH")]
    slim: Option<PathBuf>,
    /// A set of flags for the compiler, such as '-O3 --use-swaplink'; may be repeated [default: -O0, and -O3]
    #[arg(long, value_name = "FLAGS", allow_hyphen_values = true)]
    compiler_flags: Vec<String>,
    /// A set of flags for SLIM, such as --delta-mem, or '' for none; may be repeated
    #[arg(long, value_name = "FLAGS", allow_hyphen_values = true)]
    slim_flags: Vec<String>,
    /// How SLIM runs each program [default: both]
    #[arg(long, value_name = "MODE")]
    pub(super) slim_mode: Option<Mode>,
}

/// A set of flags for the compiler, with one for SLIM.
pub(super) struct Setting {
    /// Empty if it is the only one.
    pub name: String,
    /// The position of the compiler's set.
    pub compiler: usize,
    pub flags: Vec<String>,
}

/// The words of each value of an option, split as a shell splits them.
fn sets(option: &str, values: &[String], usual: &[&str]) -> Result<Vec<Vec<String>>, Error> {
    let usual = usual.iter().copied().filter(|_| values.is_empty());
    let mut sets = Vec::new();
    for value in values.iter().map(String::as_str).chain(usual) {
        let set = shell_words::split(value);
        let set = set.map_err(|error| Error::Input(format!("{option}: {error}")))?;
        sets.extend((!sets.contains(&set)).then_some(set));
    }
    Ok(sets)
}

impl SlimOptions {
    /// The options that were given, for a command line.
    pub fn arguments(&self) -> Vec<String> {
        let path =
            |path: &Option<PathBuf>| path.iter().map(|own| own.display().to_string()).collect();
        let mode = self
            .slim_mode
            .map(|mode| format!("{mode:?}").to_lowercase());
        let given: [(&str, Vec<String>); 5] = [
            ("--compiler", path(&self.compiler)),
            ("--slim", path(&self.slim)),
            ("--compiler-flags", self.compiler_flags.clone()),
            ("--slim-flags", self.slim_flags.clone()),
            ("--slim-mode", Vec::from_iter(mode)),
        ];
        let words = |(flag, values): (&'static str, Vec<String>)| {
            values.into_iter().flat_map(move |own| [flag.into(), own])
        };
        given.into_iter().flat_map(words).collect()
    }

    /// The compiler and SLIM.
    pub(super) fn programs(&self) -> Result<(PathBuf, PathBuf), Error> {
        let home = std::env::var_os("LMNTAL_HOME").map(PathBuf::from);
        let find = |name, who, given: &Option<PathBuf>, option, folders: &[&str]| {
            let under_home = folders
                .iter()
                .filter_map(|own| Some(home.as_ref()?.join(own)));
            locate(name, given.as_deref(), &Vec::from_iter(under_home)).map_err(|why| {
                Error::Input(format!(
                    "{who} is not installed: {why}; set LMNTAL_HOME, put it on PATH, or give {option}"
                ))
            })
        };
        Ok((
            find(
                "lmntal",
                "the LMNtal compiler",
                &self.compiler,
                "--compiler",
                &["bin"],
            )?,
            find(
                "slim",
                "SLIM",
                &self.slim,
                "--slim",
                &["installed/bin", "bin"],
            )?,
        ))
    }

    /// The compiler's sets of flags, and the settings: each set of one program with the first of the other.
    pub(super) fn settings(&self) -> Result<(Vec<Vec<String>>, Vec<Setting>), Error> {
        let compiler = sets(
            "--compiler-flags",
            &self.compiler_flags,
            &USUAL_COMPILER_FLAGS,
        )?;
        let slim = sets("--slim-flags", &self.slim_flags, &[""])?;
        let hides = |flag: &&String| OUTPUT_FLAGS.iter().any(|start| flag.starts_with(start));
        if let Some(flag) = slim.iter().flatten().find(hides) {
            return Err(Error::Input(format!(
                "--slim-flags: `{flag}` changes the output that lmno reads; --slim-mode chooses between --nd and a single run"
            )));
        }
        let pairs = (0..compiler.len()).map(|at| (at, 0));
        let settings = pairs
            .chain((1..slim.len()).map(|at| (0, at)))
            .map(|(at, own)| {
                let name = match [&compiler[at][..], &slim[own]].concat().join(" ") {
                    _ if compiler.len() + slim.len() == 2 => String::new(),
                    flags if flags.is_empty() => "no flags".into(),
                    flags => flags,
                };
                Setting {
                    name,
                    compiler: at,
                    flags: slim[own].clone(),
                }
            });
        let settings = settings.collect();
        Ok((compiler, settings))
    }
}
