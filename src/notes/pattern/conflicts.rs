//! The note for a pattern that no line can match: which conditions conflict, and what was likely
//! meant.

use xgrep_automata::{Expr, Pattern};
use xgrep_syntax::{Boundary, Dialect, Formula, Role, Term};

use super::decided::{as_characters, first_sound};
use super::judge::Judge;
use super::{Finding, Remedy};
use crate::notes::fixes::{Fix, escaping, grouped, quoted, without_trailing_layout};
use crate::notes::{Sign, Subject};

pub(super) fn no_line(subject: Subject, pattern: &Pattern) -> Finding {
    let mut fixes = Vec::new();
    let cause = match conflict(subject, pattern) {
        Some((wanted, other, other_is_wanted)) => {
            let (one, two) = (subject.text_of(wanted), subject.text_of(other));
            if two.is_empty() && !other_is_wanted {
                let cause = "no line can match, since the pattern of --not is empty, and every line has that";
                return Finding {
                    cause: cause.into(),
                    remedy: Remedy::Advice("leave the flag out".into()),
                };
            }
            let is_whole_word = one.split(' ').any(|word| word == two);
            if !other_is_wanted
                && !is_whole_word
                && subject.query.options().dialect != Dialect::Fixed
            {
                fixes.push(Fix::new(
                    other.source,
                    other.span.clone(),
                    &format!(r"\b{}\b", grouped(two)),
                ));
            }
            if !other_is_wanted {
                let swapped = Fix::new(wanted.source, wanted.span.clone(), two);
                fixes.push(swapped.with(other.source, other.span.clone(), one));
            }
            match other_is_wanted {
                true => format!("no line has both {} and {}", quoted(one), quoted(two)),
                false => format!("every line that has {} has {} too", quoted(one), quoted(two)),
            }
        }
        None => "the conditions rule one another out".into(),
    };
    let top_level = subject.signs(Role::And).filter(|&sign| subject.term_of(sign).is_none());
    let to_or = |fix: Fix, sign: Sign| fix.with(sign.source, sign.mark.at..sign.mark.at + 1, "|");
    let either = top_level.fold(Fix::default(), to_or);
    // Without an operator, the spaces round a `|` are no longer layout.
    fixes.push(unspaced(subject, either));
    fixes.extend(subject.signs(Role::Not).map(|sign| escaping([sign])));
    let cause = format!("no line can match, since {cause}");
    let positive = subject.query.terms().iter().filter(|term| term.positive);
    if subject.query.options().boundary == Boundary::Line && positive.count() > 1 {
        let advice = "-x asks each side of & to be the whole line, so leave it out";
        return Finding { cause, remedy: Remedy::Advice(advice.into()) };
    }
    match first_sound(subject, fixes, usize::MAX) {
        Some(fix) => Finding::rewrite(cause, "for the nearest that can", fix),
        None if subject.query.has_operators() => as_characters(subject, cause),
        None => {
            let main = quoted(&subject.sources.alternatives[0]);
            Finding {
                cause,
                remedy: Remedy::Advice(format!("leave a condition out, as in {main}")),
            }
        }
    }
}

/// `fix`, and the layout round each top-level `&` taken out.
fn unspaced(subject: Subject, fix: Fix) -> Fix {
    let top_level = subject.signs(Role::And).filter(|&sign| subject.term_of(sign).is_none());
    top_level.fold(fix, |fix, sign| {
        let (at, left) = (sign.mark.at, without_trailing_layout(sign.before()).len());
        let right = sign.text.len() - sign.after().trim_start_matches(' ').len();
        fix.with(sign.source, left..at, "").with(sign.source, at + 1..right, "")
    })
}

/// A term that a line must have, and another that it must have or lack, which cannot both be.
fn conflict<'a>(subject: Subject<'a>, pattern: &Pattern) -> Option<(&'a Term, &'a Term, bool)> {
    let (mut conditions, mut pending) = (Vec::new(), vec![subject.query.formula()]);
    while let Some(formula) = pending.pop() {
        match formula {
            Formula::And(parts) => pending.extend(parts.iter().rev()),
            Formula::Term(term) => conditions.push((*term, true)),
            Formula::Not(inner) => {
                if let Formula::Term(term) = **inner {
                    conditions.push((term, false));
                }
            }
            Formula::Or(_) => {}
        }
    }
    // A term that joins several `-e` has no one text to quote.
    let terms = subject.query.terms();
    conditions.retain(|&(term, _)| terms[term].filter || subject.sources.alternatives.len() == 1);
    Judge::new().ask(&[pattern], |space| {
        for &(one, _) in conditions.iter().filter(|(_, wanted)| *wanted) {
            for &(other, wanted) in conditions.iter().filter(|(other, _)| *other != one) {
                let [has_one, has_other] =
                    [one, other].map(|it| space.containing(pattern, &terms[it].tree));
                let excluded =
                    if wanted { space.without(Expr::ANYTHING, has_other) } else { has_other };
                let both = space.without(has_one, excluded);
                if space.is_empty(both).ok()? {
                    return Some((&terms[one], &terms[other], wanted));
                }
            }
        }
        None
    })
}
