//! From paths to selected lines: walking, reading, decoding, blocks and threads.
//!
//! [`search`] takes [`Inputs`] and hands the lines to print to a [`Sink`], which formats them.
//! [`Searcher`] does the same with further options. The search is one pipeline, and each of its
//! modules imports only from those above it here:
//!
//! | module | its job | main type |
//! |---|---|---|
//! | `system` | all that differs between operating systems | |
//! | `config` | the settings | [`Searcher`] |
//! | `walk` | paths and directories → inputs, in order | `Input` |
//! | `input` | open, preprocess, decompress, decode, cut into blocks, follow their times | `BlockSource` |
//! | `select` | a block → its selected lines | `Selector` |
//! | `track` | all that depends on earlier blocks: numbers, context, limits, counts | `Tracker` |
//! | `sink` | the lines to report → bytes | [`Sink`] |
//! | `output` | bytes out in order or merged by time, with a bound on all that waits | `OrderedWriter` |
//! | `schedule` | threads over inputs and over blocks, and the driver of the stages | |
//!
//! The output is the same for any block size and any number of threads.

mod config;
mod input;
mod output;
mod schedule;
mod select;
mod sink;
mod system;
mod track;
mod walk;

pub use config::{
    Binary, Config, Context, Conventions, Demand, Detail, Encoding, Flush, Head, Inquiry,
    MemoryMaps, Observer, Obstacle, Position, Preprocessor, Scope, Searcher, Sizes,
};
pub use input::read_text;
pub use schedule::{Summary, list, search};
pub use select::touching;
pub use sink::{Line, Out, Sink};
pub use system::stdin_has_data;
pub use track::Outcome;
pub use walk::{Filters, Inputs, Problem, STDIN_NAME, Sort, SortKey};

// What is hidden is shared with xgrep's own crates, and is no promise to others.
#[doc(hidden)]
pub use {
    config::{ByCode, FunctionContext, Languages, Parser},
    config::{ByTime, Clock, LastChange, LineTime, Rest, Time, TimeSample, TimesSeen, Timing},
    config::{
        EntryKind, Index, IndexStore, IndexedDirectory, IndexedEntry, Interest, Properties, Sought,
    },
    config::{MatchUse, Unopened},
    input::{archive::holds_archive, encoding_of, is_odd_control, starts_as_binary, strip_ansi},
    sink::{BlockFacts, BlockLines},
    walk::IgnoreRules,
};
