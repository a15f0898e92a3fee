//! Huge patterns end in an answer or an error, never in a hang or an overflow.

use xgrep_automata::{Construction, Error, Feature, Kind, Limit, Pattern, Sigma, Space};

use crate::Subject;

fn build(pattern: &str, kind: Kind, limit: Limit) -> Result<usize, Error> {
    let pattern = Pattern::text(pattern).unwrap();
    let mut space = Space::new(&[&pattern], &Sigma::Characters, limit)?;
    Ok(space.automaton(&pattern, Construction::of(kind))?.states.len())
}

#[test]
fn every_kind_stops_at_the_limit_on_states() {
    for &kind in Kind::ALL {
        let states = build("abcdefgh", kind, Limit::default()).unwrap();
        assert_eq!(build("abcdefgh", kind, Limit::states(states + 1)), Ok(states));
        assert_eq!(
            build("abcdefgh", kind, Limit::states(5)),
            Err(Error::TooManyStates(5)),
            "{kind}"
        );
    }
}

#[test]
fn few_but_huge_states_stop_at_the_limit_on_work() {
    let limit = Limit::default().steps(100_000);
    for kind in [Kind::Partial, Kind::Position, Kind::Pointed, Kind::Thompson] {
        assert_eq!(build("(a?){600}", kind, limit), Err(Error::TooMuchWork(100_000)), "{kind}");
    }
}

#[test]
fn a_kind_that_cannot_take_a_pattern_names_those_that_can() {
    let refusal = |pattern, kind| match build(pattern, kind, Limit::default()) {
        Err(Error::Unsupported { feature, able, .. }) => (feature, able.len()),
        other => panic!("{other:?}"),
    };
    assert_eq!(refusal("a & b", Kind::Pointed), (Feature::Intersection, 7));
    assert_eq!(refusal("~a", Kind::Position), (Feature::Complement, 4));
    assert_eq!(refusal(r"\ba", Kind::Partial), (Feature::Assertion, 2));
    assert_eq!(refusal("a{100000}", Kind::Thompson), (Feature::Length, 2));
}

#[test]
fn a_very_long_literal_needs_no_deep_stack() {
    let literal = "abcdefg".repeat(5000);
    let mut subject = Subject::text(&literal);
    assert_eq!(subject.space.shortest(subject.language).unwrap().as_ref(), Some(&literal));
    let reversed = subject.space.reverse(subject.language);
    assert_eq!(subject.space.write(reversed).unwrap(), "gfedcba".repeat(5000));
    assert_eq!(subject.plain(), literal);
}

#[test]
fn raw_bytes_are_refused_unless_the_alphabet_is_ascii() {
    assert_eq!(build(r"(?-u:\xFF)", Kind::Derivative, Limit::default()), Err(Error::RawBytes));
    assert_eq!(Subject::over("ab", "(?-u:[^a])").plain(), "b");
}
