//! Writes one term out as a pattern for PCRE2.
//!
//! The text as written will not do: it may hold spaces that are layout, rely on flags and groups
//! before it, and lacks the boundary of `-w` or `-x` and the rules for `\r\n`.

use std::fmt::Write;

use regex_syntax::ast::{self, Ast, RepetitionKind, RepetitionRange};

use super::{GroupTable, TermState, Widened};
use crate::classes::Classes;
use crate::extended::Extension;
use crate::operators::{Piece, Shape};
use crate::translate::{Flags, Translator};
use crate::{Boundary, Crlf, LINE_END_CR, Look, Options, Set, Tree};

/// The pattern, and the one for text with `\r\n` if that needs its own.
pub(super) fn term(
    translator: &Translator,
    (piece, tree): (&Piece, &Tree),
    flags: Flags,
    table: &GroupTable,
    state: &TermState,
) -> (String, Option<String>) {
    let options = translator.options;
    let names_cr = |tree: &Tree| {
        let has_both = |set: &Set| set.contains(b'\r'.into()) && set.contains(LINE_END_CR);
        tree.any(
            &mut |tree| matches!(tree, Tree::Class(it) if has_both(translator.classes.set(*it))),
        )
    };
    let names_cr = state.leaves.values().any(names_cr);
    let needs_own =
        options.crlf == Crlf::Auto && options.cr_ends_lines() && (options.multiline || names_cr);
    // As for derivatives, only a term that writes out `\r` and is not empty may start within a line's end.
    let starts_anywhere = names_cr && tree.always_reads();
    let print = |line_end| {
        let (text, classes) = (translator.text, &*translator.classes);
        Printer {
            text,
            options,
            classes,
            table,
            state,
            line_end,
            settings: String::new(),
            out: String::new(),
        }
        .whole(piece, flags, starts_anywhere)
    };
    (print(None), needs_own.then(|| print(Some(if options.multiline { r"\n" } else { r"\z" }))))
}

struct Printer<'a> {
    text: &'a str,
    options: &'a Options,
    classes: &'a Classes<'a>,
    table: &'a GroupTable,
    state: &'a TermState,
    /// What follows a `\r` that belongs to the end of a line, if the text may have one.
    line_end: Option<&'static str>,
    settings: String,
    out: String,
}

impl Printer<'_> {
    fn whole(mut self, piece: &Piece, flags: Flags, starts_anywhere: bool) -> String {
        self.piece(piece);
        let letters = [
            (flags.case_insensitive, 'i'),
            (flags.line_anchors, 'm'),
            (flags.dot_matches_newline, 's'),
            (flags.swap_greed, 'U'),
        ];
        let letters: String = letters.iter().filter(|it| it.0).map(|it| it.1).collect();
        let (mut before, mut after) = match self.options.boundary {
            Boundary::None => (String::new(), String::new()),
            Boundary::Word => (r"(?<!\w)".to_owned(), r"(?!\w)".to_owned()),
            Boundary::Line => ("(?m:^)".to_owned(), self.end_of_line()),
        };
        if let Some(lf) = self.line_end.filter(|_| !starts_anywhere) {
            let _ = write!(before, r"(?!(?<=\r){lf})");
        }
        if self.state.references.iter().any(|reference| reference.0 == 0) {
            // A recursion into the whole pattern is one into the term alone.
            (before, after) = (format!("(?(R)|{before})"), format!("(?(R)|{after})"));
        }
        // Empty groups stand for those of earlier terms, so that every number holds.
        let earlier = match self.state.numbers {
            Some((lowest @ 2.., _)) => format!("(?(DEFINE){})", "()".repeat(lowest as usize - 1)),
            _ => String::new(),
        };
        format!("{}{earlier}{before}(?J{letters}:{}){after}", self.settings, self.out)
    }

    fn end_of_line(&self) -> String {
        self.line_end.map_or("(?m:$)".to_owned(), |lf| format!(r"(?=\r?{lf}|\z)"))
    }

    fn piece(&mut self, piece: &Piece) {
        let written = &self.text[piece.span.clone()];
        match &piece.shape {
            Shape::Sequence(pieces) => pieces.iter().for_each(|piece| self.piece(piece)),
            Shape::Or(branches) => {
                for (index, branch) in branches.iter().enumerate() {
                    self.out.extend((index > 0).then_some('|'));
                    self.piece(branch);
                }
            }
            Shape::Group(_, inner) | Shape::LookAround { inner, .. } => {
                let opener = &written[..self.table.openers[&piece.span.start] - piece.span.start];
                let captures =
                    matches!(piece.shape, Shape::Group(group, _) if group.is_capturing());
                self.out += if opener == "(" && !captures { "(?:" } else { opener };
                self.piece(inner);
                self.out.push(')');
            }
            Shape::Repeat(repetition, inner) => {
                self.piece(inner);
                let _ = match repetition.op.kind {
                    RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => {
                        write!(self.out, "{{{min},{max}}}")
                    }
                    RepetitionKind::Range(RepetitionRange::AtLeast(min)) => {
                        write!(self.out, "{{{min},}}")
                    }
                    _ => unreachable!("the reader makes only those two kinds"),
                };
                self.out.extend((!repetition.greedy).then_some('?'));
            }
            Shape::Foreign(foreign, _) if foreign.widened == Widened::Setting => {
                self.settings += written
            }
            Shape::Extended(Extension::UnicodeSetting) => self.settings += written,
            Shape::Foreign(_, plain) => {
                self.piece(plain);
                self.out.extend(matches!(plain.shape, Shape::Repeat(..)).then_some('+'));
            }
            Shape::Leaf(Ast::Flags(_)) if written == "(?&)" => {}
            Shape::Leaf(Ast::Literal(literal)) => self.leaf(piece, &self.escaped(literal)),
            Shape::Extended(Extension::Newline) => self.out += written,
            Shape::Leaf(_) | Shape::Extended(_) => self.leaf(piece, written),
            Shape::And(_) | Shape::Not(_) | Shape::Range(..) => {
                unreachable!("such a term is refused")
            }
        }
    }

    /// A character in a form that nothing beside it can change.
    fn escaped(&self, literal: &ast::Literal) -> String {
        let is_bytes = !self.options.unicode && literal.byte().is_none() && !literal.c.is_ascii();
        match literal.c {
            c if c.is_ascii_alphabetic() || is_bytes => c.to_string(),
            c => format!(r"\x{{{:X}}}", u32::from(c)),
        }
    }

    fn leaf(&mut self, piece: &Piece, written: &str) {
        let (Some(lf), Some(tree)) = (self.line_end, self.state.leaves.get(&piece.span.start))
        else {
            return self.out += written;
        };
        let single = |class| {
            let set = self.classes.set(class);
            let spares_line_end = set.contains(b'\r'.into()) && !set.contains(LINE_END_CR);
            if spares_line_end { format!(r"(?:(?!\r{lf}){written})") } else { written.to_owned() }
        };
        let text = match tree {
            Tree::Look(Look::EndLF) => self.end_of_line(),
            _ if tree.look_around().is_some() => r"(?=(?:\r?\n)?\z)".to_owned(),
            Tree::Class(class) => single(*class),
            Tree::Or(ways) if let [Tree::Class(class), _] = ways[..] => {
                format!(r"(?:{}|\r\n)", single(class))
            }
            _ => written.to_owned(),
        };
        self.out += &text;
    }
}
