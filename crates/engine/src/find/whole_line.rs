//! The match of a term that covers its whole line. A scan decides it, which unlike a run from
//! start to end can take the operands one at a time.

use super::{Haystack, Wanted};
use crate::compiled::Compiled;
use crate::lines::Match;
use crate::marks::Marks;
use crate::scan::{self, Scan};

pub(super) struct WholeLine {
    scan: Box<dyn Scan>,
    term: usize,
    cr_ends_lines: bool,
}

impl WholeLine {
    /// None unless `terms` is one such term.
    pub(super) fn new(compiled: &Compiled, terms: &[Wanted]) -> Option<WholeLine> {
        let [term] = terms else { return None };
        let apart = compiled.taken_apart(term.index)?;
        Some(WholeLine {
            scan: scan::choose(&apart, apart.query.formula(), apart.tuning.cache_budget),
            term: term.number as usize,
            cr_ends_lines: apart.alphabet.cr_ends_lines(),
        })
    }

    pub(super) fn find(&mut self, haystack: Haystack, marks: &mut Marks) -> Option<Match> {
        self.scan.mark(haystack.text, marks);
        let has_cr = self.cr_ends_lines && haystack.text.ends_with(b"\r\n");
        let end = haystack.end - usize::from(has_cr);
        marks.next(0).map(|_| Match { start: 0, end, term: self.term })
    }
}
