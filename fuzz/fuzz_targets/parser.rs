//! Any text is refused with a proper message, or read in a way that can be shown and compiled.

#![no_main]

mod options;

use xgrep_engine::lines::Tuning;
use xgrep_syntax::{Sources, parse};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [settings, more, pattern @ ..] = data else { return };
    let pattern = String::from_utf8_lossy(pattern);
    let mut options = options::from_byte(*settings);
    options.multiline = more & 1 != 0;
    options.pcre2 = more & 8 != 0;
    options.field_tests = more & 16 != 0;
    options.size_limit = 1 << 16;
    match parse(&Sources::one(&pattern), &options) {
        Err(error) => assert!(error.to_string().starts_with("regex parse error")),
        Ok(query) => {
            for mark in &query.readings()[0].marks {
                assert!(pattern[mark.at..].starts_with(['&', '~']) && mark.span.contains(&mark.at));
                assert!(pattern.get(mark.span.clone()).is_some());
            }
            assert!(query.terms().iter().all(|term| pattern.get(term.span.clone()).is_some()));
            if more & 6 == 0
                && let Ok(program) = xgrep_logs::program(query, Tuning::default())
            {
                assert!(program.matcher().count(b"a a=1\n", false) <= 1);
            }
        }
    }
});
