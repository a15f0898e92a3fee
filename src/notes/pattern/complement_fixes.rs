//! Fixes for a `~` that *leaks*, by letting through what it seems to exclude. `complements` finds
//! those.

use std::ops::Range;

use xgrep_syntax::{Query, Repeat, Role, Set, Tree};

use super::complements::{Idle, Leak};
use super::decided::first_sound;
use super::foreign::{VALUE, expects_a_value};
use super::judge::{factors, is_line_end};
use super::{Finding, Remedy};
use crate::notes::fixes::{Fix, anywhere, grouped, quoted, trimmed};
use crate::notes::nesting::Nesting;
use crate::notes::{Sign, Subject};

/// What is said of a `~` that is [`Idle::Disjoint`].
pub(super) const DISJOINT: &str =
    "excludes nothing, since here it applies only to the text that the other side of & matches";

/// What to say of `leak`, given how many other leaks the patterns have.
pub(super) fn finding(subject: Subject, leak: &Leak, others: usize) -> Finding {
    let sign = leak.sign;
    let written = quoted(sign.operation());
    let sound = |fixes: Vec<Fix>| first_sound(subject, fixes, others);
    let stop = leak.runs_past.as_ref().and_then(|stop| Stop::new(subject.query, stop));
    let runs_on = format!(
        "{written} excludes next to nothing, since it can take that text and run on to a later {}",
        stop.as_ref().map_or("match of what follows it".into(), |stop| quoted(&stop.pattern))
    );
    if let Some(stop) = &stop {
        // The value of `key=value` ends at the first space, whichever field is to follow it.
        let is_field = sign.before().ends_with('=') && stop.pattern.starts_with(' ');
        let bound = if is_field { r"\S*" } else { &stop.short_of_it };
        let mut fixes = vec![bounded(subject, sign, bound)];
        if leak.idle.is_none() && !is_operand(subject, sign) {
            let is_last_word = sign.text.get(sign.mark.span.end..leak.term.span.end) == Some(r"\b");
            let other = if is_last_word { VALUE } else { ".*" };
            let refusal = format!("(?!{}{}){other}", grouped(complemented(sign)), stop.pattern);
            fixes.push(Fix::new(sign.source, sign.mark.span.clone(), &refusal));
        }
        if let Some(fix) = sound(fixes) {
            return Finding::rewrite(runs_on, "to stop it at the first", fix);
        }
    }
    let cause = match leak.idle {
        Some(Idle::Disjoint) => format!("{written} {DISJOINT}"),
        Some(Idle::OtherPiece) => format!(
            "{written} excludes no line, since a longer or shorter piece of text always passes it"
        ),
        None => runs_on,
    };
    let (fixes, for_lines) = match leak.idle {
        Some(Idle::Disjoint) => (Vec::new(), hoisted(subject, leak)),
        _ if leak.is_bounded => (pinned(subject, sign), hoisted(subject, leak)),
        _ if is_operand(subject, sign) || ends_a_phrase(leak) => {
            (Vec::new(), hoisted(subject, leak))
        }
        _ => (reaching(subject, sign), None),
    };
    if let Some(fix) = sound(fixes) {
        return Finding::rewrite(cause, "to say how far it reaches", fix);
    }
    match sound(Vec::from_iter(for_lines)) {
        Some(fix) => Finding::rewrite(cause, "to drop the lines that have it", fix),
        None => {
            let excluded = quoted(complemented(sign));
            let advice = format!("to drop the lines that have it, add --not {excluded}");
            Finding { cause, remedy: Remedy::Advice(advice) }
        }
    }
}

/// What a complement should end at.
struct Stop {
    pattern: String,
    /// A pattern for the texts that do not reach past it.
    short_of_it: String,
}

impl Stop {
    fn new(query: &Query, following: &[&Tree]) -> Option<Stop> {
        let stop = |pattern: &str, short_of_it: &str| {
            Some(Stop { pattern: pattern.into(), short_of_it: short_of_it.into() })
        };
        let is_optional = |tree: &&Tree| matches!(tree, Tree::Repeat(_, Repeat { min: 0, .. }));
        let following: Vec<&Tree> = following.iter().copied().skip_while(is_optional).collect();
        if let Tree::Look(_) = following.first()? {
            return stop(r"\b", r"\w+");
        }
        let first = openers(query, following[0])?;
        let has = |c: char| first.contains(c.into());
        let literal = |tree: &&Tree| match tree {
            // Under `-i` a letter is a class of its cases, and the last in ASCII is the small one.
            Tree::Class(class) => few(&query.classes()[class.index()])
                .filter(|all| all.len() == 1 || all.iter().all(|c| c.is_alphabetic()))
                .and_then(|all| all.iter().rfind(|c| c.is_ascii()).or(all.first()).copied()),
            _ => None,
        };
        let word: Vec<char> = following.iter().map_while(literal).collect();
        match few(&first) {
            Some(_) if word.len() > 1 && !"\"'`)]}>,;:|\t".contains(word[0]) => {
                let word = escaped(&word);
                stop(&word, &format!("~(.*{word}.*)"))
            }
            Some(members) => {
                let list = escaped(&members);
                let one = if members.len() == 1 { list.clone() } else { format!("[{list}]") };
                stop(&one, &format!("[^{list}]*"))
            }
            None if has('a') => None,
            None if has(' ') && has('!') => stop(r"\W", r"\w*"),
            None if has(' ') => stop(r"\s", r"\S*"),
            None if has('0') => stop(r"\d", r"\D*"),
            None => None,
        }
    }
}

/// The characters that a match of `tree` can begin with.
fn openers(query: &Query, tree: &Tree) -> Option<Set> {
    match *factors(tree).first()? {
        Tree::Class(class) => Some(query.classes()[class.index()].clone()),
        Tree::Repeat(inner, _) => openers(query, inner),
        Tree::Or(branches) => branches
            .iter()
            .try_fold(Set::default(), |all, branch| Some(all.union(&openers(query, branch)?))),
        other => is_line_end(other).then(Set::default),
    }
}

/// The members of a set that is small enough to be written out.
fn few(set: &Set) -> Option<Vec<char>> {
    const MOST: usize = 8;
    let members: Vec<char> = set.members().take(MOST + 1).filter_map(char::from_u32).collect();
    (1..=MOST).contains(&members.len()).then_some(members)
}

/// The characters as they are written both in a class and outside one.
fn escaped(characters: &[char]) -> String {
    let escape = |&c: &char| match c {
        _ if r"\.+*?()|[]{}^$&~-".contains(c) => format!(r"\{c}"),
        _ if c.is_ascii_control() => c.escape_default().to_string(),
        _ => c.into(),
    };
    characters.iter().map(escape).collect()
}

/// `~(info)` → `(bound & ~(info))`.
fn bounded(subject: Subject, sign: Sign, bound: &str) -> Fix {
    let span = &sign.mark.span;
    if is_operand(subject, sign) || with_its_groups(sign) != *span {
        return Fix::default().inserting(sign.source, span.start, &format!("{bound} & "));
    }
    let text = format!("{}{bound} & {})", subject.new_group(), sign.operation());
    Fix::new(sign.source, span.clone(), &text)
}

/// The `&` that has the `~` of `sign` for a whole operand, and stands next to it.
fn neighbouring_and<'a>(subject: Subject<'a>, sign: Sign) -> Option<Sign<'a>> {
    let span = &sign.mark.span;
    let is_blank = |gap: Option<&str>| gap.is_some_and(|gap| gap.trim_matches(' ').is_empty());
    let ands = || subject.signs(Role::And).filter(|and| and.source == sign.source);
    let left = ands().find(|and| is_blank(sign.text.get(and.mark.at + 1..span.start)));
    let right = ands().find(|and| is_blank(sign.text.get(span.end..and.mark.at)));
    match (left, right) {
        (Some(_), Some(_)) => left,
        (Some(and), None) => left.filter(|_| and.mark.span.end == span.end),
        (None, _) => right.filter(|and| and.mark.span.start == span.start),
    }
}

fn is_operand(subject: Subject, sign: Sign) -> bool {
    neighbouring_and(subject, sign).is_some()
}

/// `ERROR ~(retry|healthz)`, which lacks only its `&`.
fn ends_a_phrase(Leak { sign, term, .. }: &Leak) -> bool {
    sign.mark.span.end == term.span.end
        && sign.before().ends_with(' ')
        && !expects_a_value(sign.before())
}

/// `span`, extended over the enclosing groups that contain nothing else.
fn widened(text: &str, mut span: Range<usize>) -> Range<usize> {
    for level in Nesting::of(text).around(span.start) {
        if level.only_groups(text) && trimmed(text, level.inner.clone()) == span {
            span = level.outer.clone();
        }
    }
    span
}

fn with_its_groups(sign: Sign) -> Range<usize> {
    widened(sign.text, sign.mark.span.clone())
}

/// `^.*(Failed & ~root)` → `^.*Failed & ~root`: the `~` moves out of its term and applies to the line.
fn hoisted(subject: Subject, leak: &Leak) -> Option<Fix> {
    let Leak { sign, term, .. } = *leak;
    let (source, text, span) = (sign.source, sign.text, &sign.mark.span);
    if !term.positive || subject.query.options().one_term && !term.filter {
        return None;
    }
    let Some(and) = neighbouring_and(subject, sign) else {
        let gap = trimmed(text, 0..span.start).end..span.start;
        return ends_a_phrase(leak).then(|| Fix::new(source, gap, " & "));
    };
    let whole = &and.mark.span;
    let rest = if and.mark.at < span.start {
        format!("{}{}", &text[trimmed(text, whole.start..and.mark.at)], &text[span.end..whole.end])
    } else {
        text[trimmed(text, and.mark.at + 1..whole.end)].to_owned()
    };
    let needs_group = rest.contains(['&', '~']) || subject.circumstances.replacement.is_some();
    let replaced = if needs_group { whole.clone() } else { widened(text, whole.clone()) };
    let condition = format!(" & {}", sign.operation());
    Some(Fix::new(source, replaced, &rest).inserting(source, term.span.end, &condition))
}

/// `user=(\w+ & ~(root))` → `user=(\w+ & ~(root))\b`: the operands must take all that they can.
fn pinned(subject: Subject, sign: Sign) -> Vec<Fix> {
    let (Some(and), Some(term)) = (neighbouring_and(subject, sign), subject.term_of(sign)) else {
        return Vec::new();
    };
    let (text, operation) = (sign.text, and.mark.span.clone());
    let span = widened(text, operation.clone());
    let body = match span == operation {
        true => format!("{}{})", subject.new_group(), &text[operation.clone()]),
        false => text[span.clone()].to_owned(),
    };
    let (before, after) = (&text[term.span.start..span.start], &text[span.end..term.span.end]);
    let is_loose = |side: &str| side.is_empty() || side.ends_with(".*") || side.starts_with(".*");
    let spell = |(start, end): (String, String)| {
        let start = if is_loose(before) { &start } else { "" };
        let end = if is_loose(after) { &end } else { "" };
        Fix::new(sign.source, span.clone(), &format!("{start}{body}{end}"))
    };
    let first_operand = text[operation].split('&').next().unwrap_or_default().trim_end();
    let class =
        first_operand.strip_suffix(['+', '*']).filter(|it| Nesting::of(it).items.len() == 1);
    let edges = class.map(|class| (format!("(?<!{class})"), format!("(?!{class})")));
    let words = (r"\b".to_owned(), r"\b".to_owned());
    // A class with punctuation in it has word boundaries in the middle of its runs.
    let has_punctuation = |class: &str| class == r"\S" || class.contains(['.', '^', '/', ':']);
    let mut choices: Vec<_> = [words].into_iter().chain(edges).collect();
    if class.is_some_and(has_punctuation) {
        choices.reverse();
    }
    choices.into_iter().map(spell).collect()
}

/// Rewrites of the term around a `~` that anchor both ends of the complement.
pub(super) fn reaching(subject: Subject, sign: Sign) -> Vec<Fix> {
    let Some(term) = subject.term_of(sign) else { return Vec::new() };
    if is_operand(subject, sign) {
        return pinned(subject, sign);
    }
    let (source, span) = (sign.source, with_its_groups(sign));
    let (before, after) =
        (&sign.text[term.span.start..span.start], &sign.text[span.end..term.span.end]);
    let left = before.strip_suffix(".*").filter(|left| !left.ends_with('\\')).unwrap_or(before);
    let (left, optional) = without_optional_end(left);
    let is_attached = !left.is_empty() && !before.ends_with(".*");
    let right = after.strip_prefix(".*").unwrap_or(after);
    let (start, end) =
        (if left.is_empty() { "^" } else { &left }, if right.is_empty() { "$" } else { right });
    let inner = format!("{optional}{}", grouped(complemented(sign)));
    let next_to_its_neighbour = match (is_attached, right == after && !right.is_empty()) {
        (true, false) if !inner.ends_with(".*") => Some(format!("{inner}.*")),
        (true, false) => Some(inner.clone()),
        (false, true) => Some(format!(".*{inner}")),
        _ => None,
    };
    let spell =
        |inner: String| Fix::new(source, term.span.clone(), &format!("{start}~({inner}){end}"));
    next_to_its_neighbour.into_iter().chain([anywhere(&inner)]).map(spell).collect()
}

/// `a\s+` → `a\s` and `\s*`. Left outside, the repetition would give a space to the complement,
/// which then no longer begins with the excluded text.
fn without_optional_end(text: &str) -> (String, String) {
    let [.., item, quantifier] = Nesting::of(text).items[..] else {
        return (text.into(), "".into());
    };
    let repeated = &text[item..quantifier];
    match &text[quantifier..] {
        "*" | "?" if repeated != ")" => (text[..item].into(), text[item..].into()),
        "+" if repeated != ")" => (text[..quantifier].into(), format!("{repeated}*")),
        _ => (text.into(), String::new()),
    }
}

/// The operand of a `~`, without the parentheses of a plain group.
pub(super) fn complemented<'a>(sign: Sign<'a>) -> &'a str {
    let operand = &sign.operation()[1..];
    let inside = operand.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inside.filter(|inside| !inside.starts_with('?')).unwrap_or(operand)
}
