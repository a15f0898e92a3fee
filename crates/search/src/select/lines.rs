//! The usual scope, in which each line is judged on its own.

use xgrep_engine::lines::Matcher;

use super::{Request, Selection, Selector};
use crate::system::memory::Fallible;

pub(super) struct Lines {
    pub(super) matcher: Matcher,
    pub(super) invert: bool,
}

impl Selector for Lines {
    fn is_by_line(&self) -> bool {
        true
    }

    fn select(&mut self, text: &[u8], request: Request<'_>, selection: &mut Selection) -> Fallible {
        let Request { from, locates, is_one_line, .. } = request;
        let (piece, ranges) = (&text[from..], &mut selection.ranges);
        let count = if is_one_line {
            let is_selected = self.matcher.selects_line(piece, self.invert);
            ranges.extend((is_selected && locates).then_some(from..text.len()));
            usize::from(is_selected)
        } else if locates {
            let earlier = ranges.len();
            self.matcher.select(piece, self.invert, ranges);
            ranges[earlier..].iter_mut().for_each(|it| *it = from + it.start..from + it.end);
            ranges.len() - earlier
        } else {
            self.matcher.count(piece, self.invert)
        };
        selection.count += count as u64;
        selection.lines = selection.count;
        Ok(())
    }
}
