//! Turns literals and classes into interned sets, with the rules for line ends applied.

use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{self, HirKind};
use rustc_hash::FxHashMap;

use crate::error::offsets;
use crate::translate::Flags;
use crate::{ClassId, Crlf, Error, LINE_END_CR, Options, RAW_BYTES, Set, Tree, pcre2};

const CR: u32 = b'\r' as u32;
const LF: u32 = b'\n' as u32;

/// The sets of one query. Leaves are remembered, as word lists repeat few of them many times.
pub(crate) struct Classes<'a> {
    options: &'a Options,
    sets: Vec<Set>,
    ids: FxHashMap<Set, ClassId>,
    literals: FxHashMap<(u32, Flags), Tree>,
    written: FxHashMap<(&'a str, Flags), Tree>,
    written_for_pcre2: FxHashMap<(&'a str, Flags), Tree>,
}

/// A class that holds nothing but what ends a line.
pub(crate) struct OnlyLineEnd(char);

impl OnlyLineEnd {
    pub(crate) fn at(self, text: &str, span: std::ops::Range<usize>) -> Error {
        let name = self.0.escape_debug();
        let cause =
            format!("the literal \"{name}\" is not allowed in a regex, as it ends the line");
        Error::new(text, span, cause, "add -U (--multiline) to let a match cross lines")
    }
}

impl<'a> Classes<'a> {
    pub(crate) fn new(options: &'a Options) -> Classes<'a> {
        Classes {
            options,
            sets: Vec::new(),
            ids: FxHashMap::default(),
            literals: FxHashMap::default(),
            written: FxHashMap::default(),
            written_for_pcre2: FxHashMap::default(),
        }
    }

    pub(crate) fn into_sets(self) -> Vec<Set> {
        self.sets
    }

    /// A literal character, or a raw byte counted from [`RAW_BYTES`].
    pub(crate) fn literal(&mut self, member: u32, flags: Flags) -> Result<Tree, OnlyLineEnd> {
        if let Some(tree) = self.literals.get(&(member, flags)) {
            return Ok(tree.clone());
        }
        let set = match char::from_u32(member) {
            Some(c) if flags.case_insensitive && flags.unicode => {
                let mut class = hir::ClassUnicode::new([hir::ClassUnicodeRange::new(c, c)]);
                class.case_fold_simple();
                set_of(&hir::Class::Unicode(class))
            }
            Some(c) if flags.case_insensitive => Set::new(
                [c.to_ascii_lowercase(), c.to_ascii_uppercase()].map(|c| (c.into(), c.into())),
            ),
            _ => Set::one(member),
        };
        let tree = self.leaf(set, member == CR)?;
        self.literals.insert((member, flags), tree.clone());
        Ok(tree)
    }

    pub(crate) fn dot(&mut self, flags: Flags) -> Result<Tree, OnlyLineEnd> {
        let all = if flags.unicode {
            Set::characters()
        } else {
            Set::new([(0, 0x7F), (RAW_BYTES + 0x80, RAW_BYTES + 0xFF)])
        };
        let excluded = match (flags.dot_matches_newline, flags.crlf) {
            (true, _) => Set::default(),
            (false, false) => Set::one(LF),
            (false, true) => Set::new([(LF, LF), (CR, CR)]),
        };
        self.leaf(all.without(&excluded), false)
    }

    /// A bracketed, Perl or Unicode class.
    pub(crate) fn class(&mut self, text: &'a str, ast: &Ast, flags: Flags) -> Result<Tree, Error> {
        let span = offsets(ast.span());
        let key = (&text[span.clone()], flags);
        if let Some(tree) = self.written.get(&key) {
            return Ok(tree.clone());
        }
        let hir = TranslatorBuilder::new()
            .utf8(false)
            .unicode(flags.unicode)
            .case_insensitive(flags.case_insensitive)
            .build()
            .translate(text, ast)
            .map_err(|error| Error::from_translator(&error))?;
        let set = match hir.kind() {
            HirKind::Class(class) => set_of(class),
            // The translator turns a class of one member into a literal.
            HirKind::Literal(hir::Literal(bytes)) => match str::from_utf8(bytes) {
                Ok(text) => Set::new(text.chars().map(|c| (c.into(), c.into()))),
                Err(_) => Set::one(RAW_BYTES + u32::from(bytes[0])),
            },
            _ => Set::default(),
        };
        let names_cr = matches!(ast, Ast::ClassBracketed(class) if names_cr(class));
        let tree = self.leaf(set, names_cr).map_err(|error| error.at(text, span))?;
        self.written.insert(key, tree.clone());
        Ok(tree)
    }

    /// A class of PCRE2's syntax, which is `written` so.
    pub(crate) fn pcre2_class(
        &mut self,
        written: &'a str,
        class: &pcre2::Class,
        flags: Flags,
    ) -> Result<Tree, OnlyLineEnd> {
        if let Some(tree) = self.written_for_pcre2.get(&(written, flags)) {
            return Ok(tree.clone());
        }
        let tree = self.leaf(class.members(flags), class.names_cr())?;
        self.written_for_pcre2.insert((written, flags), tree.clone());
        Ok(tree)
    }

    /// Anything that a term can read in one step.
    pub(crate) fn any_unit(&mut self) -> Tree {
        let mut all = match self.options.unicode {
            true => Set::characters(),
            false => Set::new([(0, 0x7F), (RAW_BYTES + 0x80, RAW_BYTES + 0xFF)]),
        };
        if !self.options.multiline {
            all = all.without(&Set::one(self.options.terminator.byte().into()));
        }
        self.intern(all.union(&Set::one(LINE_END_CR)))
    }

    pub(crate) fn set(&self, class: ClassId) -> &Set {
        &self.sets[class.index()]
    }

    pub(crate) fn leaf(&mut self, mut set: Set, names_cr: bool) -> Result<Tree, OnlyLineEnd> {
        let options = self.options;
        let reads_crlf = options.crlf == Crlf::Auto && options.cr_ends_lines();
        if reads_crlf && names_cr && set.contains(CR) {
            set = set.union(&Set::one(LINE_END_CR));
        }
        if !options.multiline {
            let cr = (options.crlf == Crlf::On && options.cr_ends_lines()).then_some(b'\r');
            for end in cr.into_iter().chain([options.terminator.byte()]) {
                if set.contains(end.into()) {
                    set = set.without(&Set::one(end.into()));
                    if set.is_empty() {
                        return Err(OnlyLineEnd(end.into()));
                    }
                }
            }
        } else if reads_crlf && set.contains(LF) {
            let crlf = [LINE_END_CR, LF].map(|member| self.intern(Set::one(member)));
            return Ok(Tree::Or(vec![self.intern(set), Tree::Concat(crlf.into())]));
        }
        Ok(self.intern(set))
    }

    pub(crate) fn intern(&mut self, set: Set) -> Tree {
        Tree::Class(*self.ids.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            ClassId(self.sets.len() as u32 - 1)
        }))
    }
}

impl Set {
    /// What `\w` matches.
    pub fn word_characters() -> Set {
        match regex_syntax::parse(r"\w").map(hir::Hir::into_kind) {
            Ok(HirKind::Class(class)) => set_of(&class),
            _ => unreachable!("regex-syntax is built with its Unicode tables"),
        }
    }
}

/// The tree for a member of `set`, which is added to `classes` unless it is there.
pub(crate) fn intern_in(classes: &mut Vec<Set>, set: Set) -> Tree {
    let index = classes.iter().position(|known| *known == set).unwrap_or_else(|| {
        classes.push(set);
        classes.len() - 1
    });
    Tree::Class(ClassId(index as u32))
}

pub(crate) fn set_of(class: &hir::Class) -> Set {
    match class {
        hir::Class::Unicode(class) => {
            let ranges = class.iter().map(|range| (range.start().into(), range.end().into()));
            Set::new(ranges).intersection(&Set::characters())
        }
        hir::Class::Bytes(class) => {
            let members =
                class.iter().flat_map(|range| range.start()..=range.end()).map(byte_member);
            Set::new(members.map(|member| (member, member)))
        }
    }
}

/// How a set holds this byte.
pub(crate) fn byte_member(byte: u8) -> u32 {
    u32::from(byte) + if byte.is_ascii() { 0 } else { RAW_BYTES }
}

/// Whether the class lists a `\r` written as such.
fn names_cr(class: &ast::ClassBracketed) -> bool {
    fn in_set(set: &ClassSet) -> bool {
        match set {
            ClassSet::Item(item) => in_item(item),
            ClassSet::BinaryOp(operation) => in_set(&operation.lhs) || in_set(&operation.rhs),
        }
    }
    fn in_item(item: &ClassSetItem) -> bool {
        match item {
            ClassSetItem::Literal(literal) => literal.c == '\r',
            ClassSetItem::Bracketed(class) => names_cr(class),
            ClassSetItem::Union(union) => union.items.iter().any(in_item),
            _ => false,
        }
    }
    !class.negated && in_set(&class.kind)
}
