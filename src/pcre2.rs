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
    Ok(Program::new(runnable(query)?, tuning))
}

/// `query`, unless it has a term for PCRE2 and this build has none that it can use.
pub(crate) fn runnable(query: Query) -> Result<Query, Error> {
    #[cfg(feature = "pcre2")]
    xgrep_pcre2::check_version(&query)?;
    #[cfg(not(feature = "pcre2"))]
    if let Some(term) = query.pcre2_terms().first() {
        let cause = "this build lacks the feature `pcre2`";
        return Err(query.pcre2_error(term, cause, "build again with it"));
    }
    Ok(query)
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
