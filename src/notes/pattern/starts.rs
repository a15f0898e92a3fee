//! Notes on a term whose first part decides what `--in` makes of it, since only the start of a match
//! is judged.

use xgrep_syntax::{Boundary, Dialect, Term};

use super::{Finding, Remedy};
use crate::languages::Kinds;
use crate::notes::Subject;
use crate::notes::fixes::{Fix, quoted};
use crate::notes::nesting::Nesting;

/// What a term begins with, before the text that it is about.
#[derive(Default)]
struct Lead {
    length: usize,
    is_anchored: bool,
    has_blank: bool,
    has_wildcard: bool,
}

impl Lead {
    fn of_regex(text: &str) -> Lead {
        let (mut lead, mut is_in_count) = (Lead::default(), false);
        for (at, item) in Nesting::of(text).written_items(text) {
            let after = &text[at + item.len()..];
            match item {
                "{" | "}" if lead.has_blank => is_in_count = item == "{",
                _ if is_in_count => {}
                "^" => lead.is_anchored = true,
                "." if after.starts_with(['*', '+']) => lead.has_wildcard = true,
                ")" | "*" | "+" | "?" => {}
                "(?=" | "(?!" | "(?<=" | "(?<!" => break,
                _ if item.starts_with('(') => continue,
                _ if is_blank(item) => lead.has_blank = true,
                _ => break,
            }
            lead.length = at + item.len();
        }
        lead
    }

    fn of_fixed_text(text: &str) -> Lead {
        let length = text.len() - text.trim_start().len();
        Lead { length, has_blank: length > 0, ..Lead::default() }
    }
}

/// Whether `item` is a character or a class of only blanks.
fn is_blank(item: &str) -> bool {
    let members = item.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(item);
    let blanks = ["[:space:]", "[:blank:]", r"\s", r"\t", r"\h", r"\n", r"\ ", " ", "\t"];
    blanks.iter().fold(members.to_owned(), |rest, blank| rest.replace(blank, "")).is_empty()
}

/// `^\s*# TODO` under `--in comments`, and `.*old.*` under `--in code`.
pub(super) fn before_the_text(subject: Subject) -> Option<Finding> {
    let everywhere = Kinds { code: true, comments: true, strings: true };
    let kinds = subject.circumstances.kinds.filter(|kinds| *kinds != everywhere)?;
    let last_read = subject.readings().last()?.0;
    let terms = subject.query.terms().iter().take_while(|term| term.source <= last_read);
    terms.filter(|term| !subject.text_of(term).contains(r"\K")).find_map(|term| {
        let (text, options) = (subject.text_of(term), subject.query.options());
        let is_fixed = options.dialect == Dialect::Fixed;
        let mut lead = if is_fixed { Lead::of_fixed_text(text) } else { Lead::of_regex(text) };
        lead.is_anchored |= options.boundary == Boundary::Line;
        match lead.has_wildcard {
            true => wildcard(text, &lead, kinds),
            false => blanks_before_a_mark(subject, term, &lead, kinds),
        }
    })
}

/// A line nearly always starts in code. Without an anchor, `.*` can start in a later comment or string.
fn wildcard(text: &str, lead: &Lead, kinds: Kinds) -> Option<Finding> {
    let (first, rest) = text.split_at(lead.length);
    let is_misleading = (lead.is_anchored || kinds.code) && !matches!(rest, "" | "$");
    is_misleading.then(|| Finding {
        cause: format!(
            "--in judges only where a match starts, and {} starts it before the rest of {}",
            quoted(first),
            quoted(text)
        ),
        remedy: Remedy::Advice("to judge the rest, leave that part out".into()),
    })
}

fn blanks_before_a_mark(
    subject: Subject,
    term: &Term,
    lead: &Lead,
    kinds: Kinds,
) -> Option<Finding> {
    (lead.has_blank && !kinds.code).then_some(())?;
    let rest = &subject.text_of(term)[lead.length..];
    // Within a comment, ` #12` is more likely the number of a ticket.
    let is_number = ["#\\d", "#[0-9]", "#(\\d"].iter().any(|it| rest.starts_with(it));
    let rest = rest.trim_start_matches(['(', '?', ':', '[']).replace('\\', "");
    let opens = |marks: &[&str]| marks.iter().any(|mark| rest.starts_with(mark));
    let (thing, kind) = if kinds.comments && opens(&["#", "//", "/*", "/["]) && !is_number {
        ("comment", "comments")
    } else if kinds.strings && opens(&["\"", "'", "`"]) {
        ("string", "strings")
    } else {
        return None;
    };
    let cause = format!(
        "the blanks before a {thing} are code, so under --in {kind} a match cannot start in them"
    );
    let is_fixed = subject.query.options().dialect == Dialect::Fixed;
    Some(if subject.circumstances.uses_matches || is_fixed {
        Finding { cause, remedy: Remedy::Advice(format!("to let it, write --in code,{kind}")) }
    } else {
        let fix = Fix::default().inserting(term.source, term.span.start + lead.length, r"\K");
        Finding::rewrite(cause, "to start it after them", fix)
    })
}
