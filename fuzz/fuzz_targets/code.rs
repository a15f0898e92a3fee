//! Any text can be read in any language, and its regions and functions are in order. The input is a byte
//! that picks the language, and the text.

#![no_main]

#[path = "../../crates/code/tests/code/invariants.rs"]
mod invariants;

use invariants::{LANGUAGES, assert_invariants};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [language, text @ ..] = data else { return };
    assert_invariants(LANGUAGES[usize::from(*language) % LANGUAGES.len()], text);
});
