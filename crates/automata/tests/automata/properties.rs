//! Seeded properties of every construction, with the engine's language as the reference.

use xgrep_automata::{Construction, Error, Kind, Outcome, Points, Sigma};

use crate::random::{Case, Syntax, cases};
use crate::{Subject, arrows, difference, labels, only};

/// A letter of each kind that the patterns can tell apart, the most readable first.
const LETTERS: &str = "ab- é";

/// Every text of up to `longest` of the letters, the shorter and more readable first.
fn texts(longest: usize) -> Vec<String> {
    let longer = |texts: &Vec<String>| {
        Some(
            texts
                .iter()
                .flat_map(|text| LETTERS.chars().map(move |c| format!("{text}{c}")))
                .collect(),
        )
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(longest + 1).flatten().collect()
}

fn subject(case: &Case) -> Subject {
    Subject::new(case.pattern.clone(), &only(LETTERS))
}

#[test]
fn every_kind_accepts_the_engines_language() {
    let (texts, mut built) = (texts(3), vec![0; Kind::ALL.len()]);
    for (round, case) in cases(1, 120, Syntax::LookAround).enumerate() {
        let expected: Vec<bool> = texts.iter().map(|text| case.has(text)).collect();
        for (&kind, built) in Kind::ALL.iter().zip(&mut built) {
            let mut how = Construction::of(kind);
            (how.trim, how.complete) = (round % 3 == 0, round % 3 == 1);
            (how.quotient, how.split_complement) = (round % 5 < 2, round % 7 < 3);
            let automaton = match subject(&case).space.automaton(&case.pattern, how) {
                Err(Error::Unsupported { able, .. }) if !able.contains(&kind) => continue,
                built => built.unwrap(),
            };
            *built += 1;
            for (text, &expected) in texts.iter().zip(&expected) {
                assert_eq!(
                    automaton.accepts(text),
                    expected,
                    "{how:?} of {} on {text:?}",
                    case.text
                );
            }
        }
    }
    assert!(built.iter().all(|&count| count >= 120), "{built:?}");
}

#[test]
fn the_continuation_quotient_is_the_partial_derivative_automaton() {
    for case in cases(2, 300, Syntax::And) {
        let mut subject = subject(&case);
        let partial = subject.automaton(Kind::Partial);
        let quotient = subject.automaton_with(Kind::Continuation, |how| how.quotient = true);
        assert_eq!(quotient.states[0], partial.states[0], "{}", case.text);
        assert_eq!(labels(&quotient), labels(&partial), "{}", case.text);
        assert_eq!(arrows(&quotient), arrows(&partial), "{}", case.text);
    }
}

#[test]
fn no_two_states_of_the_minimal_dfa_have_the_same_language() {
    for case in cases(3, 60, Syntax::LookAround) {
        let minimal = subject(&case).automaton_with(Kind::Minimal, |how| how.complete = true);
        let states = &labels(&minimal)[..minimal.states.len().min(8)];
        for (index, one) in states.iter().enumerate() {
            let one = xgrep_automata::Pattern::text(one).unwrap();
            for other in &states[..index] {
                assert!(difference(&one, other, &only(LETTERS)).is_some(), "{}", case.text);
            }
        }
    }
}

#[test]
fn a_label_is_the_language_of_its_state() {
    let texts = texts(2);
    for case in cases(4, 12, Syntax::LookAround) {
        for kind in
            [Kind::Derivative, Kind::Partial, Kind::Support, Kind::Continuation, Kind::Thompson]
        {
            let Ok(automaton) =
                subject(&case).space.automaton(&case.pattern, Construction::of(kind))
            else {
                continue;
            };
            let states: Vec<Case> =
                automaton.states.iter().map(|it| Case::whole(it.label.clone())).collect();
            for step in &automaton.transitions {
                let reads = |c: &char| {
                    step.on.as_ref().is_some_and(|on| on.characters.contains((*c).into()))
                };
                let first: String = LETTERS.chars().find(reads).into_iter().collect();
                for text in texts.iter().filter(|text| states[step.to].has(text)) {
                    assert!(
                        states[step.from].has(&format!("{first}{text}")),
                        "{kind} of {}",
                        case.text
                    );
                }
            }
            assert!(
                texts.iter().all(|text| states[0].has(text) == case.has(text)),
                "{}",
                case.text
            );
        }
    }
}

#[test]
fn the_plain_regex_equals_the_pattern() {
    let texts = texts(3);
    for (round, case) in cases(5, 50, Syntax::LookAround).enumerate() {
        let sigma = if round % 4 == 0 { Sigma::Characters } else { only(LETTERS) };
        let plain = Subject::new(case.pattern.clone(), &sigma).plain();
        for banned in ["&", "~", r"\w", r"\W", r"\s", r"\S", r"\d", r"\b", r"\B", "$"] {
            assert!(!plain.contains(banned), "{} gave {plain}", case.text);
        }
        assert_eq!(difference(&case.pattern, &plain, &sigma), None, "{} gave {plain}", case.text);
        let other_engine = regex::Regex::new(&format!("^{plain}$")).unwrap();
        for text in &texts {
            assert_eq!(other_engine.is_match(text), case.has(text), "{} on {text:?}", case.text);
        }
    }
}

#[test]
fn what_is_printed_reads_back_as_the_same_language() {
    let (prefixes, texts) = (["", "a", "-", "éb"], texts(3));
    for case in cases(6, 80, Syntax::LookAround) {
        let mut subject = subject(&case);
        let normal = subject.space.write(subject.language).unwrap();
        assert_eq!(difference(&case.pattern, &normal, &only(LETTERS)), None, "{}", case.text);

        let reversed = subject.space.reverse(subject.language);
        let reversed = Case::whole(subject.space.write(reversed).unwrap());
        for text in &texts {
            let backwards: String = text.chars().rev().collect();
            assert_eq!(reversed.has(&backwards), case.has(text), "{} on {text:?}", case.text);
        }
        for prefix in prefixes {
            let mut spellings = vec![vec![subject.derivative(prefix)]];
            let partial =
                |split| subject.space.partial_derivatives(&case.pattern, prefix, split).ok();
            spellings.extend([false, true].into_iter().filter_map(partial));
            for rests in spellings {
                let rests: Vec<Case> = rests.into_iter().map(Case::whole).collect();
                for text in &texts {
                    let (left, whole) =
                        (rests.iter().any(|rest| rest.has(text)), format!("{prefix}{text}"));
                    assert_eq!(left, case.has(&whole), "{} by {prefix:?} on {text:?}", case.text);
                }
            }
        }
    }
}

#[test]
fn every_witness_is_real_and_shortest() {
    type Proves<'a> = &'a dyn Fn(&str) -> bool;
    let texts = texts(4);
    for (one, other) in cases(7, 100, Syntax::LookAround).zip(cases(8, 100, Syntax::LookAround)) {
        let patterns = [&one.pattern, &other.pattern];
        let mut space =
            xgrep_automata::Space::new(&patterns, &only(LETTERS), Default::default()).unwrap();
        let [p, q] = patterns.map(|pattern| space.language(pattern));
        let questions: [(_, Proves); 3] = [
            (p, &|text| one.has(text)),
            (space.without(p, q), &|text| one.has(text) && !other.has(text)),
            (space.disagreement(p, q), &|text| one.has(text) != other.has(text)),
        ];
        for (expr, proves) in questions {
            let (witness, about) = (space.shortest(expr).unwrap(), (&one.text, &other.text));
            assert_eq!(space.is_empty(expr).unwrap(), witness.is_none(), "{about:?}");
            assert!(witness.as_deref().is_none_or(proves), "{about:?} gave {witness:?}");
            let length = |text: &String| text.chars().count();
            let by_trial = texts.iter().find(|text| proves(text)).map(length);
            assert_eq!(
                witness.as_ref().map(length).filter(|&length| length <= 4),
                by_trial,
                "{about:?}"
            );
        }
    }
}

#[test]
fn examples_are_all_the_texts_with_the_shorter_and_more_readable_first() {
    let mut texts = texts(3);
    texts.sort_by_key(|text| (text.chars().count(), !text.is_ascii()));
    for case in cases(9, 100, Syntax::LookAround) {
        let mut subject = subject(&case);
        let examples = subject.space.examples(subject.language).map(Result::unwrap);
        let short: Vec<String> = examples.take_while(|text| text.chars().count() <= 3).collect();
        let expected: Vec<String> = texts.iter().filter(|text| case.has(text)).cloned().collect();
        assert_eq!(short, expected, "{}", case.text);
    }
}

#[test]
fn a_trace_dies_at_the_first_character_that_leaves_no_match() {
    for case in cases(10, 60, Syntax::LookAround) {
        let mut subject = subject(&case);
        for text in ["", "a", "ab", "aab-", "b a"] {
            let trace = subject.space.trace(&case.pattern, text).unwrap();
            assert_eq!(
                trace.outcome == Outcome::Matched,
                case.has(text),
                "{} on {text}",
                case.text
            );
            for read in 0..=trace.steps.len() {
                let rest = subject.space.derivative(subject.language, &text[..read]).unwrap();
                let dies_here = trace.outcome == Outcome::Died && read == trace.steps.len();
                assert_eq!(
                    subject.space.is_empty(rest).unwrap(),
                    dies_here,
                    "{} on {text}",
                    case.text
                );
            }
        }
    }
}

#[test]
fn points_read_back_as_the_derivative_and_move_alike_merged_or_apart() {
    for case in cases(11, 150, Syntax::Plain) {
        let mut subject = subject(&case);
        let derivative = subject.derivative("a");
        let mut carrier = subject.space.carrier(&case.pattern).unwrap();
        let start = carrier.broadcast(&Points::default()).unwrap();
        let [one, other] = ['a', 'b'].map(|c| carrier.read(&start, c).unwrap());

        let rests = [carrier.read_back(&one).unwrap(), vec![r"[^\s\S]".into()]].concat().join("|");
        let derivative = xgrep_automata::Pattern::text(&derivative).unwrap();
        assert_eq!(difference(&derivative, &rests, &only(LETTERS)), None, "{}", case.text);

        let apart = carrier.read(&one, 'a').unwrap().merge(&carrier.read(&other, 'a').unwrap());
        assert_eq!(carrier.read(&one.merge(&other), 'a').unwrap(), apart, "{}", case.text);
    }
}
