//! Notes on `-U`, where one part of a search crosses lines and another part sees only one line.

use std::ops::Range;

use xgrep_automata::Pattern;
use xgrep_syntax::{Boundary, Dialect, Formula, Look, Query, Role, Sources, Term, Tree, parse};

use super::Finding;
use super::complement_fixes::{DISJOINT, complemented};
use super::complements::{Idle, leaks};
use super::crossing::{has_text_on_two_lines, takes_line_end};
use super::decided::{intersections, operands};
use super::embedded::Embedded;
use super::judge::{Judge, is_too_long};
use crate::notes::Subject;
use crate::notes::fixes::{Fix, anywhere, grouped, quoted, shown};
use crate::notes::nesting::Nesting;

/// `f\(([^;]* & ~(.*SHARED.*));`, and the same with `.*SHARED.*` for the second operand.
pub(super) fn operand_within_a_line(subject: Subject) -> Option<Finding> {
    let query = subject.query;
    query.options().multiline.then_some(())?;
    let mut terms = query.terms().iter().filter(|term| term.tree.has_operators());
    terms.find_map(|term| {
        let text = &query.readings()[term.source].text;
        let mut confined: Vec<Range<usize>> = Vec::new();
        for (and, signs) in intersections(subject, term) {
            let operands = and.children().zip(operands(&signs));
            let (crossing, others): (Vec<_>, Vec<_>) =
                operands.partition(|(tree, _)| takes_line_end(query, tree));
            // Any other operand, such as `\w+`, keeps the text on one line on purpose.
            let is_open_ended = |(tree, span): &(&Tree, Range<usize>)| {
                let written = &text[span.clone()];
                matches!(tree.factors()[..], [Tree::Not { .. }])
                    || (written != ".*" && anywhere(written).len() < written.len() + ".*.*".len())
            };
            if !crossing.is_empty() && others.iter().all(is_open_ended) {
                confined.extend(others.into_iter().map(|(_, span)| span));
            }
        }
        let first = confined.first().filter(|_| !text.contains("(?-s"))?;
        let cause = format!(
            "{} stops at a line's end and the other side of & does not, so each match that crosses lines is lost",
            quoted(&text[first.clone()])
        );
        Some(Finding::rewrite(cause, "to let it cross them", dot_all(text, term.source, &confined)))
    })
}

/// Sets the flag `s` for these operands, and for no other `.` or `~` of `text`.
fn dot_all(text: &str, source: usize, operands: &[Range<usize>]) -> Fix {
    let nesting = Nesting::of(text);
    let is_inside = |at: usize| operands.iter().any(|span| span.contains(&at));
    let mut affected = nesting.written_items(text).filter(|(_, item)| matches!(*item, "." | "~"));
    if affected.all(|(at, _)| is_inside(at)) {
        return Fix::default().inserting(source, nesting.whole().inner.start, "(?s)");
    }
    operands.iter().fold(Fix::default(), |fix, span| {
        // Outside an operand of `&`, `~/` is text.
        let open = if text[span.clone()].starts_with("~/") { "(?s:.* & " } else { "(?s:" };
        fix.inserting(source, span.start, open).inserting(source, span.end, ")")
    })
}

/// `(?s)f\([^)]*\) & ~SHARED` as one term. The judge sees only single lines, but those settle whether a
/// `~` is idle if what it excludes never crosses one.
pub(super) fn idle_complement(subject: Subject) -> Option<Finding> {
    let query = subject.query;
    let mut crosses =
        |tree: &Tree| matches!(tree, Tree::Not { inner, .. } if takes_line_end(query, inner));
    let applies = query.options().multiline
        && !is_too_long(subject)
        && query.terms().iter().any(|term| term.tree.has_operators())
        && !query.terms().iter().any(|term| term.tree.any(&mut crosses));
    let mut options = applies.then(|| query.options().clone())?;
    options.multiline = false;
    let pattern = Pattern::of_query(parse(subject.sources, &options).ok()?);
    let on_a_line = Subject { query: pattern.query(), ..subject };
    let leaks = Judge::patient().ask(&[&pattern], |space| leaks(on_a_line, &pattern, space))?;
    let sign = leaks.iter().find(|leak| leak.idle == Some(Idle::Disjoint))?.sign;
    let lacking = format!("~{}{})", subject.new_group(), anywhere(&grouped(complemented(sign))));
    Some(Finding::rewrite(
        format!("{} {DISJOINT}", quoted(sign.operation())),
        "for such text that does not hold it",
        Fix::new(sign.source, sign.mark.span.clone(), &lacking),
    ))
}

/// A term that a line must have, or must lack.
#[derive(Clone, Copy)]
struct Condition<'a> {
    term: &'a Term,
    is_wanted: bool,
}

/// `f\([^;]*;` with `--not SHARED`, `--and SHARED` or the same as top-level operators.
pub(super) fn condition_on_each_line(subject: Subject) -> Option<String> {
    let Subject { query, circumstances, .. } = subject;
    let applies = query.options().multiline
        && !circumstances.wide_scope
        && matches!(query.formula(), Formula::And(_))
        && subject.readings().count() == query.readings().len();
    let (conditions, are_all) = applies.then(|| conditions(query))?;
    let crosses = |it: &Condition| has_text_on_two_lines(query, &it.term.tree);
    let main = conditions.iter().position(|it| it.is_wanted && !it.term.filter && crosses(it))?;
    let mut others = conditions;
    let main = others.remove(main).term;
    // A condition that crosses lines can cover a whole match, and one with an anchor or a field
    // test speaks of lines on purpose.
    let (misleading, kept): (Vec<_>, Vec<_>) =
        others.into_iter().partition(|it| !crosses(it) && !is_about_lines(query, it.term));
    // A wanted term that comes first may be the point of the search, as in "the lines with `SHARED`
    // inside such a call". And for `-l` and `-q`, one line with it is as good as the whole match.
    let comes_first = |term: &Term| (term.source, term.span.start) < (main.source, main.span.start);
    let is_harmless =
        |it: &Condition| it.is_wanted && (comes_first(it.term) || circumstances.stops_early);
    let first = misleading.iter().find(|it| !is_harmless(it))?;
    let outcome = if first.is_wanted { "keeps" } else { "drops" };
    let remedy = are_all.then(|| on_whole_matches(subject, main, &misleading, &kept)).flatten();
    let remedy = remedy.unwrap_or_else(|| {
        r"move the condition into the term, as in '(?s)f\(([^;]* & ~(.*TEXT.*));'".into()
    });
    Some(format!(
        "under -U each line of a match is judged alone, so the condition on {} {outcome} only the \
         lines that have it{}; to judge whole matches, {remedy}",
        quoted(subject.text_of(first.term)),
        inner_brackets(subject.text_of(main)).unwrap_or_default()
    ))
}

/// The warning that a match of `f\([^)]*\)` need not be the whole call, which no fix can mend.
fn inner_brackets(term: &str) -> Option<String> {
    let classes = [("[^)]", ')'), (r"[^\)]", ')'), ("[^}]", '}'), (r"[^\]]", ']'), ("[^>]", '>')];
    let (class, bracket) = classes.into_iter().find(|(class, _)| term.contains(class))?;
    Some(format!(" (and beware that {class} stops at an inner {bracket} too: see -U in --help)"))
}

/// The terms that the top-level `&` and the filters join, and whether they are the whole formula.
fn conditions(query: &Query) -> (Vec<Condition<'_>>, bool) {
    let (mut found, mut are_all) = (Vec::new(), true);
    let mut pending = vec![(query.formula(), true)];
    while let Some((formula, is_wanted)) = pending.pop() {
        match formula {
            Formula::Term(term) => found.push(Condition { term: &query.terms()[*term], is_wanted }),
            Formula::Not(inner) => pending.push((inner, !is_wanted)),
            Formula::And(parts) | Formula::Or(parts) => {
                are_all &= matches!(formula, Formula::And(_)) == is_wanted;
                // The terms of different alternatives are no conditions on one another.
                if matches!(formula, Formula::And(_)) || !is_wanted {
                    pending.extend(parts.iter().rev().map(|part| (part, is_wanted)));
                }
            }
        }
    }
    (found, are_all)
}

fn is_about_lines(query: &Query, term: &Term) -> bool {
    use Look::{End, EndCRLF, EndLF, Start, StartCRLF, StartLF};
    let mut is_anchor = |tree: &Tree| {
        matches!(tree, Tree::Look(Start | StartLF | StartCRLF | End | EndLF | EndCRLF))
    };
    // The tree of a field test reads nothing.
    !query.has_class(&term.tree, |_| true) || term.tree.any(&mut is_anchor)
}

/// What to write so that the `moved` conditions apply to each match of `main` as a whole.
fn on_whole_matches(
    subject: Subject,
    main: &Term,
    moved: &[Condition],
    kept: &[Condition],
) -> Option<String> {
    let Subject { query, sources, circumstances } = subject;
    let group = subject.new_group();
    let wanted = Embedded::alternatives(subject, main)?;
    let under_flag_s = |text: &Embedded| {
        let changes = text.depends_on_flag_s() && !query.options().dot_matches_newline;
        if changes { format!("(?-s:{})", text.as_operand()) } else { text.as_operand() }
    };
    let mut tests = Vec::new();
    if wanted.is_lazy() {
        // A term with operators cannot repeat lazily, so it asks for the shortest match instead.
        tests.push(format!("~{group}{}.+)", under_flag_s(&wanted)));
    }
    for condition in moved {
        let mut text = under_flag_s(&Embedded::term(subject, condition.term)?);
        if query.options().boundary == Boundary::Word {
            text = format!(r"(?<!\w){text}(?!\w)");
        }
        tests.push(match condition.is_wanted {
            true => format!(".*{text}.*"),
            false => format!("~{group}.*{text}.*)"),
        });
    }
    // The flag reaches from here to the end of the group, so it leaves the wanted term as it is.
    let operands = format!("{} & (?s){}", wanted.as_operand(), tests.join(" & "));
    let mut pattern = match circumstances.replacement.is_some() && !query.groups().is_empty() {
        // `-r` cannot use a group inside an operand, so the term follows as it was written.
        true => format!("(?={operands}){}", wanted.as_written()),
        // A group alone would be the top level again. `{1}` makes it one term.
        false => format!("{group}{operands}){{1}}"),
    };
    for condition in kept {
        let sign = if condition.is_wanted { "" } else { "~" };
        pattern += &format!(" & {sign}{}", Embedded::term(subject, condition.term)?.as_operand());
    }
    let mut options = query.options().clone();
    let is_fixed = options.dialect == Dialect::Fixed;
    if options.dialect != Dialect::Operators || subject.signs(Role::And).any(|it| it.is_marked()) {
        pattern.insert_str(0, "(?&)");
        options.dialect = Dialect::Plain;
    }
    let fixed = Sources::one(&pattern);
    parse(&fixed, &options).ok().filter(|_| kept.is_empty() || !options.one_term)?;
    let needless =
        [("-F", is_fixed), ("--and", !sources.and.is_empty()), ("--not", !sources.not.is_empty())];
    let needless: Vec<&str> = needless.iter().filter(|it| it.1).map(|it| it.0).collect();
    let fix = shown(&Sources::one(""), &fixed);
    Some(match needless[..] {
        [] => format!("write {fix}"),
        [flag] => format!("leave out {flag} and write {fix}"),
        _ => format!("leave out {}, and write {fix}", needless.join(" and ")),
    })
}
