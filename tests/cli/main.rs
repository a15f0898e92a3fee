//! The `xgrep` command as a user meets it.

mod examples;
mod harness;
