//! The `xgrep` command.

fn main() {}
