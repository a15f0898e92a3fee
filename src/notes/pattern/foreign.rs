//! Other tools' spellings of "and", "or" and "not", and near misses of ours. They are valid text,
//! so they are pointed out only when nothing was found.

use xgrep_syntax::{Reading, Role};

use super::Finding;
use crate::notes::Subject;
use crate::notes::fixes::{Fix, quoted};
use crate::notes::nesting::Nesting;

const CONNECTIVES: [&str; 5] = ["&&", "&", "AND ", "and ", "OR "];
const NEGATIONS: [&str; 5] = ["~", "!", "-", "not ", "NOT "];

/// A pattern with one of these is a piece of a program or a query, whose `&&` or `NOT` is text.
const SIGNS_OF_CODE: [&str; 9] =
    [" = ", "==", ";", r"\(", "NULL", "EXISTS", "if ", "while ", "return "];

/// After one of these, as after `=` or a quote, a `~` is about the next word and not about the line.
const BEFORE_A_VALUE: [&str; 9] = ["for", "from", "to", "by", "user", "in", "on", "at", "as"];

/// What may end a value that has no quotes.
const DELIMITERS: [&str; 6] = [" ", r"\s", ",", ";", "\"", "$"];

/// A pattern for such a value, where nothing else says what it is made of.
pub(super) const VALUE: &str = r#"[^\s",]+"#;

/// Whether `text` ends where a value is expected.
pub(super) fn expects_a_value(text: &str) -> bool {
    let last_word = text.strip_suffix(' ').and_then(|text| text.rsplit(' ').next());
    last_word.is_some_and(|word| BEFORE_A_VALUE.contains(&word) || word.ends_with([':', '=']))
        || text.ends_with(['"', '\'', '=', ',', '[', '<', ':', '^']) && !text.ends_with("::")
}

/// `"level":"~info"` and `for ~root`, whose `~` is text since it has no parentheses.
pub(super) fn bare_complement(subject: Subject) -> Option<Finding> {
    let mut fix = Fix::default();
    let readings = subject.readings().filter(|(_, it)| it.text.contains('~') && !is_code(&it.text));
    for (source, Reading { text, marks, .. }) in readings {
        let nesting = Nesting::of(text);
        for &at in nesting.items.iter().filter(|&&at| text[at..].starts_with('~')) {
            let is_text = !marks.iter().any(|mark| mark.at == at && mark.role == Role::Not);
            if !is_text || !expects_a_value(&text[..at]) {
                continue;
            }
            if let Some(end) = value_end(text, &nesting, at) {
                let other = any_other_value(subject, &text[..at], &text[at + 1..end], &text[end..]);
                fix = fix.with(source, at..end, &other);
            }
        }
    }
    let cause = "a ~ without parentheses is text at that place";
    (!fix.is_empty()).then(|| Finding::rewrite(cause, "for the operator", fix))
}

/// The end of the value that follows the `~` at `tilde`. A value is a regex, such as `2\d\d` or
/// `10\.0\..*`, and goes up to its closing quote, or else to the first delimiter.
fn value_end(text: &str, nesting: &Nesting, tilde: usize) -> Option<usize> {
    let is_word = |item: &str| {
        item.starts_with(|c: char| c.is_alphanumeric() || "_[".contains(c))
            || matches!(item, r"\d" | r"\w")
    };
    let items = || nesting.written_items(text).skip_while(|(at, _)| *at <= tilde);
    items().next().filter(|(_, item)| is_word(item))?;
    let branch_end = nesting.around(tilde).next()?.branch_at(tilde).end;
    let quote = text[..tilde].chars().next_back().filter(|c| "\"'".contains(*c));
    let quote = quote.and_then(|quote| {
        let mut own = items().take_while(|(at, item)| *at < branch_end && *item != "&");
        own.find(|(_, item)| item.starts_with(quote)).map(|(at, _)| at)
    });
    // A class or a group such as `[ ,]` or `( |$)` is what ends the value.
    let is_delimiter =
        |part: &str| !part.starts_with("[^") && DELIMITERS.iter().any(|it| part.contains(it));
    let is_last = |after: &str| after.is_empty() || after == "$" || after.starts_with(" &");
    let mut end = tilde + 1;
    for (at, item) in items().take_while(|(at, _)| *at < quote.unwrap_or(branch_end)) {
        let rest = text.get(at..branch_end)?;
        let part = match item {
            _ if at < end => continue,
            "(" | "(?:" => {
                &text[nesting.levels.iter().find(|it| it.outer.start == at)?.outer.clone()]
            }
            "{" => &rest[..=rest.find('}')?],
            _ => item,
        };
        let belongs = match item {
            _ if quote.is_some() => true,
            // A wildcard with more after it skips to another part of the line.
            "." => !rest[1..].starts_with(['*', '+']) || is_last(&rest[2..]),
            "{" | "*" | "+" | "?" | "-" | "/" | r"\." | r"\-" | r"\S" => true,
            _ => (is_word(item) || matches!(item, "(" | "(?:")) && !is_delimiter(part),
        };
        if !belongs {
            break;
        }
        end = at + part.len();
    }
    // In `^~root/` and `~main\.` the last mark is the delimiter.
    let value = &text[tilde + 1..end];
    let delimiter = [r"\.", r"\-", "-", "/"].into_iter().find(|it| value.ends_with(it));
    Some(end - delimiter.filter(|_| quote.is_none()).map_or(0, str::len))
}

/// The complement of `value`, which stands between `before` and `after`. Where `after` does not say
/// where the value ends, this does, or the complement would take the later fields too.
fn any_other_value(subject: Subject, before: &str, value: &str, after: &str) -> String {
    let group = subject.new_group();
    let complement = format!("~{group}{value})");
    let is_open = after.is_empty()
        || [" &", " |", "|", ")", ".*", ".+"].iter().any(|it| after.starts_with(it));
    match value.strip_suffix(".*").filter(|prefix| !prefix.ends_with('\\')) {
        Some(prefix) if is_open => format!("(?!{prefix}){VALUE}"),
        None if is_open => format!(r"{complement}\b"),
        _ if after.starts_with('$') && before.ends_with('=') => {
            format!(r"{group}\S+ & {complement})")
        }
        _ => complement,
    }
}

fn is_code(text: &str) -> bool {
    SIGNS_OF_CODE.iter().any(|sign| text.contains(sign))
}

/// `ERROR & !retry`, `ERROR AND NOT retry`, `ERROR ~retry`, `ERROR &~retry` and their like.
pub(super) fn spelling(subject: Subject) -> Option<Finding> {
    let readings = subject.readings();
    let spellings = || CONNECTIVES.iter().chain(&NEGATIONS);
    let mut readings = readings.filter(|(_, it)| spellings().any(|word| it.text.contains(word)));
    readings.find_map(|(source, reading)| {
        let text = &reading.text;
        let nesting = Nesting::of(text);
        let (mut gaps, mut done) = (Vec::new(), 0);
        for &at in &nesting.items {
            let opens = nesting.around(at).next().is_some_and(|it| it.branch_at(at).start == at);
            let gap = (at >= done).then(|| Gap::at(text, at, opens)).flatten();
            done = gap.map_or(done, |gap| gap.end);
            gaps.extend(gap);
        }
        let is_meant = |gap: &Gap| gap.is_meant(reading, subject.circumstances.watched);
        let has_and = reading.marks.iter().any(|mark| mark.role == Role::And)
            || gaps.iter().any(|gap| !gap.opens && gap.connective != "OR " && is_meant(gap));
        // A `!ready` on its own may be code, so a script is not told of it.
        let may_open = |gap: &Gap| {
            has_and || gap.negation == "~" || (gap.negation == "!" && subject.circumstances.watched)
        };
        gaps.retain(|gap| is_meant(gap) && (!gap.opens || may_open(gap)));
        let first = gaps.first()?;
        let misread = match first.connective {
            "&" if has_role(reading, first, Role::And) => first.negation,
            "" => first.negation,
            connective => connective,
        };
        let cause = format!("{} was read as text", quoted(misread.trim()));
        let spaced = has_and || gaps.iter().any(|gap| !gap.negation.is_empty());
        let edit = |fix: Fix, gap: &Gap| fix.with(source, gap.start..gap.end, &gap.ours(spaced));
        Some(Finding::rewrite(cause, "for the operator", gaps.iter().fold(Fix::default(), edit)))
    })
}

/// What may stand between two operands, or before the first: a connective, a negation or both.
#[derive(Clone, Copy)]
struct Gap {
    start: usize,
    end: usize,
    /// There is no operand before it.
    opens: bool,
    connective: &'static str,
    negation: &'static str,
}

impl Gap {
    fn at(text: &str, start: usize, opens: bool) -> Option<Gap> {
        let mut rest = text[start..].trim_start_matches(' ');
        let mut take = |words: &[&'static str]| {
            let word = words.iter().find(|word| rest.starts_with(**word))?;
            let before = &text[..text.len() - rest.len()];
            if word.ends_with(' ') && before.ends_with(|c: char| !" &(|".contains(c)) {
                return None;
            }
            rest = rest[word.len()..].trim_start_matches(' ');
            Some(*word)
        };
        let connective = if opens { "" } else { take(&CONNECTIVES).unwrap_or_default() };
        let negation = take(&NEGATIONS).unwrap_or_default();
        let is_gap = !rest.is_empty() && connective.len() + negation.len() > 0;
        is_gap.then_some(Gap { start, end: text.len() - rest.len(), opens, connective, negation })
    }

    /// Whether it was read as text, and was likely meant as an operator.
    fn is_meant(&self, reading: &Reading, watched: bool) -> bool {
        let text = &reading.text;
        let (left, written) = (&text[..self.start], &text[self.start..self.end]);
        let right = &text[self.end..];
        let is_code = is_code(text);
        let after_word = left.ends_with(|c: char| c.is_alphanumeric() || ")]+*\"".contains(c));
        let before_word = right.starts_with(|c: char| c.is_alphanumeric() || "([\\\"".contains(c));
        let clings = before_word && !written.ends_with(' ');
        let as_text = has_role(reading, self, Role::Text) || reading.marks.is_empty();
        match (self.connective, self.negation) {
            ("&" | "&&", "~") => as_text,
            ("", "~") if self.opens => written.ends_with(' '),
            ("", "~" | "!") if !self.opens => {
                let apart = written.starts_with(' ') || left.ends_with(".*");
                apart && after_word && clings && !is_code && !has_role(reading, self, Role::Not)
            }
            ("", "not ") if !self.opens => false,
            ("&", "-") => right.starts_with(char::is_alphabetic) && clings,
            ("&", "!") => before_word || right.starts_with(['/', '^', '.']),
            ("&", "not " | "NOT ") | ("" | "and ", "not ") => true,
            // `a && b` and `a &b` are everyday code too, so a script is not told of them.
            ("&" | "&&", "") => watched && as_text && after_word && before_word && !is_code,
            ("and ", _) | (_, "-") => false,
            _ => before_word && !is_code,
        }
    }

    /// The gap in xgrep's syntax. `|` gets spaces only if `spaced`, since in a pattern without an
    /// operator they would be literal.
    fn ours(&self, spaced: bool) -> String {
        let connective = match self.connective {
            _ if self.opens => "",
            "OR " if spaced => " | ",
            "OR " => "|",
            _ => " & ",
        };
        format!("{connective}{}", if self.negation.is_empty() { "" } else { "~" })
    }
}

fn has_role(reading: &Reading, gap: &Gap, role: Role) -> bool {
    reading.marks.iter().any(|mark| mark.role == role && (gap.start..gap.end).contains(&mark.at))
}
