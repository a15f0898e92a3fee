//! Notes on searches that may well be meant as they stand. Only a person at a terminal gets them.

use xgrep_syntax::{Dialect, Formula, Role, Sources, Term, parse};

use super::decided::first_sound;
use crate::notes::fixes::{Fix, escaping, quoted};
use crate::notes::{Sign, Subject};

/// `-l 'A & ~B'`, which tests each line and not the file as a whole.
pub(super) fn files_by_line(subject: Subject) -> Option<String> {
    fn combines(formula: &Formula) -> bool {
        match formula {
            Formula::Term(_) => false,
            Formula::Or(parts) => parts.iter().any(combines),
            Formula::And(_) | Formula::Not(_) => true,
        }
    }
    let circumstances = subject.circumstances;
    (circumstances.watched && circumstances.lists_files && combines(subject.query.formula())).then(|| {
        "this goes by whether one line of a file meets the whole pattern, as --scope line says; \
         to judge each file as a whole, add --scope file"
            .into()
    })
}

/// `-v A --not B`, where `-v` inverts the `--not` too.
pub(super) fn inverted_filter(subject: Subject) -> Option<String> {
    let Subject { circumstances, sources, .. } = subject;
    let applies = circumstances.watched && circumstances.invert && sources.and.is_empty();
    let patterns = sources.alternatives.iter().chain(&sources.not);
    (applies && !sources.not.is_empty() && sources.alternatives.len() == 1).then(|| {
        let flags: String = patterns.map(|pattern| format!(" -e {}", quoted(pattern))).collect();
        format!(
            "-v inverts --not too, so the lines that have its pattern are selected; \
             for lines with none of the patterns, write -v{flags}"
        )
    })
}

/// `-o '\w+ & ~(if|else)'`, where the other operands look like conditions on the first one's match.
pub(super) fn matches_of_terms(subject: Subject) -> Option<String> {
    let Subject { circumstances, sources, query } = subject;
    let ([pattern], [first, others @ ..]) = (&sources.alternatives[..], query.terms()) else {
        return None;
    };
    let is_condition = |term: &Term| !term.positive || subject.text_of(term).starts_with(".*");
    let others = || others.iter().filter(|term| !term.filter);
    let applies = circumstances.watched
        && circumstances.uses_matches
        && !circumstances.wide_scope
        && first.positive
        && others().next().is_some()
        && others().all(is_condition);
    let words = applies.then(|| {
        let fix = Fix::default().inserting(0, 0, &format!(r"\b{}", subject.new_group()));
        fix.inserting(0, pattern.len(), r")\b")
    });
    let fix = first_sound(subject, words, 0)?.shown(sources);
    Some(format!(
        "here & and ~ choose lines, and do not limit what a match is; to apply them to each word, write {fix}"
    ))
}

/// `-o 'id=\d+ & ERROR'`, which prints each `ERROR` too.
pub(super) fn matches_of_a_filter(subject: Subject) -> Option<String> {
    let Subject { circumstances, sources, query } = subject;
    let is_pair = *query.formula() == Formula::And(vec![Formula::Term(0), Formula::Term(1)]);
    // Among the rows of `--top` a filter's text is easily overlooked, so a script is told too.
    let is_told = circumstances.watched || circumstances.counts_texts;
    if !(is_told && circumstances.uses_matches && is_pair && sources.and.is_empty()) {
        return None;
    }
    let is_word = |text: &str| !text.contains(['\\', '[', '.', '*', '+', '{']);
    let mut texts = [0, 1].map(|term| subject.text_of(&query.terms()[term]));
    texts.sort_by_key(|text| is_word(text));
    (!is_word(texts[0]) && is_word(texts[1])).then(|| {
        let [wanted, filter] = texts.map(quoted);
        format!(
            "both sides of & give matches; for those of one alone, write -e {wanted} --and {filter}"
        )
    })
}

/// `-e ERROR -e '~retry'`, which means "or" where "and" was likely meant.
pub(super) fn negative_alternative(subject: Subject) -> Option<String> {
    let [wanted, unwanted] = &subject.sources.alternatives[..] else { return None };
    let is_all = |sign: &Sign| sign.source == 1 && sign.mark.span == (0..unwanted.len());
    let applies = subject.circumstances.watched
        && !wanted.starts_with('~')
        && subject.signs(Role::Not).any(|sign| is_all(&sign) && subject.term_of(sign).is_none());
    applies.then(|| {
        format!(
            "a line needs to match only one of several patterns; to require both, write -e {} --not {}",
            quoted(wanted),
            quoted(&unwanted[1..])
        )
    })
}

/// `2>&1`, whose `&` is parsed as an operator.
pub(super) fn unspaced_and(subject: Subject) -> Option<String> {
    let ands = || subject.signs(Role::And);
    let applies = subject.circumstances.watched
        && ands().next().is_some()
        && ands().all(|sign| !sign.is_spaced() && subject.term_of(sign).is_none())
        && !ands().any(Sign::is_marked)
        && subject.signs(Role::Not).next().is_none();
    let fix = applies.then(|| escaping(ands()).shown(subject.sources))?;
    Some(format!(r#"& was read as "and"; for the character, write {fix}"#))
}

/// Why nothing may have been found.
pub(super) fn on_finding_nothing(subject: Subject) -> Option<String> {
    let guesses = [fixed_operators, address_block, terms_nearby, idle_parentheses];
    let applies = subject.circumstances.watched && !subject.circumstances.invert;
    let guess = guesses.into_iter().filter(|_| applies).find_map(|guess| guess(subject))?;
    Some(format!("nothing was found, and {guess}"))
}

/// `-F 'run( & ~Billing'`.
fn fixed_operators(subject: Subject) -> Option<String> {
    let [pattern] = &subject.sources.alternatives[..] else { return None };
    let (first, rest) = pattern.split_once(" & ")?;
    let filter = |text: &str| match text.strip_prefix('~') {
        Some(unwanted) => format!(" --not {}", quoted(unwanted)),
        None => format!(" --and {}", quoted(text)),
    };
    (subject.query.options().dialect == Dialect::Fixed && !first.starts_with('~')).then(|| {
        let (first, filters) = (quoted(first), rest.split(" & ").map(filter).collect::<String>());
        format!("under -F, & and ~ are text too; to combine texts, write -e {first}{filters}")
    })
}

/// `Traceback (most recent call last):`, whose group does nothing.
fn idle_parentheses(subject: Subject) -> Option<String> {
    let [pattern] = &subject.sources.alternatives[..] else { return None };
    let applies = subject.query.options().dialect != Dialect::Fixed
        && subject.circumstances.replacement.is_none()
        && subject.operators().next().is_none()
        && pattern.contains('(')
        && !pattern.contains(['\\', '|', '*', '+', '?', '{', '[', '^', '$']);
    applies.then(|| "parentheses only group; to search for them too, add -F".into())
}

/// `10.0.16.0/20`.
fn address_block(subject: Subject) -> Option<String> {
    let [pattern] = &subject.sources.alternatives[..] else { return None };
    let block = pattern.replace(r"\.", ".");
    block.split_once('/')?.0.parse::<std::net::IpAddr>().ok()?;
    let range = format!("{{{block}}}");
    let is_range = parse(&Sources::one(&range), subject.query.options()).ok()?.has_ranges();
    is_range.then(|| {
        format!("the block was read as text; for the addresses in it, write {}", quoted(&range))
    })
}

/// `-A3 'ERROR & NullPointerException'`.
fn terms_nearby(subject: Subject) -> Option<String> {
    let Subject { circumstances, query, .. } = subject;
    let applies = circumstances.context > 0
        && !circumstances.wide_scope
        && !query.options().multiline
        && matches!(query.formula(), Formula::And(_))
        && query.terms().iter().filter(|term| term.positive).count() > 1;
    applies.then(|| {
        format!(
            "& wants both sides on one line, whatever the context; to take in the lines nearby, add --near {}",
            circumstances.context
        )
    })
}
