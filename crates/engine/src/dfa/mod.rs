//! DFAs whose states are derivatives, built when the text first needs them.

mod decoder;
mod give_up;
mod line;
mod table;

pub(crate) use decoder::ByteClasses;
pub(crate) use give_up::{GaveUp, GiveUpRule};
pub(crate) use line::{DECIDED, Input, LineDfa, SELECTED};
pub(crate) use table::{State, Table};
