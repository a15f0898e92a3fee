//! The settings of a search.

mod code;
mod demand;
mod index;
mod inquiry;
mod observer;
mod searcher;
mod time;

use std::path::PathBuf;
use std::sync::Arc;

use ignore::overrides::Override;
use xgrep_engine::lines::Program;

pub use code::{ByCode, FunctionContext, Languages, Parser};
pub(crate) use demand::Needs;
pub use demand::{Demand, Detail, MatchUse};
pub use index::{
    EntryKind, Index, IndexStore, IndexedDirectory, IndexedEntry, Interest, Properties, Sought,
};
pub use inquiry::{Inquiry, Obstacle};
pub use observer::{Head, Observer, Position, Unopened};
pub use searcher::{Conventions, MemoryMaps, Searcher};
pub use time::{ByTime, Clock, LastChange, LineTime, Rest, Time, TimeSample, TimesSeen, Timing};

/// How inputs are read and which of their lines are reported.
#[derive(Clone, Debug)]
pub struct Config {
    /// The byte that ends a line.
    pub terminator: u8,
    /// Select the lines that the pattern does not.
    pub invert: bool,
    /// What the top-level operators apply to. Only a line goes with `multiline` or `stop_on_nonmatch`.
    pub scope: Scope,
    /// The output is made of matches, so a wider scope leaves out the lines that have none.
    pub matches_only: bool,
    /// A match may cross lines.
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

/// What the top-level operators of a pattern apply to.
#[derive(Clone, Debug, Default)]
pub enum Scope {
    /// A line.
    #[default]
    Line,
    /// A run of lines that are not blank.
    Paragraph,
    /// A line that this program selects, and the lines up to the next.
    Record(Program),
    /// An input.
    File,
    /// The lines within this many of a line that has a positive term.
    Near(u64),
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

/// What a NUL byte means.
///
/// As in ripgrep, [`Binary::Skip`] and [`Binary::Split`] judge an input in windows of whole lines,
/// each at most as long as [`Sizes::head`] unless a line is longer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    /// Nothing: it is text.
    Text,
    /// The input ends before the window that holds it.
    Skip,
    /// It ends a line, and the input is binary from its window on.
    Split,
    /// One in the head makes all of the input binary, and a later one the rest from the first
    /// reported line that holds it.
    WhenReported,
}

/// How bytes become UTF-8.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    /// By a byte-order mark, or as UTF-16 where the input plainly is. Otherwise unchanged.
    #[default]
    Detect,
    /// Unchanged, with any mark.
    Raw,
    /// By a byte-order mark, or else from this encoding.
    Named(&'static encoding_rs::Encoding),
}

impl Encoding {
    /// Reads `auto`, `none` or a label of the WHATWG Encoding Standard.
    pub fn from_label(label: &str) -> Option<Encoding> {
        match label {
            "auto" => Some(Encoding::Detect),
            "none" => Some(Encoding::Raw),
            _ => encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
                .map(Encoding::Named),
        }
    }
}

/// A command that is started, without a shell, with a file's path as its one argument.
#[derive(Clone, Debug)]
pub struct Preprocessor {
    /// The program.
    pub command: PathBuf,
    /// The files that it is for. Without globs, it is for all.
    pub globs: Override,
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
    /// A block, which a thread reads and searches at once.
    pub block: usize,
    /// The least input that threads share when there is no other to search.
    pub shared_alone: u64,
    /// The least file that threads share before they take other inputs.
    pub shared_among_many: u64,
    /// The output that a thread collects before it passes it on. Sixteen times as much may wait
    /// for its turn to be written.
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
