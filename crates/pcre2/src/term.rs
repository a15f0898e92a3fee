//! One term, compiled once for each kind of text that it meets.

use std::sync::{Arc, OnceLock};

use pcre2::bytes::{Regex, RegexBuilder};
use xgrep_engine::lines::{ForeignSearcher, ForeignTerm};
use xgrep_syntax::{Crlf, Options, Pcre2Term};

use crate::searcher::Searcher;

/// The stack for a search that overflows PCRE2's own of 32 KiB. Only what is used takes memory.
const LARGE_STACK: usize = 64 << 20;

/// One way to compile a term.
#[derive(Clone, Copy, Default)]
pub(crate) struct Variant {
    /// Without Unicode, which on ASCII text changes only the speed.
    pub(crate) ascii: bool,
    /// From [`Pcre2Term::crlf_pattern`].
    pub(crate) crlf: bool,
    pub(crate) large_stack: bool,
}

impl Variant {
    pub(crate) const COUNT: usize = 8;

    pub(crate) fn index(self) -> usize {
        usize::from(self.ascii) + 2 * usize::from(self.crlf) + 4 * usize::from(self.large_stack)
    }
}

pub(crate) struct Term {
    pub(crate) written: Pcre2Term,
    pub(crate) options: Options,
    compiled: [OnceLock<Result<Regex, pcre2::Error>>; Variant::COUNT],
}

impl Term {
    /// Fails with PCRE2's reason.
    pub(crate) fn new(written: &Pcre2Term, options: &Options) -> Result<Term, String> {
        let term = Term {
            written: written.clone(),
            options: options.clone(),
            compiled: Default::default(),
        };
        if let Err(error) = term.compiled(Variant::default()) {
            // The offset in its message is one in the pattern as written out, not as given.
            let message = error.to_string();
            return Err(message.splitn(3, ": ").last().unwrap_or_default().to_owned());
        }
        Ok(term)
    }

    /// None if PCRE2 refuses this variant.
    pub(crate) fn regex(&self, variant: Variant) -> Option<&Regex> {
        let with_unicode = || self.compiled(Variant { ascii: false, ..variant }).as_ref().ok();
        self.compiled(variant).as_ref().ok().or_else(with_unicode)
    }

    /// Whether [`Variant::ascii`] means the same on ASCII text. A character above 127 would become
    /// several bytes, a setting may ask for Unicode, and two POSIX classes would heed `(?i)`.
    pub(crate) fn has_ascii_variant(&self) -> bool {
        let pattern = &self.written.pattern;
        self.options.unicode
            && pattern.is_ascii()
            && !["(*U", "lower:]", "upper:]"].iter().any(|it| pattern.contains(it))
    }

    fn compiled(&self, variant: Variant) -> &Result<Regex, pcre2::Error> {
        self.compiled[variant.index()].get_or_init(|| {
            let crlf_pattern = self.written.crlf_pattern.as_ref().filter(|_| variant.crlf);
            RegexBuilder::new()
                .ucp(self.options.unicode && !variant.ascii)
                .crlf(self.options.crlf == Crlf::On)
                .jit_if_available(true)
                .max_jit_stack_size(variant.large_stack.then_some(LARGE_STACK))
                .build(crlf_pattern.unwrap_or(&self.written.pattern))
        })
    }
}

impl ForeignTerm for Term {
    fn searcher(self: Arc<Term>) -> Box<dyn ForeignSearcher> {
        Box::new(Searcher::new(self))
    }
}
