//! The settings of a search.

use std::sync::Arc;

use crate::{Encoding, Inquiry, Preprocessor, Scope};

/// How inputs are read and which of their lines are reported.
#[derive(Clone, Debug)]
pub struct Config {
    /// The byte that ends a line.
    pub terminator: u8,
    /// Select the lines that the pattern does not.
    pub invert: bool,
    /// What the top-level operators speak of. Only a line goes with `multiline` or `stop_on_nonmatch`.
    pub scope: Scope,
    /// The output is made of matches, so a wider scope leaves out the lines that have none.
    pub matches_only: bool,
    /// Take each input whole, so that a match may cross lines.
    pub multiline: bool,
    /// The lines reported around a selected one.
    pub context: Context,
    /// Leave an input after this many selected lines.
    pub max_count: Option<u64>,
    /// Leave an input at the first line that is not selected after one that is.
    pub stop_on_nonmatch: bool,
    /// End the whole search at the first input that succeeds.
    pub stop_at_success: bool,
    /// What a NUL byte means in an input that the user named.
    pub binary_named: Binary,
    /// What a NUL byte means in a file that the walk found.
    pub binary_found: Binary,
    /// How bytes become UTF-8.
    pub encoding: Encoding,
    /// Read compressed inputs.
    pub decompress: bool,
    /// A command whose output is searched in place of each file.
    pub preprocessor: Option<Preprocessor>,
    /// Looks out for reasons why nothing is found.
    pub inquiry: Option<Arc<Inquiry>>,
    /// The number of threads.
    pub threads: usize,
    /// When output is written.
    pub flush: Flush,
    /// The sizes that work is cut into.
    pub sizes: Sizes,
}

impl Default for Config {
    fn default() -> Config {
        Config {
            terminator: b'\n',
            invert: false,
            scope: Scope::Line,
            matches_only: false,
            multiline: false,
            context: Context::NONE,
            max_count: None,
            stop_on_nonmatch: false,
            stop_at_success: false,
            binary_named: Binary::Split,
            binary_found: Binary::Skip,
            encoding: Encoding::Detect,
            decompress: false,
            preprocessor: None,
            inquiry: None,
            threads: 1,
            flush: Flush::WhenIdle,
            sizes: Sizes::default(),
        }
    }
}

/// The lines reported around a selected one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    /// A fixed number on each side.
    Around {
        /// Lines before.
        before: usize,
        /// Lines after.
        after: usize,
    },
    /// Every line of the input.
    All,
}

impl Context {
    /// Only the selected lines.
    pub const NONE: Context = Context::Around { before: 0, after: 0 };

    pub(crate) fn sides(self) -> (usize, usize) {
        match self {
            Context::Around { before, after } => (before, after),
            Context::All => (0, 0),
        }
    }
}

/// What a NUL byte means. One in the head of an input makes all of it binary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    /// Nothing: it is text.
    Text,
    /// The input ends before the line that holds it.
    Skip,
    /// It ends a line, and the input is binary from there on.
    Split,
    /// The input is binary from the first reported line that holds one.
    WhenReported,
}

/// When output is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flush {
    /// As soon as it is known.
    Eagerly,
    /// In batches, and before any read that may have to wait.
    WhenIdle,
    /// Only in full batches.
    WhenFull,
}

/// The sizes, in bytes, that work is cut into. Only `head` can change the output.
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    /// The start of an input, on which its encoding and whether it is binary are judged.
    pub head: usize,
    /// A block.
    pub block: usize,
    /// The least input that threads share when there is no other to search.
    pub shared_alone: u64,
    /// The least input that threads share when they may have others to search.
    pub shared_among_many: u64,
    /// The output that a thread holds before it waits for its turn to write.
    pub held_output: usize,
}

impl Default for Sizes {
    fn default() -> Sizes {
        Sizes {
            head: 64 << 10,
            // Stays in a core's second-level cache from the read to the last pass over it.
            block: 256 << 10,
            // Below this, starting a thread and warming its DFA costs more than it saves.
            shared_alone: 1 << 20,
            shared_among_many: 32 << 20,
            held_output: 512 << 10,
        }
    }
}
