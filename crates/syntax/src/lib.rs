//! The front end of xgrep: `regex-syntax`'s syntax plus `&` (and) and `~` (not).
//!
//! [`parse`] turns pattern text into a [`Query`]: a [`Formula`] over [`Term`]s, each a [`Tree`].
//!
//! ```
//! use xgrep_syntax::{Options, Sources, parse};
//!
//! let query = parse(&Sources::one("error & ~retry"), &Options::default())?;
//! assert_eq!(query.terms().len(), 2);
//! assert!(query.formula().holds(&|term| term == 0));
//! # Ok::<(), xgrep_syntax::Error>(())
//! ```

#![forbid(unsafe_code)]

mod address_list;
mod classes;
mod error;
mod extended;
mod field_test;
mod hir;
mod levels;
mod limits;
mod list;
mod marker;
mod operators;
mod options;
mod pcre2;
mod query;
mod range;
mod selecting;
mod set;
mod simplify;
mod smart_case;
// Shared by xgrep's own crates, and no promise to others.
#[doc(hidden)]
pub mod template;
mod translate;
mod tree;
mod whole_line;

#[doc(hidden)]
pub use {
    address_list::AddressList,
    field_test::{Bound, FieldTest, Operator, WrittenTest},
    range::{WrittenRange, ranges_in},
    regex_syntax::escape,
};

pub use error::Error;
pub use levels::parse;
pub use list::{LiteralList, parse_for_search};
pub use options::{Boundary, Case, Crlf, Dialect, Options, Sources, Terminator};
pub use pcre2::Pcre2Term;
pub use query::{Formula, Group, Mark, Query, Reading, Role, Term};
pub use regex_syntax::hir::Look;
pub use set::{LINE_END_CR, RAW_BYTES, Set};
pub use tree::{ClassId, LookAround, Repeat, Tree, View};
