//! The normal form, derivatives, reversal and rewinding, on worked examples.

use std::collections::HashSet;

use xgrep_algebra::{Algebra, Alphabet, Direction, Expr, Lowering, Node, Place};
use xgrep_syntax::{Options, Query, Set, Sources, parse};

/// The patterns as single terms over the letters `a` and `b`.
fn over_ab<const N: usize>(
    patterns: [&str; N],
    direction: Direction,
) -> (Algebra, Alphabet, [Expr; N]) {
    let mut options = Options::default();
    options.one_term = true;
    let queries = patterns.map(|pattern| parse(&Sources::one(pattern), &options).unwrap());
    let letters = Set::new([('a'.into(), 'b'.into())]);
    let alphabet = Alphabet::within(&queries.iter().collect::<Vec<&Query>>(), &letters);
    let mut algebra = Algebra::new(&alphabet);
    let exprs = queries.map(|query| {
        Lowering::new(&mut algebra, &alphabet, &query, direction).tree(&query.terms()[0].tree)
    });
    (algebra, alphabet, exprs)
}

fn derivative_count(pattern: &str) -> usize {
    let (mut algebra, alphabet, [start]) = over_ab([pattern], Direction::Forward);
    let (mut seen, mut pending) = (HashSet::new(), vec![start]);
    while let Some(expr) = pending.pop() {
        if seen.insert(expr) {
            pending.extend(
                alphabet.symbols().map(|symbol| algebra.derive(expr, symbol, Place::EMPTY_TEXT)),
            );
        }
    }
    seen.len()
}

/// Example 6.1 of Bastos's thesis: `εaa + ¬a + aa + (∅ + (a* ∩ Σ* ∩ ab))` is `¬a + aa + a* ∩ ab`.
#[test]
fn the_worked_example_reaches_its_normal_form() {
    let patterns = ["()aa|~(a)|aa|([^ab]|(a* & .* & ab))", "~(a)", "aa", "a*", "ab"];
    let (mut algebra, _, [whole, not_a, aa, a_star, ab]) = over_ab(patterns, Direction::Forward);
    let mut expected = [not_a, aa, algebra.and([a_star, ab])];
    expected.sort();
    let Node::Or(branches) = algebra.node(whole) else { panic!("not a union") };
    assert_eq!(algebra.parts(branches), expected);
}

#[test]
fn similar_expressions_get_the_same_id() {
    for pair in [
        ["(ab|ba)|aa", "aa|(ba|ab)|aa"],
        ["(ab)(ba)", "a(bb)a"],
        ["(ab* & a*b) & .*", "a*b & ab* & a*b"],
        ["~(~(ab))", "ab"],
        ["ab & ~(ab)", "[^ab]"],
        ["a|b", "[ab]"],
        ["a{2,3}b|a{4}b", "a{2,4}b"],
        ["(a{2}){3}", "a{6}"],
    ] {
        let (_, _, [one, other]) = over_ab(pair, Direction::Forward);
        assert_eq!(one, other, "{pair:?}");
    }
}

#[test]
fn derivatives_are_few() {
    assert_eq!(derivative_count("a*a|b[^ab]"), 3);
    assert_eq!(derivative_count("aa.* & ~(.*a)"), 5);
    assert_eq!(derivative_count(".*a{500}.*|b[^ab]"), 501);
}

#[test]
fn a_count_is_not_written_out() {
    let size = |pattern| {
        let (algebra, alphabet, _) = over_ab([pattern], Direction::Forward);
        algebra.bytes_since(Algebra::new(&alphabet).checkpoint())
    };
    assert_eq!(size(r"\w{500}"), size(r"\w{5}"));
}

#[test]
fn the_reversed_expression_matches_the_reversed_text() {
    let (mut algebra, alphabet, [reversed]) = over_ab(["^a(a*b & ~(ab))b$"], Direction::Backward);
    assert!(algebra.matches(&alphabet, reversed, b"bbaaa"));
    assert!(!algebra.matches(&alphabet, reversed, b"bbaa"));
    assert!(!algebra.matches(&alphabet, reversed, b"aaabb"));
}

#[test]
fn rewinding_frees_all_but_what_is_kept() {
    let (mut algebra, alphabet, [start]) = over_ab([".*a.{6} & ~(.*bb)"], Direction::Forward);
    let checkpoint = algebra.checkpoint();
    let read =
        |expr, letter| algebra.derive(expr, alphabet.read(&[letter], 0).0, Place::EMPTY_TEXT);
    let mut kept = [b"abaabbbbbbbbab".iter().copied().fold(start, read)];
    let before = algebra.bytes_since(checkpoint);
    algebra.rewind(checkpoint, &mut kept);
    assert!(algebra.bytes_since(checkpoint) < before / 4);
    assert!(algebra.matches(&alphabet, kept[0], b"aaaab"));
    assert!(!algebra.matches(&alphabet, kept[0], b"aaabb"));
    assert!(!algebra.matches(&alphabet, kept[0], b"aaab"));
}
