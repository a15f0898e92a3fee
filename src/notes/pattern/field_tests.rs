//! The note for a field test that is spelt as in jq or PromQL, and so lets nearly every line through.

use xgrep_syntax::Operator;

use super::Finding;
use crate::notes::Subject;
use crate::notes::fixes::Fix;

/// `{level!="info"}`, `~{level=="info"}` and `{level=~"err.*"}`, and also `{ms=>500}`. Where such a test lets no line through,
/// the input tells more surely what was meant.
pub(super) fn quoted_value(subject: Subject) -> Option<Finding> {
    let mut fix = Fix::default();
    for test in subject.query.field_tests() {
        let (term, written) = (&subject.query.terms()[test.term], &test.written);
        let value = &subject.query.readings()[term.source].text[written.value.clone()];
        if written.operator == Operator::Is
            && let Some(bound) = value.strip_prefix(['<', '>']).map(|it| it.trim_start_matches('='))
            && bound.starts_with(|c: char| c.is_ascii_digit())
        {
            let meant = format!("{}={bound}", &value[..1]);
            fix = fix.with(term.source, written.name.end..written.value.end, &meant);
            continue;
        }
        let is_negated = match written.operator {
            Operator::Is => term.positive == subject.circumstances.invert,
            Operator::IsNot => term.positive != subject.circumstances.invert,
            _ => continue,
        };
        let bare = value.strip_prefix(['=', '~']).unwrap_or(value);
        let unquoted = bare.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let meant = unquoted.or(value.strip_prefix('='));
        if let Some(meant) = meant.filter(|_| is_negated || value.starts_with('~')) {
            fix = fix.with(term.source, written.value.clone(), meant);
        }
    }
    let cause = "all that follows the = of a field test is its pattern, quotes and signs too";
    (!fix.is_empty()).then(|| Finding::rewrite(cause, "for what was probably meant", fix))
}
