//! The structure of a source text. It is parsed on first use, so a file without a candidate line never is.

use std::cell::OnceCell;
use std::ops::Range;

use xgrep_engine::lines::Starts;

use super::{InputSettings, Selection, touching_ranges};
use crate::config::{FunctionContext, Parser};

#[derive(Default)]
pub(super) struct Structure<'t> {
    /// None for an input that is not searched as code.
    parser: Option<&'t dyn Parser>,
    text: &'t [u8],
    limits_starts: bool,
    allowed_starts: OnceCell<Vec<Range<usize>>>,
    functions: OnceCell<Vec<Range<usize>>>,
}

impl<'t> Structure<'t> {
    pub(super) fn new(text: &'t [u8], settings: &InputSettings<'t>) -> Structure<'t> {
        Structure {
            parser: settings.parser,
            text,
            limits_starts: settings.limits_starts,
            allowed_starts: OnceCell::new(),
            functions: OnceCell::new(),
        }
    }

    pub(super) fn limits_starts(&self) -> bool {
        self.limits_starts
    }

    /// Where a match may start. Ask only about a match that has been found, since this parses the text.
    #[inline]
    pub(super) fn starts(&self) -> Starts<'_> {
        match self.parser.filter(|_| self.limits_starts) {
            Some(parser) => {
                Starts::within(self.allowed_starts.get_or_init(|| parser.allowed_starts(self.text)))
            }
            None => Starts::ANYWHERE,
        }
    }

    pub(super) fn functions(&self) -> &[Range<usize>] {
        self.functions.get_or_init(|| self.parser.map_or(Vec::new(), |it| it.functions(self.text)))
    }

    /// Leaves in `selection` what the later stages need to report its lines.
    pub(super) fn pass_on(mut self, context: FunctionContext, selection: &mut Selection) {
        if selection.ranges.is_empty() {
            return;
        }
        if context != FunctionContext::None {
            let has_line = |it: &&Range<usize>| !touching_ranges(&selection.ranges, it).is_empty();
            selection.functions.extend(self.functions().iter().filter(has_line).cloned());
        }
        // If it was never asked for, then no term has a match, and there is none to show either.
        selection.allowed_starts =
            self.limits_starts.then(|| self.allowed_starts.take().unwrap_or_default());
    }
}
