//! `text` and `bytes`: every method against the `regex` crate, and what goes beyond it.

mod beyond;
mod random;
mod same_answers;
