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

#![deny(unsafe_code)]

mod linked;
mod searcher;
mod subject;
mod term;

use std::sync::Arc;

use xgrep_engine::lines::{ForeignTerm, Program, Tuning};
use xgrep_syntax::{Error, Query};

pub use linked::{check_version, has_jit, version};
use term::Term;

/// Compiles `query`, with PCRE2 for its [foreign terms](Query::pcre2_terms).
///
/// # Errors
/// PCRE2 refuses one of them, or the [version] that is linked would give it another meaning.
pub fn program(query: Query, tuning: Tuning) -> Result<Program, Error> {
    check_version(&query)?;
    let mut terms: Vec<Arc<dyn ForeignTerm>> = Vec::new();
    for written in query.pcre2_terms() {
        let term = Term::new(written, query.options());
        terms.push(Arc::new(term.map_err(|cause| query.refusal(written, &cause))?));
    }
    Ok(Program::new(query, tuning).with_foreign_terms(terms))
}
