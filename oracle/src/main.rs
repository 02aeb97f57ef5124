//! The `lmno` command.

fn main() -> std::process::ExitCode {
    lmno::main()
}
