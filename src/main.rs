//! The `xgrep` command.

fn main() -> std::process::ExitCode {
    xgrep::xgrep()
}
