//! Sources that carry their expected results: `«a string»`, `‹a comment›` and `⟦a function⟧`.

use xgrep_code::{Kind, Language};

/// Asserts that just what is marked is found: also with CRLF line ends, and without the last newline.
#[track_caller]
pub(crate) fn check(language: Language, marked: &str) {
    for marked in [marked, &marked.replace('\n', "\r\n"), marked.trim_end()] {
        let text = without(marked, "«»‹›⟦⟧");
        let (found, expected) = (with_regions(language, &text), without(marked, "⟦⟧"));
        assert!(found == expected, "{language:?} found\n{found}\nand not\n{expected}");
        assert_functions(language, marked);
    }
}

#[track_caller]
pub(crate) fn assert_functions(language: Language, marked: &str) {
    let text = without(marked, "«»‹›⟦⟧");
    let line_of = |text: &str, at: usize| {
        text.as_bytes()[..at].iter().filter(|&&byte| byte == b'\n').count() + 1
    };
    let lines_of = |mark| marked.match_indices(mark).map(|(at, _)| line_of(marked, at));
    let expected: Vec<_> = lines_of('⟦').zip(lines_of('⟧')).collect();
    let functions = language.functions(text.as_bytes());
    let found: Vec<_> = functions
        .iter()
        .map(|span| (line_of(&text, span.start), line_of(&text, span.end - 1)))
        .collect();
    assert_eq!(found, expected, "the lines of {language:?}'s functions in\n{marked}");
}

pub(crate) fn without(marked: &str, marks: &str) -> String {
    marked.replace(|character| marks.contains(character), "")
}

fn with_regions(language: Language, text: &str) -> String {
    let mut marked = String::new();
    let mut at = 0;
    for region in language.regions(text.as_bytes()) {
        let (open, close) =
            if region.kind == Kind::Comment { ("‹", "›") } else { ("«", "»") };
        marked.extend([&text[at..region.range.start], open, &text[region.range.clone()], close]);
        at = region.range.end;
    }
    marked + &text[at..]
}
