//! The builders, which have the same options for one pattern and for a set.

use std::marker::PhantomData;

use super::syntax::Settings;
use super::{Error, Regex, RegexSet, Text};

/// Compiles a [`Regex`] with other than the usual options.
///
/// ```
/// # use xgrep_engine::text::RegexBuilder;
/// let regex = RegexBuilder::new("^ok$").case_insensitive(true).multi_line(true).build().unwrap();
/// assert!(regex.is_match("no\nOK\n"));
/// ```
#[derive(Debug)]
pub struct RegexBuilder<T: Text + ?Sized> {
    pattern: String,
    settings: Settings,
    text: PhantomData<fn(&T)>,
}

/// Compiles a [`RegexSet`] with other than the usual options.
///
/// ```
/// # use xgrep_engine::text::RegexSetBuilder;
/// let set = RegexSetBuilder::new(["warn", "error"]).case_insensitive(true).build().unwrap();
/// assert!(set.is_match("ERROR"));
/// ```
#[derive(Debug)]
pub struct RegexSetBuilder<T: Text + ?Sized> {
    patterns: Vec<String>,
    settings: Settings,
    text: PhantomData<fn(&T)>,
}

impl<T: Text + ?Sized> RegexBuilder<T> {
    /// The usual options for `pattern`.
    ///
    /// ```
    /// # use xgrep_engine::text::RegexBuilder;
    /// assert!(RegexBuilder::new("a").build().unwrap().is_match("a"));
    /// ```
    pub fn new(pattern: &str) -> Self {
        RegexBuilder {
            pattern: pattern.to_owned(),
            settings: Settings::default(),
            text: PhantomData,
        }
    }

    /// For tests: see [`Tuning::with_low_thresholds`](crate::lines::Tuning::with_low_thresholds).
    #[doc(hidden)]
    pub fn low_thresholds(&mut self) -> &mut Self {
        self.settings.tuning = self.settings.tuning.with_low_thresholds();
        self
    }

    /// Compiles the pattern.
    ///
    /// ```
    /// # use xgrep_engine::text::RegexBuilder;
    /// assert!(RegexBuilder::new("(").build().is_err());
    /// ```
    ///
    /// # Errors
    /// The pattern is not valid, or is past a limit.
    pub fn build(&self) -> Result<Regex<T>, Error> {
        let query =
            self.settings.read_all(std::slice::from_ref(&self.pattern), T::IS_UTF8)?.remove(0);
        Ok(Regex::of_query(&self.pattern, query, self.settings.tuning))
    }
}

impl<T: Text + ?Sized> RegexSetBuilder<T> {
    /// The usual options for `patterns`.
    ///
    /// ```
    /// # use xgrep_engine::text::RegexSetBuilder;
    /// assert_eq!(RegexSetBuilder::new(["a", "b"]).build().unwrap().len(), 2);
    /// ```
    pub fn new<I: IntoIterator<Item = S>, S: AsRef<str>>(patterns: I) -> Self {
        let patterns = patterns.into_iter().map(|pattern| pattern.as_ref().to_owned()).collect();
        RegexSetBuilder { patterns, settings: Settings::default(), text: PhantomData }
    }

    /// Compiles the patterns.
    ///
    /// ```
    /// # use xgrep_engine::text::RegexSetBuilder;
    /// assert!(RegexSetBuilder::new(["a", "("]).build().is_err());
    /// ```
    ///
    /// # Errors
    /// One of them is not valid, or is past a limit.
    pub fn build(&self) -> Result<RegexSet<T>, Error> {
        let queries = self.settings.read_all(&self.patterns, T::IS_UTF8)?;
        Ok(RegexSet::of_queries(self.patterns.clone(), queries, self.settings.tuning))
    }
}

impl<T: Text + ?Sized> Clone for RegexBuilder<T> {
    fn clone(&self) -> Self {
        RegexBuilder { pattern: self.pattern.clone(), settings: self.settings.clone(), ..*self }
    }
}

impl<T: Text + ?Sized> Clone for RegexSetBuilder<T> {
    fn clone(&self) -> Self {
        RegexSetBuilder {
            patterns: self.patterns.clone(),
            settings: self.settings.clone(),
            ..*self
        }
    }
}

/// Gives both builders each option. Its example builds `$pattern` with `$value` and asserts `$check`.
macro_rules! options {
    ($(
        $(#[$doc:meta])+
        $name:ident($argument:ident: $type:ty) => $($field:ident).+, $pattern:literal, $value:literal, $check:literal;
    )+) => {
        impl<T: Text + ?Sized> RegexBuilder<T> {$(
            options!(@setter [$(#[$doc])+] $name $argument $type, $($field).+, concat!(
                "RegexBuilder::new(r\"", $pattern, "\")"
            ), $value, $check);
        )+}
        impl<T: Text + ?Sized> RegexSetBuilder<T> {$(
            options!(@setter [$(#[$doc])+] $name $argument $type, $($field).+, concat!(
                "RegexSetBuilder::new([r\"", $pattern, "\"])"
            ), $value, $check);
        )+}
    };
    (
        @setter [$(#[$doc:meta])+] $name:ident $argument:ident $type:ty, $($field:ident).+,
        $builder:expr, $value:literal, $check:literal
    ) => {
        $(#[$doc])+
        ///
        #[doc = concat!(
            "```\n# use xgrep_engine::text::*;\nlet built = ", $builder, ".", stringify!($name), "(", $value,
            ").build();\nassert!(", $check, ");\n```"
        )]
        pub fn $name(&mut self, $argument: $type) -> &mut Self {
            self.settings.$($field).+ = $argument;
            self
        }
    };
}

options! {
    /// Lets classes, `\b` and case folding know Unicode, as `(?u)` does. It is on by default.
    unicode(yes: bool) => unicode, r"\w", "false", r#"!built.unwrap().is_match("é")"#;
    /// Lets letters match their other cases, as `(?i)` does.
    case_insensitive(yes: bool) => case_insensitive, "é", "true", r#"built.unwrap().is_match("É")"#;
    /// Lets `^` and `$` hold at the ends of every line, as `(?m)` does.
    multi_line(yes: bool) => multi_line, "^b", "true", r#"built.unwrap().is_match("a\nb")"#;
    /// Lets `.` match the end of a line, as `(?s)` does.
    dot_matches_new_line(yes: bool) => dot_matches_new_line, "a.b", "true", r#"built.unwrap().is_match("a\nb")"#;
    /// Lets `\r`, `\n` and `\r\n` each end a line, as `(?R)` does.
    crlf(yes: bool) => crlf, "(?m)a$", "true", r#"built.unwrap().is_match("a\r\n")"#;
    /// Sets the byte that ends a line for `.` and `(?m)`. A pattern with operators or look-around
    /// takes only `\n`.
    line_terminator(byte: u8) => line_terminator, "(?m)^b", "0", r#"built.unwrap().is_match("a\0b")"#;
    /// Makes `*` lazy and `*?` greedy, as `(?U)` does. That moves where matches end.
    swap_greed(yes: bool) => swap_greed, "a+", "true", r#"built.unwrap().is_match("aa")"#;
    /// Ignores white space and `#` comments in the pattern, as `(?x)` does.
    ignore_whitespace(yes: bool) => ignore_whitespace, "a b # two", "true", r#"built.unwrap().is_match("ab")"#;
    /// Reads `\141` as a character in octal, in a pattern without operators and look-around.
    octal(yes: bool) => octal, r"\141", "true", r#"built.unwrap().is_match("a")"#;
    /// Reads `&` as and, `~` as not and `{1..9}` as a range, as a leading `(?&)` does. At the top
    /// of a pattern the operators say what the whole text has somewhere.
    operators(yes: bool) => operators, "error & ~retry", "true", r#"!built.unwrap().is_match("retry on error")"#;
    /// Reads a pattern as one term, so that operators at its top apply to the matched text.
    one_term(yes: bool) => one_term, "(?&)a.* & .*b", "true", r#"!built.unwrap().is_match("ba")"#;
    /// Sets the most bytes that a pattern may need with its counts written out, 100 MiB by default.
    /// The patterns of a set share them. What passes takes at most 128 times that beside its caches.
    size_limit(bytes: usize) => size_limit, r"\w{500}", "1000", "built.is_err()";
    /// Sets the bytes that the automata of one search may hold together, 32 MiB by default. One that
    /// would pass it starts afresh. It never changes an answer.
    dfa_size_limit(bytes: usize) => tuning.cache_budget, "a+b", "0", r#"built.unwrap().is_match("aab")"#;
    /// Sets how deep a pattern may nest. With operators or look-around it stays at the default, 250.
    nest_limit(limit: u32) => nest_limit, "((a))", "1", "built.is_err()";
}
