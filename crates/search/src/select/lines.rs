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
        let (Request { locates, is_one_line, .. }, ranges) = (request, &mut selection.ranges);
        for stretch in request.stretches(text) {
            let (lines, from) = (&text[stretch.clone()], stretch.start);
            let count = if is_one_line {
                let is_selected = self.matcher.selects_line(lines, self.invert);
                ranges.extend((is_selected && locates).then_some(stretch));
                usize::from(is_selected)
            } else if locates {
                let earlier = ranges.len();
                self.matcher.select(lines, self.invert, ranges);
                ranges[earlier..].iter_mut().for_each(|it| *it = from + it.start..from + it.end);
                ranges.len() - earlier
            } else {
                self.matcher.count(lines, self.invert)
            };
            selection.count += count as u64;
        }
        selection.lines = selection.count;
        Ok(())
    }
}
