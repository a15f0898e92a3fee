//! The interface of `regex::bytes`, for `&[u8]`. Changing the `use` line is the whole port.
//!
//! A byte that is not part of valid UTF-8 is matched only under `(?-u)`.
//!
//! ```
//! use xgrep_engine::bytes::Regex;
//!
//! assert!(!Regex::new("a.b")?.is_match(b"a\xFFb"));
//! assert!(Regex::new("(?-u)a.b")?.is_match(b"a\xFFb"));
//! # Ok::<(), xgrep_engine::bytes::Error>(())
//! ```

use super::replacer::interface;

interface!("bytes", "b", [u8], Vec<u8>);
interface!(@templates [u8], Vec<u8>: [const N: usize] [u8; N], [const N: usize] &[u8; N]);

/// A [`Regex`] for a pattern that is written in the program. It is compiled on first use, and then kept.
///
/// ```
/// use xgrep_engine::bytes::regex;
///
/// assert!(regex!(r"^\d+$").is_match(b"2026"));
/// ```
///
/// # Panics
/// The pattern is not valid.
#[doc(inline)]
pub use crate::__bytes_regex as regex;

#[doc(hidden)]
#[macro_export]
macro_rules! __bytes_regex {
    ($pattern:literal) => {
        $crate::__static_regex!($crate::bytes::Regex, $pattern)
    };
}

fn append(out: &mut Vec<u8>, text: &[u8]) {
    out.extend_from_slice(text);
}
