//! PCRE2 for the terms of `-P` that are not regular, or the errors of a build without it.

use xgrep_engine::lines::{Program, Tuning};
use xgrep_syntax::{Error, Query};

/// Compiles a query, whichever engines its terms need.
#[cfg(feature = "pcre2")]
pub(crate) fn program(query: Query, tuning: Tuning) -> Result<Program, Error> {
    xgrep_pcre2::program(query, tuning)
}

#[cfg(not(feature = "pcre2"))]
pub(crate) fn program(query: Query, tuning: Tuning) -> Result<Program, Error> {
    match query.pcre2_terms().first() {
        Some(term) => Err(query.pcre2_error(
            term,
            "this build lacks the feature `pcre2`",
            "build again with it",
        )),
        None => Ok(Program::new(query, tuning)),
    }
}

/// PCRE2's version and whether it has its JIT compiler, as ripgrep says it. None without PCRE2.
pub(crate) fn version() -> Option<String> {
    #[cfg(feature = "pcre2")]
    {
        let (major, minor) = xgrep_pcre2::version();
        let jit = if xgrep_pcre2::has_jit() { "available" } else { "unavailable" };
        Some(format!("PCRE2 {major}.{minor} is available (JIT is {jit})\n"))
    }
    #[cfg(not(feature = "pcre2"))]
    None
}

/// Whether the build has a PCRE2 that it refuses to use.
pub(crate) fn is_mismatched() -> bool {
    #[cfg(feature = "pcre2")]
    return !xgrep_pcre2::is_supported();
    #[cfg(not(feature = "pcre2"))]
    false
}
