//! How classes, spaces and counts are written.

use xgrep_automata::{Pattern, Sigma};

use crate::{Subject, difference};

/// The normal form and the plain regex, each checked to equal `pattern`.
fn spellings(pattern: &str) -> [String; 2] {
    let mut subject = Subject::text(pattern);
    let spellings = [subject.space.write(subject.language).unwrap(), subject.plain()];
    for spelling in &spellings {
        let other = difference(&Pattern::text(pattern).unwrap(), spelling, &Sigma::Characters);
        assert_eq!(other, None, "{pattern} gave {spelling}");
    }
    spellings
}

#[test]
fn large_classes_are_written_by_name() {
    assert_eq!(spellings(r"\d"), [r"\d", r"\p{Nd}"]);
    assert_eq!(spellings(r"[\D]"), [r"\D", r"\P{Nd}"]);
    assert_eq!(spellings(r"[\p{L}--x]"), [r"[^\P{L}x]", r"[^\P{L}x]"]);
    assert_eq!(spellings(r"\p{Greek}")[0], r"\p{Greek}");
    for class in
        [r"\w", r"\W", r"[\w--\d]", r"[\We]", r"[\w.-]", r"[^\w\s]", r"[\S--a]", r"[\pL--a-f]"]
    {
        let [normal, plain] = spellings(class);
        assert!(normal.len() < 100 && plain.len() < 170, "{class} gave {normal} and {plain}");
    }
}

#[test]
fn every_special_character_reads_back() {
    for c in ('\0'..='\u{A0}').chain("•ε\u{301}\u{5D0}\u{2028}😀".chars()).filter(|&c| c != '\n')
    {
        let c = format!(r"\x{{{:X}}}", u32::from(c));
        spellings(&format!("{c}[{c}x]({c}{c}|x{c}{c} & ~({c}y{c}))[^{c}]{c}"));
    }
}

#[test]
fn a_space_is_never_left_where_it_would_be_layout() {
    assert_eq!(
        spellings("([ ]a[ ]|[ ]b[ ]) & ~([ ]a[ ])"),
        ["([ ]a[ ]|[ ]b[ ]) & ~([ ]a[ ])", " b "]
    );
    spellings("([ ]a[ ])* & ~(b)");
    assert_eq!(spellings("disk full")[0], "disk full");
}

#[test]
fn counts_stay_within_what_their_reader_takes() {
    assert_eq!(spellings(".*a.{20}"), [".*a.{20}", ".*a.{20}"]);
    assert_eq!(spellings("a{2,2500}")[1], "a{2,1000}a{0,1000}a{0,500}");
    assert_eq!(spellings("(a{100}b){25}")[1], "(a{100}b){10}(a{100}b){10}(a{100}b){5}");
    let mut huge = Subject::text("(a{1000}){150}");
    assert_eq!(huge.space.write(huge.language).unwrap(), "a{100000}a{50000}");
}

#[test]
fn filters_become_regexes_that_people_can_use() {
    let plain = |filter| Subject::new(Pattern::lines(filter).unwrap(), &Sigma::Characters).plain();
    assert!(plain("~healthz").len() < 300);
    assert_eq!(plain("error & timeout"), ".*(timeout.*error|error.*timeout).*");
    assert_eq!(spellings("[a-z]{3,40} & ~(.*e.*)")[1], "[a-df-z]{3,40}");
}
