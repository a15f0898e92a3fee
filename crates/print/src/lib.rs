//! From selected lines to output: text, JSON, counts and names.
//!
//! [`Text`], [`Json`] and [`Tally`] are the sinks of [`xgrep_searcher::search`]. They write into
//! the search's buffers, with no allocation for a line or a match, in ripgrep's formats. [`Top`]
//! counts matches in place of printing them, and [`Which`] tells the patterns of a search apart.

#![forbid(unsafe_code)]

mod block;
mod colors;
mod edits;
mod excerpt;
mod fields;
mod hyperlink;
mod json;
mod matches;
mod name;
mod options;
mod paint;
mod per;
mod rows;
mod stats;
mod tally;
mod text;
mod top;
mod total_limit;
mod which;

#[doc(hidden)]
pub use block::{BlockState, PutLine};
pub use colors::Palette;
#[doc(hidden)]
pub use edits::EditSink;
#[doc(hidden)]
pub use fields::Columns;
pub use hyperlink::Hyperlink;
pub use json::{Json, json_summary};
pub use name::{escape_controls, path_lister};
pub use options::{Layout, LineEnd, Options, Pieces};
#[doc(hidden)]
pub use per::Per;
pub use stats::stats;
pub use tally::{Report, Tally};
pub use text::Text;
pub use top::Top;
#[doc(hidden)]
pub use total_limit::{LimitedWriter, Omitted, TotalLimit};
pub use which::Which;
