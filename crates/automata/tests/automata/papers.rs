//! The worked examples of the papers, over the alphabet `ab` unless they name another.

use xgrep_automata::{Automaton, Census, Kind, Limit, Pattern, Points, Tally};

use crate::{Subject, arrows, difference, labels, only, sorted};

const SIMPLE: &str = "(ab|b)*ab";
const FOUR_WORDS: &str = "(b|ab|aab|abab) & (ab)*";
const BRZOZOWSKI: &str = "aa.* & ~(.*a)";
const BRODA: &str = "(ba*b|a) & (aa|b)*";
const CHEN: &str = "(a|b)(a*|ba*|b*)*";

fn ab(pattern: &str) -> Subject {
    Subject::over("ab", pattern)
}

#[track_caller]
fn assert_equal(one: &str, other: &str) {
    assert_eq!(
        difference(&Pattern::text(one).unwrap(), other, &only("ab")),
        None,
        "{one} and {other}"
    );
}

fn accepting(automaton: &Automaton) -> Vec<&str> {
    sorted(automaton.states.iter().filter(|state| state.accepting).map(|state| &*state.label))
}

#[test]
fn bastos_3_4_and_3_20_a_simple_expression_has_three_derivatives() {
    assert_equal(&ab(SIMPLE).derivative("a"), "b(ab|b)*ab|b");
    assert_eq!(ab(SIMPLE).automaton(Kind::Derivative).states.len(), 3);
}

#[test]
fn bastos_3_7_to_3_15_its_four_partial_derivatives_are_its_support() {
    assert_eq!(ab(SIMPLE).partial("a", false), ["b", "b(ab|b)*ab"]);
    assert_eq!(ab(SIMPLE).partial("b", false), [SIMPLE]);
    for kind in [Kind::Partial, Kind::Support] {
        assert_eq!(labels(&ab(SIMPLE).automaton(kind)), ["()", SIMPLE, "b", "b(ab|b)*ab"]);
    }
}

#[test]
fn bastos_3_18_its_position_automaton_has_six_states() {
    let automaton = ab(SIMPLE).automaton(Kind::Position);
    assert_eq!(labels(&automaton), ["{0}", "{1}", "{2}", "{3}", "{4}", "{5}"]);
    assert_eq!(accepting(&automaton), ["{5}"]);
    let pairs = sorted(automaton.transitions.iter().map(|step| (step.from, step.to)));
    let first = [(0, 1), (0, 3), (0, 4)];
    let follow = [(1, 2), (2, 1), (2, 3), (2, 4), (3, 1), (3, 3), (3, 4), (4, 5)];
    assert_eq!(pairs, [&first[..], &follow].concat());
}

#[test]
fn bastos_3_12_the_equations_of_a_union_have_its_support_as_unknowns() {
    assert_eq!(labels(&ab("a*b|ab*").automaton(Kind::Support)), ["()", "a*b", "a*b|ab*", "b*"]);
}

#[test]
fn bastos_figures_3_1_and_4_1_thompsons_automaton_and_its_product() {
    let star = ab("(ab|b)*").automaton(Kind::Thompson);
    let free = star.transitions.iter().filter(|step| step.on.is_none()).count();
    assert_eq!((star.states.len(), accepting(&star).len(), free), (8, 3, 6));
    let product = ab("(a|b) & a").automaton(Kind::Thompson);
    let start = "(a|b) & a";
    assert_eq!(
        arrows(&product),
        [(start, "ε", "a & a"), (start, "ε", "b & a"), ("a & a", "a", "() & ()")]
    );
}

#[test]
fn bastos_4_3_to_4_26_an_intersection_has_five_partial_derivatives_and_a_support_of_eight() {
    assert_equal(&ab(FOUR_WORDS).derivative("a"), "(b|ab|bab) & b(ab)*");
    assert_eq!(ab(FOUR_WORDS).partial("a", false), ["ab & b(ab)*", "b & b(ab)*", "bab & b(ab)*"]);
    let partial = ab(FOUR_WORDS).automaton(Kind::Partial);
    let expected = [
        (FOUR_WORDS, "a", "ab & b(ab)*"),
        (FOUR_WORDS, "a", "b & b(ab)*"),
        (FOUR_WORDS, "a", "bab & b(ab)*"),
        ("ab & (ab)*", "a", "b & b(ab)*"),
        ("b & b(ab)*", "b", "() & (ab)*"),
        ("bab & b(ab)*", "b", "ab & (ab)*"),
    ];
    assert_eq!((partial.states.len(), arrows(&partial)), (1 + 5, expected.to_vec()));
    assert_eq!(accepting(&partial), ["() & (ab)*"]);

    let pairs = ["bab", "ab", "b", "()"]
        .map(|left| ["b(ab)*", "(ab)*"].map(|right| format!("{left} & {right}")));
    let support = sorted(pairs.into_iter().flatten().chain([FOUR_WORDS.into()]));
    assert_eq!(labels(&ab(FOUR_WORDS).automaton(Kind::Support)), support);
}

#[test]
fn bastos_4_19_each_further_intersection_doubles_the_support() {
    for n in 0..8 {
        let mut subject = ab(&vec!["a*a"; n + 1].join(" & "));
        assert_eq!(subject.automaton(Kind::Support).states.len(), 2 << n);
        assert_eq!(subject.automaton(Kind::Partial).states.len(), 2 << n);
    }
}

#[test]
fn bastos_5_12_only_the_split_rule_gives_a_complement_several_partial_derivatives() {
    let mut subject = ab("~((aa|a) & a* & ~(a*a))");
    assert_eq!(subject.partial("a", false).len(), 1);
    assert_eq!(subject.partial("a", true), ["()", "[ab]+ & ~(a)", "a*a", "~(a*)"]);
}

#[test]
fn bastos_5_7_and_6_11_the_normal_form_keeps_the_partial_derivatives_of_a_complement_finite() {
    for adjust in
        [|_: &mut _| {}, |how: &mut xgrep_automata::Construction| how.split_complement = true]
    {
        let automaton = Subject::over("a", "~(a*a)").automaton_with(Kind::Partial, adjust);
        let (start, next) = ("~(a*a)", "~(a*a) & a+");
        assert_eq!(arrows(&automaton), [(start, "a", next), (next, "a", next)]);
        assert_eq!(accepting(&automaton), [start]);
    }
}

#[test]
fn bastos_6_1_the_normal_form_drops_units_and_repeated_branches() {
    let mut subject = ab(r"()aa|~(a)|aa|([^\s\S]|(a* & .* & ab))");
    let normal = subject.space.write(subject.language).unwrap();
    assert_eq!(sorted(normal.split('|')), ["(a* & ab)", "aa", "~(a)"]);
}

#[test]
fn bastos_6_6_and_6_10_a_star_a_has_two_derivatives() {
    assert_eq!(labels(&ab("a*a").automaton(Kind::Derivative)), ["(a*a)?", "a*a"]);
    assert_eq!(ab("~(a*a)").derivative("a"), "~((a*a)?)");
}

#[test]
fn bastos_table_a_1_is_reproduced_for_two_letters_and_size_50() {
    let mut census = Census::new(50, 2, 1, Limit::default()).unwrap();
    (0..10_000).for_each(|_| census.sample());
    // Each tolerance is about three standard errors of a difference between two such samples.
    let near = |tally: Tally, figure: f64, tolerance: f64| {
        assert_eq!(tally.samples, 10_000);
        assert!((tally.mean().unwrap() - figure).abs() < tolerance, "{tally:?} against {figure}");
    };
    near(census.letters, 21.2, 0.1);
    near(census.intersections, 6.75, 0.1);
    near(census.empty, 0.29, 0.025);
    near(census.transitions, 6.83, 0.45);
    near(census.partial_derivatives, 4.14, 0.15);
    near(census.support, 19.67, 0.8);
}

#[test]
fn broda_10_and_20_positions_pair_up_only_on_one_letter() {
    let automaton = ab("a*b* & a").automaton(Kind::Continuation);
    let [start, only] = &automaton.states[..] else { panic!("{automaton:?}") };
    assert_eq!((&*start.label, &*only.label), ("a*b* & a", "a*b* & ()"));
    assert_eq!(only.positions, Some(vec![1, 3]));
}

#[test]
fn broda_14_follow_may_hold_a_pair_that_no_text_uses() {
    let mut subject = Subject::over("abcd", "(a & b)cd");
    assert_eq!(arrows(&subject.automaton(Kind::Position)), [("{3}", "d", "{4}")]);
    assert_eq!(labels(&subject.automaton_with(Kind::Position, |how| how.trim = true)), ["{0}"]);
}

#[test]
fn broda_18_trimming_removes_two_sets_of_positions() {
    let automaton = ab(BRODA).automaton(Kind::Position);
    let expected = [
        ("{0}", "a", "{4,5}"),
        ("{0}", "b", "{1,7}"),
        ("{1,7}", "a", "{2,5}"),
        ("{1,7}", "b", "{3,7}"),
        ("{2,5}", "a", "{2,6}"),
        ("{2,6}", "a", "{2,5}"),
        ("{2,6}", "b", "{3,7}"),
    ];
    assert_eq!(arrows(&automaton), expected);
    assert_eq!(accepting(&automaton), ["{3,7}", "{4,6}"]);
    let trimmed = ab(BRODA).automaton_with(Kind::Position, |how| how.trim = true);
    assert_eq!(labels(&trimmed), ["{0}", "{1,7}", "{2,5}", "{2,6}", "{3,7}"]);
}

#[test]
fn broda_33_and_40_two_continuations_merge() {
    let automaton = ab(BRODA).automaton(Kind::Continuation);
    let found: Vec<_> = automaton.states[1..]
        .iter()
        .map(|it| (it.positions.clone().unwrap(), &*it.label))
        .collect();
    let expected = [
        ([1, 7], "a*b & (aa|b)*"),
        ([2, 5], "a*b & a(aa|b)*"),
        ([2, 6], "a*b & (aa|b)*"),
        ([3, 7], "() & (aa|b)*"),
        ([4, 5], "() & a(aa|b)*"),
        ([4, 6], "() & (aa|b)*"),
    ];
    assert_eq!(found, expected.map(|(positions, label)| (positions.to_vec(), label)));
    assert_eq!(
        ab(BRODA).automaton_with(Kind::Continuation, |how| how.quotient = true).states.len(),
        5
    );
}

#[test]
fn asperti_14_and_22_points_are_broadcast_and_move() {
    let mut subject = ab("(a|)(b*a|b)b");
    let mut carrier = subject.space.carrier(&subject.pattern).unwrap();
    let start = carrier.broadcast(&Points::default()).unwrap();
    assert_eq!(carrier.write(&start).unwrap(), "(•a|)((•b)*•a|•b)b");
    assert_eq!(carrier.broadcast(&start).unwrap(), start);
    for (c, expected) in [('a', "(a|)((•b)*•a|•b)•b"), ('b', "(a|)((•b)*•a|b)•b")] {
        let moved = carrier.read(&start, c).unwrap();
        assert_eq!(carrier.write(&moved).unwrap(), expected);
    }
}

#[test]
fn asperti_38_points_read_back_as_expressions() {
    let mut subject = ab("(a|)b*");
    let mut carrier = subject.space.carrier(&subject.pattern).unwrap();
    let start = carrier.broadcast(&Points::default()).unwrap();
    assert_eq!(carrier.write(&start).unwrap(), "(•a|)(•b)*•");
    assert_eq!(carrier.read_back(&start).unwrap(), ["()", "ab*", "bb*"]);
}

#[test]
fn asperti_figure_2_two_pointed_states_read_back_alike() {
    let mut subject = Subject::over("abc", "(ac|bc)*");
    let all = ["(ac|b•c)*", "(a•c|bc)*", "(•ac|•bc)*•"];
    assert_eq!(labels(&subject.automaton(Kind::Pointed)), all);
    assert_eq!(labels(&subject.automaton_with(Kind::Pointed, |how| how.quotient = true)), all[1..]);
}

#[test]
fn brzozowski_1_a_derivative_may_be_the_expression_itself() {
    assert_eq!(ab("(a|b)*b").derivative("a"), "[ab]*b");
    assert_eq!(ab("(a|b)*b").derivative("b"), "([ab]*b)?");
}

#[test]
fn brzozowski_2_and_4_five_derivatives_give_five_equations() {
    let equations =
        ab(BRZOZOWSKI).automaton_with(Kind::Derivative, |how| how.complete = true).equations();
    let bare: Vec<_> =
        equations.lines().map(|line| line.split('#').next().unwrap().trim_end()).collect();
    let expected = [
        "E0 = a E1 | b E2",
        "E1 = a E3 | b E2",
        "E2 = [ab] E2",
        "E3 = a E3 | b E4",
        "E4 = a E3 | b E4 | ()",
    ];
    assert_eq!(bare, expected);
    assert_eq!(ab(BRZOZOWSKI).automaton(Kind::Derivative).states.len(), 4);
}

#[test]
fn brzozowski_5_the_equations_solve_to_a_plain_expression() {
    assert_equal(BRZOZOWSKI, "aa(a|bb*a)*bb*");
    assert_equal(BRZOZOWSKI, "aa.*b");
    assert_equal(&ab(BRZOZOWSKI).plain(), "aa.*b");
    assert_equal("~(a*)", ".*b.*");
}

#[test]
fn brzozowski_6_and_7_containment_and_equality_are_decided() {
    assert_equal("(a|ba*b)*ba*b & ~((a|b)*b)", r"[^\s\S]");
    let mut converse = ab("(a|b)*b & ~((a|ba*b)*ba*b)");
    assert_eq!(converse.space.shortest(converse.language).unwrap().as_deref(), Some("b"));
    assert_equal(".*b", "(a|bb*a)*bb*");
}

#[test]
fn chen_and_shen_3_six_positions_have_three_repeating_terms() {
    let automaton = ab(CHEN).automaton(Kind::Continuation);
    let terms: Vec<_> =
        automaton.states[1..].iter().map(|it| it.label.replace("(a*|ba*|b*)*", "τ")).collect();
    assert_eq!(terms, ["τ", "τ", "a*τ", "a*τ", "a*τ", "b*τ"]);
    assert_eq!(ab(CHEN).automaton(Kind::Partial).states.len(), 1 + 3);
}
