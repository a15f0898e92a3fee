//! Bytes that are no program at all. Those that repeat are long enough that quadratic time would be noticed.

use fastrand::Rng;
use xgrep_code::Language;

use crate::composed::PIECES;
use crate::invariants::{LANGUAGES, assert_invariants};
use crate::marked::without;

/// Tokens that start or end something in some language, with a space between.
const FRAGMENTS: &str = "{ } ( ) [ ] < > \" ' ` \\ / /* */ // # $ ${ $( $(( #{ {$ % %w ? : ; , . = => -> :: ! @ & | \n \r\n \t \
    \"\"\" f\" r#\" R\"( $\" $$\"\"\" <<A <<<A\n \nA\n <a> </a> <? ?> \n#if \n#else \n#endif \n=begin def end do fn func \
    function class operator requires case type as async get f f() f(){ format!( \u{feff} é 1";

fn fragments() -> Vec<&'static str> {
    FRAGMENTS.split(' ').chain([" "; 8]).collect()
}

#[test]
fn invariants_hold_on_random_tokens_and_bytes() {
    let (mut rng, fragments) = (Rng::with_seed(2), fragments());
    for _ in 0..3000 {
        let mut text = if rng.bool() { b"<?php ".to_vec() } else { Vec::new() };
        for _ in 0..rng.usize(..30) {
            match rng.u8(..20) {
                0 => text.push(rng.u8(..)),
                _ => text.extend(fragments[rng.usize(..fragments.len())].bytes()),
            }
        }
        LANGUAGES.into_iter().for_each(|language| assert_invariants(language, &text));
    }
}

#[test]
fn invariants_hold_on_damaged_programs() {
    let (mut rng, fragments) = (Rng::with_seed(3), fragments());
    for pieces in PIECES.iter().cycle().take(1300) {
        let mut text = without(&pieces.program(&mut rng), "«»‹›⟦⟧").into_bytes();
        for _ in 0..5 {
            let start = rng.usize(..=text.len());
            let end = text.len().min(start + rng.usize(..4));
            text.splice(start..end, fragments[rng.usize(..fragments.len())].bytes());
            assert_invariants(pieces.language, &text);
            assert_invariants(pieces.language, &text[..start]);
        }
    }
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let openers = [
        "{", "f(", "a<", "`${", "\"#{", "\"$(", "f\"{", "$\"{", "\"{$", "(<a>{", "assert!(", "x=>",
        "#if A\n{",
    ];
    for opener in openers {
        let text = format!("<?php {}", opener.repeat(10_000));
        LANGUAGES.into_iter().for_each(|language| assert_invariants(language, text.as_bytes()));
    }
}

#[test]
fn a_function_may_hold_any_depth_of_blocks() {
    let text = format!("void f() {}{}\nvoid g() {{}}\n", "{".repeat(100_000), "}".repeat(100_000));
    assert_eq!(Language::C.functions(text.as_bytes()).len(), 2);
}

#[test]
fn stray_bytes_and_a_byte_order_mark_change_nothing() {
    let text = b"\xEF\xBB\xBF#define A {\nint f\xFF() { \"\xC3\"; \0 }";
    assert_eq!(Language::C.functions(text), Vec::from_iter(Some(15..text.len())));
    assert_eq!(Language::Python.functions(b"\xEF\xBB\xBFdef f():\n \xFF\nx").len(), 1);
}
