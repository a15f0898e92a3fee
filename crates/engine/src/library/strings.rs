//! A pattern that is one string, or a few, needs no automaton and so no cache: `memmem` or Teddy
//! gives its matches. That saves most of what a search of a short text costs.

use std::ops::Range;

use aho_corasick::{Span, packed};
use memchr::memmem;
use xgrep_syntax::{Formula, Query, Tree};

/// Teddy lets too much pass with more strings, or with one of a single byte.
const MOST_STRINGS: usize = 48;
const SHORTEST_OF_SEVERAL: usize = 2;

pub(super) enum Strings {
    One(Box<memmem::Finder<'static>>),
    Several(packed::Searcher),
}

impl Strings {
    /// None unless `query` matches just a few strings, none empty, and has no group.
    pub(super) fn of(query: &Query) -> Option<Strings> {
        let &Formula::Term(term) = query.formula() else { return None };
        let mut strings = vec![String::new()];
        extend(query, &query.terms()[term].tree, &mut strings)?;
        match &strings[..] {
            [one] if !one.is_empty() => {
                Some(Strings::One(Box::new(memmem::Finder::new(one).into_owned())))
            }
            _ if strings.iter().any(|string| string.len() < SHORTEST_OF_SEVERAL) => None,
            _ => packed::Searcher::new(&strings).map(Strings::Several),
        }
    }

    /// The leftmost match from `from` on, of the string that the pattern prefers there.
    #[inline]
    pub(super) fn find(&self, text: &[u8], from: usize) -> Option<Range<usize>> {
        let rest = text.get(from..)?;
        match self {
            Strings::One(finder) => {
                finder.find(rest).map(|at| from + at..from + at + finder.needle().len())
            }
            Strings::Several(searcher) => {
                searcher.find_in(text, Span { start: from, end: text.len() }).map(|it| it.range())
            }
        }
    }
}

/// Continues each of `strings` in every way that `tree` allows, the preferred first.
fn extend(query: &Query, tree: &Tree, strings: &mut Vec<String>) -> Option<()> {
    let mut endings = Vec::new();
    match tree {
        Tree::Concat(parts) => return parts.iter().try_for_each(|it| extend(query, it, strings)),
        Tree::Class(class) => {
            for member in query.classes()[class.index()].members().take(MOST_STRINGS + 1) {
                // U+FFFD may also stand for a stray byte.
                let c = char::from_u32(member).filter(|&c| c != char::REPLACEMENT_CHARACTER)?;
                endings.push(String::from(c));
            }
        }
        Tree::Or(branches) if branches.len() <= MOST_STRINGS => {
            for branch in branches {
                let mut own = vec![String::new()];
                extend(query, branch, &mut own)?;
                endings.append(&mut own);
            }
        }
        _ => return None,
    }
    if let [only] = &endings[..] {
        strings.iter_mut().for_each(|string| *string += only);
    } else if (1..=MOST_STRINGS).contains(&(strings.len() * endings.len())) {
        let pairs =
            strings.iter().flat_map(|start| endings.iter().map(move |end| format!("{start}{end}")));
        *strings = pairs.collect();
    } else {
        return None;
    }
    Some(())
}
