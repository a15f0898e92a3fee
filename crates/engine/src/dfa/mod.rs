//! Lazy DFAs whose states are derivatives (Brzozowski, 1964). As in RE2, a transition is built when
//! the text first needs it, and a full cache is cleared.
//!
//! `table` is the cache and `give_up` the rule for abandoning it. `line` is the DFA that selects
//! lines, and `decoder` lets it read bytes.

mod decoder;
mod give_up;
mod line;
mod table;

pub(crate) use decoder::ByteClasses;
pub(crate) use give_up::{GaveUp, GiveUpRule};
pub(crate) use line::{DECIDED, Input, LineDfa, SELECTED};
pub(crate) use table::{State, Table};
