//! The PCRE2 library that is linked.
//!
//! `pcre2-sys` prefers the system's library to its own copy unless `PCRE2_SYS_STATIC` is set, and no
//! manifest can set that. A shared library can also change after the build. So the library is asked.

use std::ops::RangeInclusive;

use xgrep_syntax::{Error, Query};

/// The versions that read a term as derivatives do. Earlier ones have older Unicode tables, and
/// before 10.43 `\w` lacks the combining marks.
const SAME_MEANING: RangeInclusive<(u32, u32)> = (10, 45)..=(10, 47);

/// The version of PCRE2, as its major and minor number.
pub fn version() -> (u32, u32) {
    // The constants of `pcre2-sys` are those of the header from which its bindings were made.
    numbers(&version_text())
}

/// Fails if `query` has a term for PCRE2, and this version may give it another meaning.
#[doc(hidden)]
pub fn check_version(query: &Query) -> Result<(), Error> {
    match query.pcre2_terms().first() {
        Some(term) if !SAME_MEANING.contains(&version()) => {
            let (major, minor) = version();
            let cause = format!(
                "this build has the system's PCRE2 {major}.{minor}, which may read a pattern differently from 10.46"
            );
            let remedy = "build again with PCRE2_SYS_STATIC=1 in the environment";
            Err(query.pcre2_error(term, &cause, remedy))
        }
        _ => Ok(()),
    }
}

/// Whether PCRE2 compiles patterns to machine code on this system.
pub fn has_jit() -> bool {
    pcre2::is_jit_available()
}

#[expect(unsafe_code, reason = "the `pcre2` crate does not wrap this call")]
fn version_text() -> String {
    let mut text = [0_u8; 64];
    // SAFETY: PCRE2 documents that 24 bytes are enough for its version.
    unsafe { pcre2_sys::pcre2_config_8(pcre2_sys::PCRE2_CONFIG_VERSION, text.as_mut_ptr().cast()) };
    String::from_utf8_lossy(&text).into_owned()
}

/// Reads the start of `10.46 2025-08-27` or `10.47-RC1 2025-10-01`.
fn numbers(text: &str) -> (u32, u32) {
    let mut parts = text.split(|c: char| !c.is_ascii_digit()).map(|it| it.parse().unwrap_or(0));
    (parts.next().unwrap_or(0), parts.next().unwrap_or(0))
}
