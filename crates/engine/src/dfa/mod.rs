//! DFAs whose states are derivatives, built when the text first needs them.

mod credit;
mod decoder;
mod line;
mod table;

pub(crate) use credit::{FULL_CREDIT, GaveUp, renewed_credit};
pub(crate) use decoder::ByteClasses;
pub(crate) use line::{DECIDED, Input, LineDfa, SELECTED};
pub(crate) use table::{State, Table};
