//! What a search needs to know of source code. How a language is parsed is left to the caller.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// Tells which language each input is in. It is called on all of the search's threads.
pub trait Languages: Send + Sync {
    /// The parser for the input with this name and these first bytes, if its language is known.
    fn parser(&self, name: &Path, head: &[u8]) -> Option<&dyn Parser>;

    /// Is told of a text that is left out, since its language is not known.
    fn left_out(&self, path: &Path);
}

/// Finds the structure of a whole source text.
pub trait Parser: Sync {
    /// Where a match may start under [`ByCode::limits_starts`]: sorted, disjoint and not empty.
    fn allowed_starts(&self, text: &[u8]) -> Vec<Range<usize>>;

    /// The outermost functions, as whole lines and in order. Two may share a line.
    fn functions(&self, text: &[u8]) -> Vec<Range<usize>>;
}

/// What a search does by the structure of code. An input in a known language is held whole.
#[derive(Clone)]
#[non_exhaustive]
pub struct ByCode {
    pub(crate) languages: Arc<dyn Languages>,
    /// A match of any term can start only at [`Parser::allowed_starts`].
    pub limits_starts: bool,
    /// The top-level operators apply to a function. It takes the place of [`Scope::Line`](super::Scope::Line).
    pub is_function_scope: bool,
    /// What is reported of the function round a selected line.
    pub context: FunctionContext,
}

/// What is reported of the function round a selected line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FunctionContext {
    /// Nothing.
    #[default]
    None,
    /// Its first line.
    FirstLine,
    /// All its lines.
    Whole,
}

impl ByCode {
    /// With all options off.
    pub fn new(languages: Arc<dyn Languages>) -> ByCode {
        let context = FunctionContext::None;
        ByCode { languages, limits_starts: false, is_function_scope: false, context }
    }

    /// Whether the selection depends on the structure, so that inputs without one are left out.
    pub(crate) fn selects(&self) -> bool {
        self.limits_starts || self.is_function_scope
    }
}

impl fmt::Debug for ByCode {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("ByCode")
            .field("limits_starts", &self.limits_starts)
            .field("is_function_scope", &self.is_function_scope)
            .field("context", &self.context)
            .finish()
    }
}
