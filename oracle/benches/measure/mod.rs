//! Runs a command as a child process, and measures it.

use std::borrow::BorrowMut;
use std::error::Error;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// What one run of a command printed and used.
pub struct Measured {
    pub output: String,
    pub seconds: f64,
    /// Its peak resident memory.
    pub megabytes: f64,
}

/// Runs `command` once, and times it by the wall clock or by processor time.
fn once(command: &mut Command, processor_time: bool) -> Result<Measured> {
    command.stdout(Stdio::piped()).stderr(Stdio::null());
    let start = Instant::now();
    let child = command.spawn();
    let mut child = child.map_err(|why| format!("cannot start {command:?}: {why}"))?;
    let output = std::io::read_to_string(child.stdout.take().ok_or("no output")?)?;
    let ended = child.wait4()?;
    let time = match processor_time {
        true => ended.rusage.utime + ended.rusage.stime,
        false => start.elapsed(),
    };
    if !ended.status.success() {
        return Err(format!("{command:?} ended with {}", ended.status).into());
    }
    Ok(Measured {
        output,
        seconds: time.as_secs_f64(),
        megabytes: ended.rusage.maxrss as f64 / 1e6,
    })
}

/// The mean time and the highest peak of `runs` runs of each command.
/// They take turns, so that a change in the machine's speed meets all alike.
pub fn means(
    commands: &mut [impl BorrowMut<Command>],
    runs: usize,
    processor_time: bool,
) -> Result<Vec<Measured>> {
    let mut means: Vec<Measured> = Vec::new();
    for round in 1..=runs.max(1) {
        for (at, command) in commands.iter_mut().enumerate() {
            let run = once(command.borrow_mut(), processor_time)?;
            match means.get_mut(at) {
                Some(mean) => {
                    mean.seconds += (run.seconds - mean.seconds) / round as f64;
                    mean.megabytes = mean.megabytes.max(run.megabytes);
                }
                None => means.push(run),
            }
        }
    }
    Ok(means)
}

/// The same for one command.
pub fn mean(command: &mut Command, runs: usize, processor_time: bool) -> Result<Measured> {
    Ok(means(&mut [command], runs, processor_time)?.remove(0))
}

/// The `lmno` that Cargo has built, or the one that `$LMNO` names.
pub fn lmno() -> Command {
    Command::new(std::env::var_os("LMNO").unwrap_or(env!("CARGO_BIN_EXE_lmno").into()))
}

/// `lmno states` on `program`, with room for any benchmark's states.
pub fn lmno_states(program: &Path) -> Command {
    let mut command = lmno();
    command.arg("states").arg(program);
    command.args(["--format", "json", "--max-states", "100000000"]);
    command
}

/// A count in the JSON that `lmno` has printed.
pub fn count(run: &Measured, key: &str) -> Result<u64> {
    let document: serde_json::Value = serde_json::from_str(&run.output)?;
    Ok(document[key].as_u64().ok_or("no count in the output")?)
}
