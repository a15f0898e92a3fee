//! Why a question got no answer.

use crate::{Feature, Kind};

/// Why a question got no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The answer needs more states than the [`Limit`](crate::Limit), which is given.
    #[error("the answer needs more than {0} states")]
    TooManyStates(usize),
    /// The states are within the limit, but are too large or have too many transitions.
    #[error("the answer needs more work than a limit of {0} states allows")]
    TooMuchWork(usize),
    /// The pattern can match part of a character, and the alphabet has more than ASCII.
    #[error("the pattern can match part of a character, and an alphabet holds whole characters")]
    RawBytes,
    /// A text has a character that the alphabet lacks.
    #[error("the text has the character {0:?}, which is not in the alphabet")]
    OutsideAlphabet(char),
    /// The construction is not defined for something in the pattern.
    #[error("the {kind} construction cannot take {feature}")]
    Unsupported {
        /// The construction that was asked for.
        kind: Kind,
        /// What it cannot take.
        feature: Feature,
        /// The constructions that take this pattern.
        able: Vec<Kind>,
    },
    /// Every plain regex that was found nests deeper than regex engines allow.
    #[error("the plain regex would nest its groups deeper than regex engines allow")]
    TooDeep,
    /// The plain regex needs a class that [`Dialect::Ere`](crate::Dialect::Ere) cannot write.
    #[error("ERE has no way to write a NUL, or a wide class beyond ASCII that POSIX does not name")]
    Unspellable,
    /// Under [`Sigma::Ascii`](crate::Sigma::Ascii), a pattern asks for this other character.
    #[error("the pattern asks for the character {0:?}, which is not ASCII")]
    NotAscii(char),
}

impl Error {
    /// Whether a higher [`Limit`](crate::Limit) might give the answer.
    pub fn is_past_limit(&self) -> bool {
        matches!(self, Error::TooManyStates(_) | Error::TooMuchWork(_))
    }
}
