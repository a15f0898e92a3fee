//! Runs on PCRE2 the terms that are not regular, behind the engine's own interface.
//!
//! ```
//! use xgrep_engine::lines::Tuning;
//! use xgrep_syntax::{Options, Sources, parse};
//!
//! let mut options = Options::default();
//! options.pcre2 = true;
//! let query = parse(&Sources::one(r"(\d)\1 & ERROR"), &options)?;
//! let mut matcher = xgrep_pcre2::program(query, Tuning::default())?.matcher();
//! assert_eq!(matcher.count(b"ERROR 11\nERROR 12\nINFO 11\n", false), 1);
//! # Ok::<(), xgrep_syntax::Error>(())
//! ```

#![forbid(unsafe_code)]

mod searcher;
mod subject;
mod term;

use std::sync::Arc;

use xgrep_engine::lines::{ForeignTerm, Program, Tuning};
use xgrep_syntax::{Error, Query};

use term::Term;

/// Compiles `query`, with PCRE2 for its [foreign terms](Query::pcre2_terms).
///
/// # Errors
/// PCRE2 refuses one of them.
pub fn program(query: Query, tuning: Tuning) -> Result<Program, Error> {
    let mut terms: Vec<Arc<dyn ForeignTerm>> = Vec::new();
    for written in query.pcre2_terms() {
        let term = Term::new(written, query.options());
        terms.push(Arc::new(term.map_err(|cause| query.refusal(written, &cause))?));
    }
    Ok(Program::new(query, tuning).with_foreign_terms(terms))
}

/// The version of PCRE2, as its major and minor number.
pub fn version() -> (u32, u32) {
    pcre2::version()
}

/// Whether PCRE2 compiles patterns to machine code on this system.
pub fn has_jit() -> bool {
    pcre2::is_jit_available()
}
