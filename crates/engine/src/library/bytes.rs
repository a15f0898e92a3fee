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

fn append(out: &mut Vec<u8>, text: &[u8]) {
    out.extend_from_slice(text);
}
