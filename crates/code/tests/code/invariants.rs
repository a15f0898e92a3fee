//! What holds for any bytes. The fuzz target shares it.

use xgrep_code::Language::{self, *};

pub(crate) const LANGUAGES: [Language; 13] =
    [C, Cpp, CSharp, Go, Java, JavaScript, TypeScript, Tsx, Php, Python, Ruby, Rust, Shell];

pub(crate) fn assert_invariants(language: Language, text: &[u8]) {
    let context = || format!("{language:?}: {}", text.escape_ascii());
    let mut previous_end = 0;
    for region in language.regions(text) {
        let range = region.range;
        assert!(
            previous_end <= range.start && range.start < range.end && range.end <= text.len(),
            "{}",
            context()
        );
        previous_end = range.end;
    }
    let (mut previous_end, mut previous_last_line) = (0, 0);
    for lines in language.functions(text) {
        assert!(lines.start < lines.end && lines.end <= text.len(), "{}", context());
        assert!(lines.start == 0 || text[lines.start - 1] == b'\n', "{}", context());
        assert!(lines.end == text.len() || text[lines.end - 1] == b'\n', "{}", context());
        assert!(previous_last_line <= lines.start && previous_end <= lines.end, "{}", context());
        if lines.end > previous_end {
            previous_last_line = text[..lines.end - 1]
                .iter()
                .rposition(|&byte| byte == b'\n')
                .map_or(0, |at| at + 1);
            previous_end = lines.end;
        }
    }
}
