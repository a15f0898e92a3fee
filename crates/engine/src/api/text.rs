//! The interface of the `regex` crate, for `&str`. Changing the `use` line is the whole port.
//!
//! ```
//! use xgrep_engine::text::Regex;
//!
//! let date = Regex::new(r"(?<year>\d{4})-(?<month>\d\d)")?;
//! assert_eq!(date.replace_all("due 2026-03", "$month/$year"), "due 03/2026");
//!
//! // What the `regex` crate cannot say: look-around, and after `(?&)` the operators.
//! assert_eq!(Regex::new(r"(?<=\$)\d+")?.find("3 for $20").map(|it| it.as_str()), Some("20"));
//! assert!(Regex::new("(?&)ERROR & ~retry")?.is_match("ERROR disk full"));
//! # Ok::<(), xgrep_engine::text::Error>(())
//! ```

// With this, `use xgrep_engine::text as regex` also ports the paths through `regex::bytes`.
#[doc(no_inline)]
pub use super::bytes;
use super::replacer::interface;

interface!("text", "", str, String);

/// A [`Regex`] for a pattern that is written in the program. It is compiled on first use, and then kept.
///
/// ```
/// use xgrep_engine::text::regex;
///
/// assert!(regex!(r"^\d+$").is_match("2026"));
/// ```
///
/// # Panics
/// The pattern is not valid.
#[doc(inline)]
pub use crate::__text_regex as regex;

#[doc(hidden)]
#[macro_export]
macro_rules! __text_regex {
    ($pattern:literal) => {
        $crate::__static_regex!($crate::text::Regex, $pattern)
    };
}

fn append(out: &mut String, text: &str) {
    out.push_str(text);
}
