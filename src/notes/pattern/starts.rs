//! Notes on a term that starts in text which the search passes over: another kind than that of `--in`,
//! or the lines above a function.

use xgrep_code::Language;
use xgrep_syntax::{Boundary, Dialect, Term};

use super::{Finding, Remedy};
use crate::languages::Kinds;
use crate::notes::Subject;
use crate::notes::fixes::{Fix, quoted};
use crate::notes::nesting::Nesting;

/// The words with which comments speak to reviewers and linters.
const REMARKS: &str = "TODO FIXME XXX SAFETY NOLINT NOSONAR nolint noqa nosec pylint rubocop eslint-disable \
                       @ts-ignore @ts-expect-error shellcheck";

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

/// Each term that a person may have written, with its lead.
fn led_terms<'a>(subject: Subject<'a>) -> impl Iterator<Item = (&'a Term, Lead)> {
    let (options, last_read) = (subject.query.options(), subject.readings().last());
    let is_read = move |term: &&Term| last_read.is_some_and(|(last, _)| term.source <= last);
    subject.query.terms().iter().take_while(is_read).map(move |term| {
        let (text, is_fixed) = (subject.text_of(term), options.dialect == Dialect::Fixed);
        let mut lead = if is_fixed { Lead::of_fixed_text(text) } else { Lead::of_regex(text) };
        lead.is_anchored |= options.boundary == Boundary::Line;
        (term, lead)
    })
}

/// What follows the lead of `term`, without backslashes and without the openers of groups and classes.
fn after_lead(subject: Subject, term: &Term, lead: &Lead) -> String {
    subject.text_of(term)[lead.length..].trim_start_matches(['(', '?', ':', '[']).replace('\\', "")
}

/// `^\s*# TODO` under `--in comments`, and `.*old.*` or `~noqa` under `--in code`.
pub(super) fn in_other_text(subject: Subject) -> Option<Finding> {
    let everywhere = Kinds { code: true, comments: true, strings: true };
    let kinds = subject.circumstances.kinds.filter(|kinds| *kinds != everywhere)?;
    let mut terms = led_terms(subject).filter(|(term, _)| !subject.text_of(term).contains(r"\K"));
    terms.find_map(|(term, lead)| match (lead.has_wildcard, kinds.code) {
        (true, _) => wildcard(subject.text_of(term), &lead, kinds),
        (false, true) => idle_condition(subject, term, &lead, kinds),
        (false, false) => blanks_before_a_mark(subject, term, &lead, kinds),
    })
}

/// A condition that is plainly a string or a comment, where only code is looked at.
fn idle_condition(subject: Subject, term: &Term, lead: &Lead, kinds: Kinds) -> Option<Finding> {
    // Blanks before a mark are code, so from there a match can run on into it.
    ((!term.positive || term.filter) && !lead.has_blank).then_some(())?;
    let text = after_lead(subject, term, lead);
    let opens = |marks: &[&str]| marks.iter().any(|mark| text.starts_with(mark));
    // A lone `'` may be a lifetime's, and `#` without a blank the preprocessor's.
    let is_string = opens(&["\"", "'\""]) || (opens(&["'"]) && text[1..].ends_with('\''));
    let is_optional = text.trim_start_matches(['"', '\'', ']']).starts_with(['?', '*']);
    let first_word = text.split(['|', ')', ':']).next().unwrap_or_default();
    let is_comment =
        opens(&["# ", "// ", "//s*", "/*"]) || REMARKS.split(' ').any(|it| it == first_word);
    let kind = match (is_string && !is_optional && !kinds.strings, is_comment && !kinds.comments) {
        (true, _) => "strings",
        (false, true) => "comments",
        (false, false) => return None,
    };
    Some(Finding {
        cause: format!(
            "--in holds for conditions too, so {} is not seen in {kind}",
            quoted(subject.text_of(term))
        ),
        remedy: Remedy::Advice(format!("to see it there, leave out --in or add {kind} to it")),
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
    lead.has_blank.then_some(())?;
    let rest = &subject.text_of(term)[lead.length..];
    // Within a comment, ` #12` is more likely the number of a ticket.
    let is_number = ["#\\d", "#[0-9]", "#(\\d"].iter().any(|it| rest.starts_with(it));
    let rest = after_lead(subject, term, lead);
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

/// `~@login_required` or `#\[test\]` under `--scope function`, where functions of `languages` were judged.
pub(super) fn above_a_function(subject: Subject, languages: &[Language]) -> Option<String> {
    use Language::{CSharp, Java, JavaScript, Php, Python, Rust, Tsx, TypeScript};
    subject.circumstances.function_scope.then_some(())?;
    let is_attribute = |text: &str, language: &Language| match language {
        Java | JavaScript | Python | Tsx | TypeScript => text.starts_with('@'),
        Php | Rust => text.starts_with("#["),
        CSharp => text.strip_prefix('[').is_some_and(|it| it.starts_with(char::is_uppercase)),
        _ => false,
    };
    let (term, _) = led_terms(subject).find(|(term, lead)| {
        let text = subject.text_of(term)[lead.length..].trim_start_matches(['(', '?', ':']);
        let is_class = text.starts_with('[') && subject.query.options().dialect != Dialect::Fixed;
        !is_class && languages.iter().any(|it| is_attribute(&text.replace('\\', ""), it))
    })?;
    Some(format!(
        "a function starts at the line with its name, so {} is not seen above that; only if the \
         other terms are on the line with the name, use --near 3:0 in place of --scope function",
        quoted(subject.text_of(term))
    ))
}
