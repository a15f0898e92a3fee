//! Regular expressions with intersection and complement, kept in S-normal form, and their derivatives.
//!
//! ```
//! use xgrep_algebra::{Algebra, Alphabet, Direction, Lowering};
//! use xgrep_syntax::{Options, Sources, parse};
//!
//! let query = parse(&Sources::one("x(a+ & ~(aa))"), &Options::default())?;
//! let alphabet = Alphabet::new(&[&query]);
//! let mut algebra = Algebra::new(&alphabet);
//! let term = Lowering::new(&mut algebra, &alphabet, &query, Direction::Forward).tree(&query.terms()[0].tree);
//! assert!(algebra.matches(&alphabet, term, b"xaaa"));
//! assert!(!algebra.matches(&alphabet, term, b"xaa"));
//! # Ok::<(), xgrep_syntax::Error>(())
//! ```

#![forbid(unsafe_code)]

mod alphabet;
mod derive;
mod expr;
mod factor;
mod look_around;
mod lower;
mod minterms;
mod normal;
mod ordered;
mod places;
mod spelling;
mod unfinished;
pub mod utf8;
mod words;

pub use alphabet::{Alphabet, Symbol};
pub use expr::{Algebra, Checkpoint, Expr, List, Node};
pub use look_around::LookArounds;
pub use lower::{Direction, Lowering};
pub use ordered::{Derived, Ordered, Origin, Thread};
pub use places::{Kind, Place, Places};
pub use spelling::Spelling;
