//! A pattern that is one string, or a few, needs no automaton and so no cache: `memmem` or Teddy
//! gives its matches. That saves most of what a search of a short text costs.

use std::ops::Range;

use aho_corasick::{Span, packed};
use memchr::memmem;
use xgrep_syntax::Tree;

use crate::compile::Compiled;
use crate::vector::ClassTest;

/// Teddy lets too much pass with more strings, or with one of a single byte.
const MOST_STRINGS: usize = 48;
const SHORTEST_OF_SEVERAL: usize = 2;

/// With fewer bytes left than a vector holds, a plain loop is the quicker search for one of a set.
const SHORTEST_FOR_VECTORS: usize = 64;

/// In a longer text the plain loop still tries this many bytes first, in case matches are dense.
const NEAR: usize = 4;

pub(crate) enum Strings {
    One(Box<memmem::Finder<'static>>),
    Several(packed::Searcher),
    /// Each is one byte.
    Bytes(Box<[bool; 256]>, ClassTest),
}

impl Strings {
    /// None unless `term` matches just a few strings, none empty, and has no group.
    pub(crate) fn of(compiled: &Compiled, term: usize) -> Option<Strings> {
        let query = &compiled.query;
        if !compiled.tuning.prefilters || query.list(term).is_some() {
            return None;
        }
        let mut strings = vec![String::new()];
        extend(compiled, &query.terms()[term].tree, &mut strings)?;
        match &strings[..] {
            [one] if !one.is_empty() => {
                Some(Strings::One(Box::new(memmem::Finder::new(one).into_owned())))
            }
            _ if strings.iter().all(|string| string.len() == 1) => {
                let bytes: Vec<u8> = strings.iter().flat_map(|string| string.bytes()).collect();
                let members = std::array::from_fn(|byte| bytes.contains(&(byte as u8)));
                Some(Strings::Bytes(Box::new(members), ClassTest::new(bytes.into_iter().collect())))
            }
            _ if strings.iter().any(|string| string.len() < SHORTEST_OF_SEVERAL) => None,
            _ => packed::Searcher::new(&strings).map(Strings::Several),
        }
    }

    /// The leftmost match from `from` on, of the string that the pattern prefers there.
    #[inline]
    pub(crate) fn find(&self, text: &[u8], from: usize) -> Option<Range<usize>> {
        let rest = text.get(from..)?;
        match self {
            Strings::One(finder) => {
                finder.find(rest).map(|at| from + at..from + at + finder.needle().len())
            }
            Strings::Several(searcher) => {
                searcher.find_in(text, Span { start: from, end: text.len() }).map(|it| it.range())
            }
            Strings::Bytes(members, test) => {
                let near = if rest.len() < SHORTEST_FOR_VECTORS { rest } else { &rest[..NEAR] };
                let at = match near.iter().position(|&byte| members[usize::from(byte)]) {
                    Some(at) => from + at,
                    None if near.len() == rest.len() => return None,
                    None => test.find(text, from + NEAR)?,
                };
                Some(at..at + 1)
            }
        }
    }
}

/// Replaces `strings` by their cross product with the strings of `tree`, in priority order. None if
/// `tree` is not a small set of strings.
fn extend(compiled: &Compiled, tree: &Tree, strings: &mut Vec<String>) -> Option<()> {
    let mut endings = Vec::new();
    match tree {
        Tree::Concat(parts) => {
            return parts.iter().try_for_each(|it| extend(compiled, it, strings));
        }
        Tree::Class(class) => {
            for member in compiled.query.classes()[class.index()].members().take(MOST_STRINGS + 1) {
                // U+FFFD may also stand for a stray byte, and a `\r` may be part of a line's end.
                let c = char::from_u32(member).filter(|&c| c != char::REPLACEMENT_CHARACTER)?;
                if c == '\r' && compiled.alphabet.cr_ends_lines() {
                    return None;
                }
                endings.push(String::from(c));
            }
        }
        Tree::Or(branches) if branches.len() <= MOST_STRINGS => {
            for branch in branches {
                let mut own = vec![String::new()];
                extend(compiled, branch, &mut own)?;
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
