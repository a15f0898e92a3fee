//! A query from what `regex-syntax` has already read, so that it means just what it means in the
//! `regex` crate.

use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::FxHashMap;

use crate::classes::{byte_member, set_of};
use crate::{
    ClassId, Formula, Group, Look, Options, Query, RAW_BYTES, Reading, Repeat, Set, Term, Tree,
    limits,
};

impl Query {
    /// The query of one term for `hir`, which was read from `text`. Under `(?m)`, `^` and `$` hold
    /// beside `line_terminator`. The flags among `options` have no effect, as `hir` has them applied.
    pub fn of_hir(text: &str, hir: &Hir, line_terminator: u8, options: Options) -> Query {
        let (classes, ids, groups) = Default::default();
        let mut converter = Converter { classes, ids, groups, line_terminator };
        let tree = converter.tree(hir);
        Query {
            has_look_around: tree.has_look_around(),
            resets_start: false,
            pcre2_terms: Vec::new(),
            address_lists: Vec::new(),
            field_tests: Vec::new(),
            ignores_case: false,
            formula: Formula::Term(0),
            terms: vec![Term {
                tree,
                positive: true,
                filter: false,
                source: 0,
                span: 0..text.len(),
                listed: None,
            }],
            classes: converter.classes,
            groups: converter.groups.into(),
            readings: vec![Reading { text: text.to_owned(), marks: Vec::new() }].into(),
            options,
        }
    }

    /// About the bytes that its classes need, and its terms with their counts written out.
    pub fn size(&self) -> usize {
        let classes = self.classes.iter().map(|class| size_of_val(class.ranges()));
        let terms = self.terms.iter().map(|term| limits::size(&term.tree));
        classes.chain(terms).fold(0, usize::saturating_add)
    }
}

struct Converter {
    classes: Vec<Set>,
    ids: FxHashMap<Set, ClassId>,
    groups: Vec<Group>,
    line_terminator: u8,
}

impl Converter {
    fn tree(&mut self, hir: &Hir) -> Tree {
        match hir.kind() {
            HirKind::Empty | HirKind::Literal(_) | HirKind::Concat(_) => {
                let mut parts = Vec::new();
                self.add_parts(hir, &mut parts);
                Tree::Concat(parts)
            }
            HirKind::Class(class) => self.class(set_of(class)),
            HirKind::Look(look @ (Look::StartLF | Look::EndLF))
                if self.line_terminator != b'\n' =>
            {
                let bytes = Set::new([(0, 0x7F), (RAW_BYTES + 0x80, RAW_BYTES + 0xFF)]);
                let other = self.class(bytes.without(&Set::one(byte_member(self.line_terminator))));
                if *look == Look::StartLF {
                    Tree::behind(other, true)
                } else {
                    Tree::ahead(other, true)
                }
            }
            HirKind::Look(look) => Tree::Look(*look),
            HirKind::Repetition(it) => {
                let repeat = Repeat { min: it.min, max: it.max, greedy: it.greedy };
                Tree::Repeat(Box::new(self.tree(&it.sub)), repeat)
            }
            HirKind::Capture(capture) => {
                // The parser drops a group that is repeated no times, and leaves its number unused.
                let unnamed = Group {
                    name: None,
                    in_operand: false,
                    in_look_around: false,
                    source: 0,
                    span: 0..0,
                };
                self.groups.resize(self.groups.len().max(capture.index as usize), unnamed);
                self.groups[capture.index as usize - 1].name =
                    capture.name.as_deref().map(String::from);
                Tree::Group(Box::new(self.tree(&capture.sub)), capture.index)
            }
            HirKind::Alternation(branches) => {
                Tree::Or(branches.iter().map(|it| self.tree(it)).collect())
            }
        }
    }

    fn add_parts(&mut self, hir: &Hir, parts: &mut Vec<Tree>) {
        match hir.kind() {
            HirKind::Empty => {}
            HirKind::Concat(inner) => inner.iter().for_each(|part| self.add_parts(part, parts)),
            HirKind::Literal(literal) => {
                for chunk in literal.0.utf8_chunks() {
                    let raw = chunk.invalid().iter().copied().map(byte_member);
                    let members = chunk.valid().chars().map(u32::from).chain(raw);
                    parts.extend(members.map(|member| self.class(Set::one(member))));
                }
            }
            _ => parts.push(self.tree(hir)),
        }
    }

    fn class(&mut self, set: Set) -> Tree {
        Tree::Class(*self.ids.entry(set).or_insert_with_key(|set| {
            self.classes.push(set.clone());
            ClassId(self.classes.len() as u32 - 1)
        }))
    }
}
