//! The scope of a whole input. Its lines are formatted as they come, and that output is held
//! back only while a later line could still rule the input out.

use super::Terms;
use crate::buffer::{Block, Buffer};
use crate::stages::Stages;
use crate::worker::Search;
use crate::{Binary, Outcome, Sink};

/// Returns whether the input is selected.
pub(crate) fn search_file<S: Sink>(
    terms: &mut Terms,
    buffer: &mut Buffer,
    stages: &mut Stages<S>,
    mut block: Block,
    search: &mut Search<'_, '_, '_, '_, S>,
) -> bool {
    let rules = search.sharing.rules;
    let (mut seen, mut held) = (vec![false; terms.each.len()], Vec::new());
    loop {
        let (progress, text) = (&mut search.progress, &mut buffer.bytes()[block.range]);
        let digest = rules.scan(text, block.end, |text| {
            for (term, seen) in terms.each.iter_mut().zip(&mut seen) {
                if !*seen || (term.shown && !progress.done) {
                    term.find(text);
                    *seen |= !term.lines.is_empty();
                } else {
                    term.lines.clear();
                }
            }
            terms.shown_lines(&mut stages.selected);
            stages.selected.len()
        });
        // What an input lacks is known only once all of it has been read.
        let skipped = rules.binary == Binary::Skip && digest.nul.is_some();
        let is_cut =
            skipped || matches!(digest.end, Some(Err(_))) || search.sharing.team.is_halted();
        let holds = match terms.settled(|term| seen[term]) {
            None if digest.end.is_some() && !is_cut => Some(terms.hold(|term| seen[term])),
            settled => settled,
        };
        let selected = holds.map(|holds| holds != rules.config.invert);
        if selected == Some(false) || (selected.is_none() && is_cut) {
            let bytes_searched = progress.offset + digest.length as u64;
            progress.outcome = Outcome { bytes_searched, skipped, ..Outcome::default() };
            progress.error = digest.end.and_then(Result::err);
            return false;
        }
        stages.report(&rules, text, digest, progress, &mut |bytes| match selected {
            Some(_) if held.is_empty() => search.batch.write(bytes),
            _ => held.extend_from_slice(bytes),
        });
        if selected.is_some() {
            search.batch.write(&std::mem::take(&mut held));
            if !search.goes_on() {
                return true;
            }
        }
        block = search.blocks.feed.next(buffer, || ());
    }
}
