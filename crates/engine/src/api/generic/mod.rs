//! The types behind [`text`](crate::text) and [`bytes`](crate::bytes), for any [`Text`].
//!
//! Their methods are documented here once, with examples on `&str`. Name them through this module
//! only in code that is itself generic.
//!
//! ```
//! use xgrep_engine::generic::{Regex, Text};
//!
//! fn count<T: Text + ?Sized>(pattern: &str, haystack: &T) -> usize {
//!     Regex::<T>::new(pattern).map_or(0, |regex| regex.find_iter(haystack).count())
//! }
//! assert_eq!(count(r"\d+", "1 22"), count(r"\d+", &b"1 22"[..]));
//! ```

mod builder;
mod captures;
mod error;
mod matches;
mod regex;
mod set;
mod set_matches;
mod syntax;

use std::fmt;
use std::ops::{Index, Range};

use super::searcher::EmptyMatches;
pub use builder::{RegexBuilder, RegexSetBuilder};
pub use captures::{CaptureLocations, CaptureNames, Captures, SubCaptureMatches};
pub use error::{Error, ErrorKind, SyntaxError};
pub use matches::{CaptureMatches, Match, Matches, Split, SplitN};
pub use regex::Regex;
pub use set::RegexSet;
pub use set_matches::{SetMatches, SetMatchesIntoIter, SetMatchesIter};
pub use syntax::escape;

/// What can be searched: `str` or `[u8]`.
///
/// ```
/// fn length<T: xgrep_engine::generic::Text + ?Sized>(text: &T) -> usize {
///     text.as_ref().len()
/// }
/// assert_eq!(length("é"), 2);
/// ```
pub trait Text:
    sealed::Sealed + AsRef<[u8]> + Index<Range<usize>, Output = Self> + Eq + 'static
{
}

impl Text for str {}
impl Text for [u8] {}

fn empty_matches<T: Text + ?Sized>() -> EmptyMatches {
    if T::IS_UTF8 { EmptyMatches::BetweenCharacters } else { EmptyMatches::Anywhere }
}

mod sealed {
    use std::fmt;

    pub trait Sealed: ToOwned {
        /// No match may split a character.
        const IS_UTF8: bool;
        fn append_to(&self, whole: &mut Self::Owned);
        fn debug(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result;
    }
}

impl sealed::Sealed for str {
    const IS_UTF8: bool = true;

    #[inline]
    fn append_to(&self, whole: &mut String) {
        whole.push_str(self);
    }

    fn debug(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self:?}")
    }
}

impl sealed::Sealed for [u8] {
    const IS_UTF8: bool = false;

    #[inline]
    fn append_to(&self, whole: &mut Vec<u8>) {
        whole.extend_from_slice(self);
    }

    fn debug(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("\"")?;
        for chunk in self.utf8_chunks() {
            for c in chunk.valid().chars() {
                match c {
                    '\x01'..'\t' | '\x0B' | '\x0C' | '\x0E'..='\x19' | '\x7F' => {
                        write!(out, "\\x{:02x}", u32::from(c))?
                    }
                    _ => write!(out, "{}", c.escape_debug())?,
                }
            }
            write!(out, "{}", chunk.invalid().escape_ascii())?;
        }
        out.write_str("\"")
    }
}
