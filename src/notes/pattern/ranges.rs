//! Notes on what was meant as a range, or as an operator on one, and is read as something else.

use xgrep_syntax::{Dialect, Reading, Role, ranges_in};

use super::{Finding, Remedy};
use crate::notes::Subject;
use crate::notes::fixes::{Fix, quoted};
use crate::settings::listed_block;

/// A list that has blocks has some among its first lines, whatever comments it begins with.
const LINES_LOOKED_AT: usize = 200;

/// `status=~{200..299}`, whose `~` is text.
pub(super) fn complement_as_text(subject: Subject) -> Option<Finding> {
    let mut fix = Fix::default();
    for (source, Reading { text, marks, .. }) in
        subject.readings().filter(|it| it.1.text.contains("~{"))
    {
        for span in ranges_in(text, subject.query.options()).into_iter().map(|range| range.span) {
            let Some(before) = text[..span.start].strip_suffix('~') else { continue };
            let is_text = marks.iter().any(|it| it.at == before.len() && it.role == Role::Text);
            if is_text {
                let any_other = format!(r"(?!{})\S+", &text[span.clone()]);
                fix = fix.with(source, before.len()..span.end, &any_other);
            }
        }
    }
    let cause = "a ~ before a range is text in the middle of a term";
    (!fix.is_empty()).then(|| Finding::rewrite(cause, "for any other value there", fix))
}

/// `-P 'status={500..599}'`, whose range is text.
pub(super) fn under_pcre2(subject: Subject) -> Option<Finding> {
    let options = subject.query.options();
    let mut usual = options.clone();
    (usual.pcre2, usual.pcre2_after_error) = (false, false);
    let (mut fix, mut only_usual) = (Fix::default(), None);
    for (source, Reading { text, .. }) in subject.readings().filter(|_| options.pcre2) {
        if !ranges_in(text, options).is_empty() {
            continue;
        } else if !ranges_in(&format!("(?&){text}"), options).is_empty() {
            fix = fix.inserting(source, 0, "(?&)");
        } else {
            only_usual = only_usual.or(ranges_in(text, &usual).pop().map(|it| &text[it.span]));
        }
    }
    let cause = "PCRE2's syntax reads a range as text";
    if !fix.is_empty() {
        return Some(Finding::rewrite(cause, "for the range", fix));
    }
    let advice = format!("for {}, leave out -P and --engine", quoted(only_usual?));
    Some(Finding { cause: cause.into(), remedy: Remedy::Advice(advice) })
}

/// `-f nets.txt`, whose lines are blocks such as `10.0.0.0/8`.
pub(super) fn bare_blocks(subject: Subject) -> Option<String> {
    let applies =
        subject.circumstances.reads_file && subject.query.options().dialect != Dialect::Fixed;
    let mut lines = subject.sources.alternatives.iter().take(LINES_LOOKED_AT).filter(|_| applies);
    let block = lines.find_map(|line| listed_block(line).ok()?.filter(|it| it.contains('/')))?;
    Some(format!(
        "-f reads {} as a regex, which matches only that text; for the addresses in such blocks, \
         write --blocks in place of -f",
        quoted(block)
    ))
}
