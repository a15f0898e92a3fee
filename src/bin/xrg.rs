//! The `xrg` command: xgrep with ripgrep's reading of patterns and files.

fn main() -> std::process::ExitCode {
    xgrep::xrg()
}
