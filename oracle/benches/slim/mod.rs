//! An installed SLIM and its compiler, which are looked for in `$LMNTAL_HOME`, then on the `PATH`.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::{Result, mean};

fn installed(tool: &str) -> PathBuf {
    let home = std::env::var_os("LMNTAL_HOME").map(PathBuf::from);
    let places = home
        .iter()
        .flat_map(|home| ["bin", "installed/bin"].map(|bin| home.join(bin).join(tool)));
    { places }.find(|path| path.exists()).unwrap_or(tool.into())
}

/// A program compiled at `-O3`.
pub struct Compiled {
    file: PathBuf,
    has_hyperlinks: bool,
}

impl Compiled {
    /// Compiles `program` to a file beside it.
    pub fn new(program: &Path) -> Result<Compiled> {
        let mut compiler = Command::new(installed("lmntal"));
        let code = mean(compiler.args(["--slimcode", "-O3"]).arg(program), 1, false)?.output;
        let file = program.with_extension("il");
        std::fs::write(&file, &code)?;
        let has_hyperlinks = code.contains("newhlink");
        Ok(Compiled {
            file,
            has_hyperlinks,
        })
    }

    /// SLIM on this program. It is stopped after this many seconds of processor time.
    pub fn command(&self, options: &[&str], seconds: u64) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", &format!("ulimit -t {seconds} && exec \"$@\""), "sh"]);
        command.arg(installed("slim")).args(options);
        command
            .args(self.has_hyperlinks.then_some("--hl"))
            .arg(&self.file);
        command
    }
}
