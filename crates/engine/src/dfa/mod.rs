//! One lazy DFA whose states are derivatives (Brzozowski, 1964), generic over what a state is. As in
//! RE2, a transition is built when the text first needs it, and a full cache is cleared.
//!
//! | a state is | in | for |
//! |---|---|---|
//! | the derivative of a whole formula, and part of a character | `line` | selecting lines |
//! | partial derivatives in order of preference | `forward` | the end of a match |
//! | those, and the group ends that each has just passed | `groups` | capture groups |
//! | one derivative, forwards or backwards | `unordered` | the start of a match, and the `oracle` |
//! | a derivative for each of many patterns | `set` | `RegexSet` |

mod budget;
mod columns;
mod decisions;
mod decoder;
mod forward;
mod forward_runs;
mod groups;
mod lazy;
mod line;
mod oracle;
mod set;
mod table;
mod unordered;

use xgrep_algebra::{Alphabet, Symbol};

pub(crate) use budget::CacheBudget;
#[cfg(debug_assertions)]
pub use columns::steps_taken;
pub(crate) use forward::ForwardDfa;
pub(crate) use forward_runs::{Outcome, Until};
pub(crate) use groups::Groups;
pub(crate) use line::{DECIDED, LineDfa, SELECTED, Terminators};
pub(crate) use oracle::{Oracle, Subject};
pub(crate) use set::{SetDfa, SetProgram};
pub(crate) use table::State;
pub(crate) use unordered::UnorderedDfa;

/// A state's flag: a match ended before the last symbol. It is reported one step late, since
/// assertions need to see that symbol.
pub(crate) const MATCHED: u8 = 1;

/// A state's flag: no match is under way.
pub(crate) const DEAD: u8 = 2;

/// A DFA built so many transitions for its text that a search which needs none is quicker.
#[derive(Debug)]
pub(crate) struct GaveUp;

/// A text in which matches must end by `end`. The rest is the line terminator, which is only read
/// to tell whether a `\r` before it ends the line.
#[derive(Clone, Copy)]
pub(crate) struct Haystack<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) end: usize,
}

impl<'a> Haystack<'a> {
    #[inline(always)]
    pub(crate) fn whole(text: &'a [u8]) -> Haystack<'a> {
        Haystack { text, end: text.len() }
    }

    /// `line`, which may end in `terminator`.
    #[inline(always)]
    pub(crate) fn line(line: &'a [u8], terminator: u8) -> Haystack<'a> {
        Haystack { text: line, end: line.len() - usize::from(line.last() == Some(&terminator)) }
    }

    /// The bytes that a match may take.
    #[inline(always)]
    pub(crate) fn content(self) -> &'a [u8] {
        &self.text[..self.end]
    }

    pub(crate) fn terminator(self) -> Option<u8> {
        self.text.get(self.end).copied()
    }

    /// The symbol at `at` and its length. The end counts as one more step, with no symbol.
    #[inline(always)]
    pub(crate) fn read(self, alphabet: &Alphabet, at: usize) -> (Option<Symbol>, usize) {
        if at == self.end {
            return (None, 1);
        }
        let (symbol, length) = alphabet.read(self.text, at);
        (Some(symbol), length)
    }
}
