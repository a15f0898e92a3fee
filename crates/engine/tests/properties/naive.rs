//! A slow matcher written straight from the definitions, with no derivative, automaton or alphabet.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use xgrep_syntax::{LINE_END_CR, Look, Query, RAW_BYTES, Repeat, Set, Tree};

/// What stands at one offset of a line.
#[derive(Clone, Copy, PartialEq)]
enum At {
    /// A character and its length; a stray byte is U+FFFD of length 1.
    Char(char, usize),
    LineEndCr,
    Inside,
    Edge,
}

pub(crate) struct Naive<'a> {
    query: &'a Query,
    line: &'a [u8],
    /// One for each byte before the terminator, then the edge.
    units: Vec<At>,
    /// Without it, loops within loops take exponential time.
    known_ends: RefCell<HashMap<(*const Tree, usize), Vec<usize>>>,
}

thread_local!(static WORD: Set = Set::word_characters());

fn is_like_pcre2(term: &Tree) -> bool {
    term.has_look_around() || term.resets_start()
}

fn without_repeats(ends: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut unique = Vec::new();
    ends.into_iter().for_each(|end| unique.extend(Some(end).filter(|end| !unique.contains(end))));
    unique
}

impl<'a> Naive<'a> {
    /// `line` has its newline, if it has one.
    pub(crate) fn new(query: &'a Query, line: &'a [u8]) -> Naive<'a> {
        let mut units = Vec::new();
        for chunk in line.strip_suffix(b"\n").unwrap_or(line).utf8_chunks() {
            for c in chunk.valid().chars() {
                units.push(At::Char(c, c.len_utf8()));
                units.extend((1..c.len_utf8()).map(|_| At::Inside));
            }
            units.extend(chunk.invalid().iter().map(|_| At::Char('\u{FFFD}', 1)));
        }
        if line.ends_with(b"\r\n") && query.options().cr_ends_lines() {
            units[line.len() - 2] = At::LineEndCr;
        }
        units.push(At::Edge);
        Naive { query, line, units, known_ends: RefCell::default() }
    }

    pub(crate) fn is_selected(&self) -> bool {
        let has = |term: usize| {
            (0..self.units.len())
                .any(|start| self.match_at(&self.query.terms()[term].tree, start).is_some())
        };
        self.query.formula().holds(&has)
    }

    /// The matches of the positive terms, each with its term's number among those.
    pub(crate) fn matches(&self) -> Vec<(Range<usize>, usize)> {
        let terms: Vec<&Tree> =
            self.query.terms().iter().filter(|term| term.positive).map(|term| &term.tree).collect();
        let (mut found, mut start): (Vec<(Range<usize>, usize)>, _) = (Vec::new(), 0);
        while start < self.units.len() {
            let first = terms
                .iter()
                .enumerate()
                .find_map(|(number, tree)| Some((self.match_at(tree, start)?, number)));
            match first {
                Some((end, number))
                    if end > start || found.last().is_none_or(|last| last.0.end != end) =>
                {
                    found.push((start..end, number));
                    start = end;
                }
                _ => start += 1,
            }
        }
        found
    }

    /// Whether [`Naive::matches`] can be trusted: in a plain loop whose rounds may be empty, the
    /// preferred end is whatever the `regex` crate makes it, and is tested against that.
    pub(crate) fn knows_preferences(query: &Query) -> bool {
        fn may_be_empty(tree: &Tree) -> bool {
            match tree {
                Tree::Class(_) => false,
                Tree::Or(branches) => branches.iter().any(may_be_empty),
                Tree::Repeat(_, repeat) if repeat.min == 0 => true,
                _ => tree.children().all(may_be_empty),
            }
        }
        let mut is_empty_loop = |tree: &Tree| matches!(tree, Tree::Repeat(inner, Repeat { max: None, .. }) if may_be_empty(inner));
        query.terms().iter().all(|term| {
            term.tree.has_operators()
                || is_like_pcre2(&term.tree)
                || !term.tree.any(&mut is_empty_loop)
        })
    }

    fn match_at(&self, term: &Tree, start: usize) -> Option<usize> {
        if self.before(start) == At::LineEndCr {
            return None;
        }
        let has_raw_bytes =
            self.query.has_class(term, |it| it.touches(RAW_BYTES, RAW_BYTES + 0xFF));
        if self.units[start] == At::Inside && is_like_pcre2(term) && !has_raw_bytes {
            return None;
        }
        let ends = self.ends(term, start);
        if !term.has_operators() {
            return ends.first().copied();
        }
        let splits_character =
            |end| end == start && self.units[start] == At::Inside && self.query.options().unicode;
        ends.into_iter().max().filter(|&end| !splits_character(end))
    }

    /// Every offset at which a match from `at` can end, the preferred first.
    fn ends(&self, tree: &Tree, at: usize) -> Vec<usize> {
        match tree {
            _ if let Some(around) = tree.look_around() => {
                let matches = match around.behind {
                    true => (0..=at).any(|start| self.body_ends(around.body, start).contains(&at)),
                    false => !self.body_ends(around.body, at).is_empty(),
                };
                (matches != around.negated).then_some(at).into_iter().collect()
            }
            Tree::Class(class) => {
                self.class_end(&self.query.classes()[class.index()], at).into_iter().collect()
            }
            Tree::Look(look) => self.holds(*look, at).then_some(at).into_iter().collect(),
            Tree::Group(inner, _) => self.ends(inner, at),
            Tree::Or(branches) => {
                without_repeats(branches.iter().flat_map(|branch| self.ends(branch, at)))
            }
            Tree::Concat(parts) => parts.iter().fold(vec![at], |ends, part| {
                without_repeats(ends.into_iter().flat_map(|at| self.ends(part, at)))
            }),
            Tree::And(parts) => {
                let each: Vec<Vec<usize>> = parts.iter().map(|part| self.ends(part, at)).collect();
                each[0]
                    .iter()
                    .copied()
                    .filter(|end| each.iter().all(|ends| ends.contains(end)))
                    .collect()
            }
            Tree::Not { inner, dot } => {
                let excluded = self.ends(inner, at);
                let any = self.repeat_ends(
                    dot,
                    Repeat { min: 0, max: None, greedy: true },
                    at,
                    &mut Vec::new(),
                );
                any.into_iter().filter(|end| !excluded.contains(end)).collect()
            }
            Tree::Repeat(inner, repeat) => {
                self.remembered(tree, at, || self.repeat_ends(inner, *repeat, at, &mut Vec::new()))
            }
        }
    }

    fn body_ends(&self, body: &Tree, at: usize) -> Vec<usize> {
        self.remembered(body, at, || self.ends(body, at))
    }

    fn remembered(&self, tree: &Tree, at: usize, work: impl FnOnce() -> Vec<usize>) -> Vec<usize> {
        let key = (std::ptr::from_ref(tree), at);
        if !self.known_ends.borrow().contains_key(&key) {
            let ends = without_repeats(work());
            self.known_ends.borrow_mut().insert(key, ends);
        }
        self.known_ends.borrow()[&key].clone()
    }

    fn repeat_ends(
        &self,
        inner: &Tree,
        repeat: Repeat,
        at: usize,
        tried: &mut Vec<(Repeat, usize)>,
    ) -> Vec<usize> {
        if tried.contains(&(repeat, at)) {
            return Vec::new();
        }
        tried.push((repeat, at));
        let mut ends = Vec::new();
        if repeat.max != Some(0) {
            let rest = Repeat {
                min: repeat.min.saturating_sub(1),
                max: repeat.max.map(|max| max - 1),
                ..repeat
            };
            for end in self.ends(inner, at) {
                // As in PCRE2, an empty round ends a loop that has no bound.
                if end == at && rest.min == 0 && rest.max.is_none() {
                    ends.push(end);
                } else {
                    ends.extend(self.repeat_ends(inner, rest, end, tried));
                }
            }
        }
        if repeat.min == 0 {
            ends.insert(if repeat.greedy { ends.len() } else { 0 }, at);
        }
        ends
    }

    fn class_end(&self, class: &Set, at: usize) -> Option<usize> {
        match self.units[at] {
            At::Edge => None,
            At::LineEndCr => class.contains(LINE_END_CR).then_some(at + 1),
            At::Char(c, length) if class.contains(c.into()) => Some(at + length),
            _ => class.contains(RAW_BYTES + u32::from(self.line[at])).then_some(at + 1),
        }
    }

    fn before(&self, at: usize) -> At {
        match self.units[at] {
            At::Inside => At::Inside,
            _ => self.units[..at]
                .iter()
                .rev()
                .copied()
                .find(|&unit| unit != At::Inside)
                .unwrap_or(At::Edge),
        }
    }

    fn holds(&self, look: Look, at: usize) -> bool {
        let (before, after) = (self.before(at), self.units[at]);
        let word =
            |unit| matches!(unit, At::Char(c, _) if WORD.with(|word| word.contains(c.into())));
        let ascii = |unit| word(unit) && matches!(unit, At::Char(_, 1));
        let (cr, is_inside) = (At::Char('\r', 1), after == At::Inside);
        match look {
            Look::Start | Look::StartLF => before == At::Edge,
            Look::End => after == At::Edge,
            Look::EndLF => after == At::Edge || after == At::LineEndCr,
            Look::StartCRLF => before == At::Edge || before == cr,
            Look::EndCRLF => after == At::Edge || after == At::LineEndCr || after == cr,
            Look::WordAscii => ascii(before) != ascii(after),
            Look::WordAsciiNegate => ascii(before) == ascii(after),
            Look::WordStartAscii => !ascii(before) && ascii(after),
            Look::WordEndAscii => ascii(before) && !ascii(after),
            Look::WordStartHalfAscii => !ascii(before),
            Look::WordEndHalfAscii => !ascii(after),
            _ if is_inside => false,
            Look::WordUnicode => word(before) != word(after),
            Look::WordUnicodeNegate => word(before) == word(after),
            Look::WordStartUnicode => !word(before) && word(after),
            Look::WordEndUnicode => word(before) && !word(after),
            Look::WordStartHalfUnicode => !word(before),
            Look::WordEndHalfUnicode => !word(after),
        }
    }
}
