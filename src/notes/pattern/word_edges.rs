//! The note on `-w` with a term that begins or ends in punctuation. `-w` allows no word character
//! beside a match, so `kfree\(` does not match in `kfree(p)`.

use std::ops::Range;

use xgrep_syntax::{Boundary, Dialect, Query, Set, Sources, Term, Tree, View, escape, parse};

use crate::notes::Subject;
use crate::notes::fixes::{Fix, quoted, shown, texts, trimmed};
use crate::notes::nesting::Nesting;

/// More patterns are a list of whole tokens, and too many to rewrite in a note.
const MOST_ALTERNATIVES: usize = 8;

/// Holds everywhere but between two word characters. It is for an edge that may or may not be one.
const NOT_INSIDE_A_WORD: &str = r"(?!\B\w)";

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Start,
    End,
}

/// `-w kfree --not 'kfree\('` and `-w -e '->next'`.
pub(super) fn punctuation_beside_a_word(subject: Subject) -> Option<String> {
    let Subject { query, sources, circumstances } = subject;
    let is_ascii_mark = |set: &Set| set.touches(0x20, 0x7E) && !set.contains('a'.into());
    let has_marks = |text: &String| text.contains(|c: char| !c.is_alphanumeric() && c != '_');
    if query.options().boundary != Boundary::Word
        || subject.readings().count() < query.readings().len()
        || !(query.classes().iter().any(is_ascii_mark) && texts(sources).any(has_marks))
    {
        return None;
    }
    let edges = Edges { query, word: query.word_characters() };
    // With no word anywhere, `-w` can only be meant to find punctuation that stands alone.
    query.terms().iter().find(|term| edges.has_word(&term.tree))?;
    let is_list = circumstances.reads_file || sources.alternatives.len() > MOST_ALTERNATIVES;
    let mut terms = query.terms().iter().filter(|term| term.filter || !is_list);
    let (side, marks) = terms.find_map(|term| edges.hampered(term))?;
    let (verb, place) = if side == Side::Start { ("begins", "after") } else { ("ends", "before") };
    let cause =
        format!("-w keeps a term that {verb} in {} from matching {place} a word", quoted(&marks));
    let remedy = match (!is_list).then(|| without_the_flag(subject, &edges.word)).flatten() {
        Some(remedy) => remedy,
        None => r"leave out -w, and put \b at the edges that are word characters".into(),
    };
    Some(format!("{cause}; {remedy}"))
}

/// What to give instead of `-w`: the patterns with a boundary at each edge that is a word character.
fn without_the_flag(subject: Subject, word: &Set) -> Option<String> {
    let mut options = subject.query.options().clone();
    let is_fixed = options.dialect == Dialect::Fixed;
    let mut regexes = subject.sources.clone();
    if is_fixed {
        let Sources { alternatives, and, not } = &mut regexes;
        alternatives.iter_mut().chain(and).chain(not).for_each(|text| *text = escape(text));
        options.dialect = Dialect::Plain;
    }
    options.boundary = Boundary::None;
    let mut fix = Fix::default();
    // Each text is parsed alone, since the search's own query joins several `-e` into one term.
    for (source, text) in texts(&regexes).enumerate() {
        options.one_term &= source < regexes.alternatives.len();
        let query = &parse(&Sources::one(text), &options).ok()?;
        let edges = Edges { query, word: word.clone() };
        for (span, tree) in query.terms().iter().flat_map(|term| branches(query, term)) {
            let [start, end] = [Side::Start, Side::End].map(|side| edges.boundary(tree, side));
            if start.is_empty() && end.is_empty() {
                continue;
            }
            // `\b{` would begin an assertion such as `\b{start}`.
            let needs_group = text[span.clone()].starts_with('{')
                || matches!(tree.factors()[..], [Tree::And(_) | Tree::Not { .. }])
                || !Nesting::of(&text[span.clone()]).whole().bars.is_empty();
            let (open, close) = if needs_group { ("(?:", ")") } else { ("", "") };
            fix = fix.inserting(source, span.start, &format!("{start}{open}"));
            fix = fix.inserting(source, span.end, &format!("{close}{end}"));
        }
    }
    if fix.is_empty() {
        return Some("leave out -w".into());
    }
    let fixed = fix.applied_to(&regexes);
    parse(&fixed, &options).ok()?;
    let flags = if is_fixed { "-w and -F," } else { "-w" };
    Some(format!("leave out {flags} and write {}", shown(subject.sources, &fixed)))
}

/// The alternatives of `term`, which is in the only text of `query`, each with its bytes.
fn branches<'a>(query: &Query, term: &'a Term) -> Vec<(Range<usize>, &'a Tree)> {
    let text = &query.readings()[0].text[term.span.clone()];
    let nesting = Nesting::of(text);
    let level = nesting.whole();
    let in_pattern = |span: Range<usize>| term.span.start + span.start..term.span.start + span.end;
    match &term.tree {
        Tree::Or(trees) if trees.len() == level.bars.len() + 1 => {
            let ends = level.bars.iter().copied().chain([text.len()]);
            let has_layout = query.has_operators() && text.contains(" | ");
            let spans = ends.map(|end| level.branch_at(end));
            let spans = spans.map(|span| if has_layout { trimmed(text, span) } else { span });
            spans.map(in_pattern).zip(trees).collect()
        }
        tree => vec![(in_pattern(level.inner.clone()), tree)],
    }
}

/// Tells what the matches of a tree begin and end with.
struct Edges<'a> {
    query: &'a Query,
    word: Set,
}

impl Edges<'_> {
    fn has_word(&self, tree: &Tree) -> bool {
        self.query.has_class(tree, |set| !set.intersection(&self.word).is_empty())
    }

    /// An edge of `term` whose punctuation usually touches a word, with that punctuation.
    fn hampered(&self, term: &Term) -> Option<(Side, String)> {
        // The first and the last part are the assertions of `-w`.
        let Tree::Concat(parts) = &term.tree else { return None };
        let [_, tree, _] = &parts[..] else { return None };
        let ways = if let Tree::Or(ways) = tree { &ways[..] } else { std::slice::from_ref(tree) };
        let is_condition = term.filter || !term.positive;
        ways.iter().find_map(|way| {
            let [starts, ends] =
                [Side::Start, Side::End].map(|side| self.marks(&inwards(way, side), side));
            let is_bracketed = ends.iter().any(|marks| marks.ends_with([')', ']']));
            let at_end = ends.iter().find_map(|marks| joiner_at_end(marks, is_condition));
            let at_start = starts.iter().find_map(|marks| joiner_at_start(marks, is_bracketed));
            let at_end = at_end.map(|marks| (Side::End, marks.into()));
            at_end.or(at_start.map(|marks| (Side::Start, marks.into())))
        })
    }

    /// The ways in which `factors`, outermost first, can begin with ASCII punctuation or a space,
    /// if they must begin with something other than a word. Each has up to two characters, in the
    /// order of the text.
    fn marks(&self, factors: &[&Tree], side: Side) -> Vec<String> {
        let Some((outermost, rest)) = factors.split_first() else { return Vec::new() };
        let inside = |tree: &Tree| self.marks(&inwards(tree, side), side);
        match outermost.view() {
            View::Class(_) if !self.has_word(outermost) => {
                let next = rest.first().map(|next| self.ascii_marks(next)).unwrap_or_default();
                let next = if next.len() == 1 { next } else { String::new() };
                let joined = |c: char| match side {
                    Side::Start => format!("{c}{next}"),
                    Side::End => format!("{next}{c}"),
                };
                self.ascii_marks(outermost).chars().map(joined).collect()
            }
            View::Or(ways) if outermost.always_reads() => ways.iter().flat_map(inside).collect(),
            View::Repeat(inner, repeat) if repeat.min > 0 => inside(inner),
            View::Repeat(inner, _) if !self.has_word(inner) => self.marks(rest, side),
            _ => Vec::new(),
        }
    }

    /// The ASCII punctuation and the space in `tree`, if it is a class.
    fn ascii_marks(&self, tree: &Tree) -> String {
        let Tree::Class(class) = tree else { return String::new() };
        let set = &self.query.classes()[class.index()];
        (' '..='~').filter(|&c| set.contains(c.into()) && !self.word.contains(c.into())).collect()
    }

    /// The assertion that keeps this side of a match from cutting a word.
    fn boundary(&self, tree: &Tree, side: Side) -> &'static str {
        let outermost = self.outermost(tree, side);
        if outermost.intersection(&self.word).is_empty() {
            ""
        } else if outermost.without(&self.word).is_empty() {
            r"\b"
        } else {
            NOT_INSIDE_A_WORD
        }
    }

    /// The characters that a match can have on this side, unless an assertion guards it already.
    fn outermost(&self, tree: &Tree, side: Side) -> Set {
        let mut all = Set::default();
        for factor in inwards(tree, side) {
            let of = |tree: &Tree| self.outermost(tree, side);
            all = all.union(&match factor.view() {
                View::Look(_) => break,
                View::Class(class) => self.query.classes()[class.index()].clone(),
                View::LookAround(_) => Set::default(),
                View::Not { dot, .. } => of(dot),
                View::And(operands) => {
                    operands.iter().map(of).reduce(|a, b| a.intersection(&b)).unwrap_or_default()
                }
                _ => factor.children().fold(Set::default(), |all, child| all.union(&of(child))),
            });
            if factor.always_reads() {
                break;
            }
        }
        all
    }
}

/// The factors of `tree`, from this side to the other.
fn inwards(tree: &Tree, side: Side) -> Vec<&Tree> {
    let mut factors = tree.factors();
    if side == Side::End {
        factors.reverse();
    }
    factors
}

/// The end of `marks`, if a word usually follows it. Other punctuation ends a whole token, as in
/// `C++` and `foo()`. More counts in a condition, where a miss lets lines through unseen.
fn joiner_at_end(marks: &str, is_condition: bool) -> Option<&str> {
    let last = marks.get(marks.len().checked_sub(1)?..)?;
    match marks {
        ".." | "--" => None,
        // The last three count only directly after a word: `x =` is usually followed by a space.
        "->" | "::" | "=" | "<" | "{" => Some(marks),
        _ if marks.starts_with(['(', '[', '<']) && "&*\"'${".contains(last) => Some(marks),
        _ if "([. ".contains(last) || (is_condition && ",-/*&@$".contains(last)) => Some(last),
        _ => None,
    }
}

/// The start of `marks`, if it usually follows a word. Other punctuation begins a whole token, as in
/// `--force`, `$HOME`, `./run` and, with its closing bracket, `[ERROR]`.
fn joiner_at_start(marks: &str, is_bracketed: bool) -> Option<&str> {
    let first = marks.get(..1)?;
    match marks {
        ".." | "./" => None,
        "->" | "::" | "=" => Some(marks),
        _ if "., ".contains(first) || (!is_bracketed && "([".contains(first)) => Some(first),
        _ => None,
    }
}
