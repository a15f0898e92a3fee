//! The usual scope, in which each line is judged on its own.

use xgrep_engine::lines::Matcher;

use super::{Request, Selection, Selector};

pub(super) struct Lines {
    pub(super) matcher: Matcher,
    pub(super) invert: bool,
}

impl Selector for Lines {
    fn select(&mut self, text: &[u8], request: Request<'_>, selection: &mut Selection) {
        if request.locates {
            self.matcher.select(text, self.invert, &mut selection.ranges);
            selection.count_ranges();
        } else {
            let count = self.matcher.count(text, self.invert) as u64;
            (selection.count, selection.lines) = (count, count);
        }
    }
}
