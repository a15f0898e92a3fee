//! The regular term that every line which passes a test has. The engine takes its prefilter from it.
//!
//! A line that passes has the steps of the name, and after them the value, however they are spaced and
//! nested. An access log has the value alone. A character may stand there as itself or as a short escape,
//! after as many backslashes as there are strings round it. A numeric escape can stand for anything, so
//! every line that has one is let through.

use xgrep_syntax::{Formula, Query, RAW_BYTES, Repeat, Set, Tree, View};

use crate::fields::FieldName;
use crate::fields::access::Field;
use crate::fields::escapes::{NUMERIC_ESCAPES, SHORT_ESCAPES};

/// What is known of the text of a value that passes.
#[derive(Clone, Copy)]
pub(super) enum Passing<'a> {
    Anything,
    /// This query selects it, by a match of a part or of the whole.
    Matching {
        pattern: &'a Query,
        is_whole: bool,
    },
    /// Only that it passes this, which is asked of each status that an access log can have.
    Where(&'a dyn Fn(&[u8]) -> bool),
}

/// Builds trees whose classes are those of `query`.
pub(super) struct Superset<'q> {
    query: &'q mut Query,
    /// What never stands inside a line.
    terminator: Set,
}

fn bytes(bytes: impl IntoIterator<Item = u8>) -> Set {
    Set::new(bytes.into_iter().map(|byte| (byte.into(), byte.into())))
}

fn any_number_of(tree: Tree) -> Tree {
    Tree::Repeat(Box::new(tree), Repeat { min: 0, max: None, greedy: true })
}

impl Superset<'_> {
    pub(super) fn tree(query: &mut Query, name: &FieldName, passing: Passing) -> Tree {
        let terminator = bytes([query.options().terminator.byte()]);
        let mut superset = Superset { query, terminator };
        let value = match passing {
            Passing::Matching { pattern, .. } => superset.of_formula(pattern, pattern.formula()),
            Passing::Anything | Passing::Where(_) => Tree::Concat(Vec::new()),
        };
        let escape = Tree::Concat(vec![superset.text(b"\\"), superset.one_of(NUMERIC_ESCAPES)]);
        let unwritten = superset.in_access_log(name, passing, value.clone());
        let between = match passing {
            Passing::Matching { is_whole: true, .. } => superset.up_to_value(),
            _ => Tree::Concat(vec![superset.one_of(*b"\"\\="), superset.gap()]),
        };
        let written = Tree::Concat(vec![superset.name(name), between, value]);
        Tree::Or([escape, written].into_iter().chain(unwritten).collect())
    }

    fn name(&mut self, name: &FieldName) -> Tree {
        let part = |c: char| if c == '.' { self.gap() } else { self.escaped(Set::one(c.into())) };
        Tree::Concat(name.as_str().chars().map(part).collect())
    }

    /// Any text after which a value can begin. That tells `"level":"error"` from an error in a message.
    fn up_to_value(&mut self) -> Tree {
        let spaces = (0..=b' ').filter(u8::is_ascii_whitespace);
        let escapes = SHORT_ESCAPES.iter().filter(|(_, meaning)| meaning.is_ascii_whitespace());
        let space = self.one_of(spaces.chain(escapes.map(|(letter, _)| *letter)).chain(*b"\\"));
        Tree::Concat(vec![self.gap(), self.one_of(*b"\"'=:,["), any_number_of(space)])
    }

    fn in_access_log(&mut self, name: &FieldName, passing: Passing, value: Tree) -> Option<Tree> {
        Some(Tree::Concat(match (Field::named(name)?, passing) {
            (Field::Client | Field::User, _) => vec![value, self.gap(), self.text(b" [")],
            (Field::Status, Passing::Where(passes)) => {
                let all = (0..1000).map(|status| format!("{status:03}").into_bytes());
                let passing: Vec<Vec<u8>> = all.filter(|status| passes(status)).collect();
                passing.first()?;
                let digits = [0, 1, 2].map(|at| self.one_of(passing.iter().map(|it| it[at])));
                [self.text(b"\" ")].into_iter().chain(digits).collect()
            }
            _ => vec![self.text(b" ["), self.gap(), value],
        }))
    }

    fn of_formula(&mut self, pattern: &Query, formula: &Formula) -> Tree {
        match formula {
            Formula::Term(term) => self.of_tree(pattern, &pattern.terms()[*term].tree),
            Formula::Or(parts) => {
                Tree::Or(parts.iter().map(|it| self.of_formula(pattern, it)).collect())
            }
            Formula::And(parts) => match parts.iter().find(|it| !matches!(it, Formula::Not(_))) {
                Some(part) => self.of_formula(pattern, part),
                None => Tree::Concat(Vec::new()),
            },
            Formula::Not(_) => Tree::Concat(Vec::new()),
        }
    }

    fn of_tree(&mut self, pattern: &Query, tree: &Tree) -> Tree {
        let mut each = |trees: &[Tree]| trees.iter().map(|it| self.of_tree(pattern, it)).collect();
        match tree.view() {
            View::Concat(parts) => Tree::Concat(each(parts)),
            View::Or(branches) => Tree::Or(each(branches)),
            View::Class(class) => self.escaped(pattern.classes()[class.index()].clone()),
            View::Look(_) | View::LookAround(_) => Tree::Concat(Vec::new()),
            View::And(operands) => match operands.iter().find(|it| !it.has_operators()) {
                Some(operand) => self.of_tree(pattern, operand),
                None => self.gap(),
            },
            View::Not { .. } => self.gap(),
            View::Repeat(inner, repeat) => {
                Tree::Repeat(Box::new(self.of_tree(pattern, inner)), repeat)
            }
            View::Group(inner, _) => self.of_tree(pattern, inner),
        }
    }

    /// A member of `set`, or its short escape.
    fn escaped(&mut self, set: Set) -> Tree {
        if set.touches(RAW_BYTES, u32::MAX) {
            return self.gap();
        }
        let escapes = SHORT_ESCAPES.iter().filter(|(_, meaning)| set.contains((*meaning).into()));
        let letters = bytes(escapes.map(|(letter, _)| *letter));
        let member = self.query.class(set.union(&letters).without(&self.terminator));
        match letters.is_empty() {
            true => member,
            false => Tree::Concat(vec![any_number_of(self.text(b"\\")), member]),
        }
    }

    /// Any text within a line.
    fn gap(&mut self) -> Tree {
        let options = self.query.options();
        let has_raw_bytes = !(options.unicode && options.replaces_stray_bytes);
        let mut units = vec![self.query.class(Set::characters().without(&self.terminator))];
        units.extend(
            has_raw_bytes
                .then(|| self.query.class(Set::new([(RAW_BYTES + 0x80, RAW_BYTES + 0xFF)]))),
        );
        any_number_of(if has_raw_bytes { Tree::Or(units) } else { units.remove(0) })
    }

    fn one_of(&mut self, members: impl IntoIterator<Item = u8>) -> Tree {
        self.query.class(bytes(members).without(&self.terminator))
    }

    fn text(&mut self, text: &[u8]) -> Tree {
        match text {
            [only] => self.one_of([*only]),
            _ => Tree::Concat(text.iter().map(|&byte| self.one_of([byte])).collect()),
        }
    }
}
