//! Takes the preprocessor out of a skeleton of C, C++ or C#.
//!
//! Directives are erased, so the braces of a `#define` do not count. Every branch of an `#if` stays, as each
//! may hold functions. But where several open or close the same block, only one keeps its brace, and
//! where several begin the same declaration, only the first does.

use std::ops::Range;

use memchr::{memchr, memrchr3};

use super::scanner::net_braces;
use crate::bytes::{continued_line_end, is_blank, is_first_in_line, run_end, skip_space, word_at};

/// Conditionals nested deeper keep all their braces. A branch is read again for each one around it.
const MAX_NESTING: usize = 32;

/// An `#if` whose `#endif` is still to come.
struct Conditional {
    branch_start: usize,
    /// The depth in braces at `branch_start`.
    depth: isize,
    /// Whether the current branch is that of an `#if 0`.
    is_disabled: bool,
    /// The earlier branch whose unmatched braces count, with their net number.
    unbalanced: Option<(Range<usize>, isize)>,
    /// Whether an earlier branch ends in the middle of a declaration.
    is_unfinished: bool,
}

impl Conditional {
    /// Ends the current branch at `end`, and takes what it erases out of `depth`.
    fn end_branch(&mut self, code: &mut [u8], end: usize, depth: &mut isize) {
        let net = *depth - self.depth;
        let branch = (self.branch_start..end, net);
        // A block runs from the first of its alternative openers to the last of its closers.
        let surplus = match &self.unbalanced {
            _ if net == 0 => None,
            _ if self.is_disabled => Some(branch),
            Some(_) if net > 0 => Some(branch),
            _ => self.unbalanced.replace(branch),
        };
        if let Some((range, net)) = surplus {
            erase_unmatched_braces(&mut code[range], net);
            *depth -= net;
        }
        let branch = &mut code[self.branch_start..end];
        let tail = memrchr3(b';', b'{', b'}', branch).map_or(0, |last| last + 1);
        if self.is_unfinished || self.is_disabled {
            branch[tail..].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
        } else {
            self.is_unfinished = skip_space(branch, tail) < branch.len();
        }
        (self.branch_start, self.depth, self.is_disabled) = (end, *depth, false);
    }
}

pub(super) fn erase_directives(code: &mut [u8]) -> &[u8] {
    let mut open: Vec<Conditional> = Vec::new();
    let (mut at, mut counted_to, mut depth) = (0, 0, 0);
    while let Some(offset) = memchr(b'#', &code[at..]) {
        let start = at + offset;
        if !is_first_in_line(code, start) {
            at = start + 1;
            continue;
        }
        at = continued_line_end(code, start);
        let directive = Directive::of(&code[start..at]);
        code[start..at].fill(b' ');
        if directive == Directive::Other {
            continue;
        }
        depth += net_braces(&code[counted_to..start]);
        counted_to = at;
        if let Directive::If { is_disabled } = directive {
            open.push(Conditional {
                branch_start: at,
                depth,
                is_disabled,
                unbalanced: None,
                is_unfinished: false,
            });
            continue;
        }
        if open.len() <= MAX_NESTING
            && let Some(conditional) = open.last_mut()
        {
            conditional.end_branch(code, start, &mut depth);
        }
        if directive == Directive::Endif {
            open.pop();
        }
    }
    code
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Directive {
    If { is_disabled: bool },
    Else,
    Endif,
    Other,
}

impl Directive {
    fn of(line: &[u8]) -> Directive {
        let start = run_end(line, 1, is_blank);
        match word_at(line, start) {
            b"if" => Directive::If {
                is_disabled: matches!(line[start + 2..].trim_ascii(), b"0" | b"false"),
            },
            b"ifdef" | b"ifndef" => Directive::If { is_disabled: false },
            b"else" | b"elif" | b"elifdef" | b"elifndef" => Directive::Else,
            b"endif" => Directive::Endif,
            _ => Directive::Other,
        }
    }
}

/// Turns the braces that make up a branch's net number into `;`, which still ends the header before each.
fn erase_unmatched_braces(branch: &mut [u8], net: isize) {
    fn erase<'a>(
        bytes: impl Iterator<Item = &'a mut u8>,
        brace: u8,
        partner: u8,
        mut count: usize,
    ) {
        let mut partners = 0_usize;
        for byte in bytes {
            if *byte == partner {
                partners += 1;
            } else if *byte == brace && partners > 0 {
                partners -= 1;
            } else if *byte == brace && count > 0 {
                count -= 1;
                *byte = b';';
            }
        }
    }
    if net > 0 {
        erase(branch.iter_mut().rev(), b'{', b'}', net.unsigned_abs());
    } else {
        erase(branch.iter_mut(), b'}', b'{', net.unsigned_abs());
    }
}
