//! Why `xre` gave no answer, with the way out in terms of its flags.

use std::fmt;

use xgrep_automata::Error;

/// The parser's advice that names a flag of `xgrep`, and what `xre` says in its place.
const XGREP_ADVICE: [(&str, &str); 6] = [
    (", or search for fixed text with -F", ""),
    ("add -P (--pcre2)", "xre has only xgrep's usual syntax, so rewrite it or leave it out"),
    ("; for PCRE2's syntax, add -P", ""),
    (", or give the parts as several -e", ""),
    (", or raise the limit with --regex-size-limit", ""),
    ("add -U (--multiline) to let a match cross lines", "take it out: a text is one line"),
];

pub(crate) enum Failure {
    Pattern(xgrep_syntax::Error),
    Question(Error),
    /// A whole message.
    Refused(String),
}

impl From<xgrep_syntax::Error> for Failure {
    fn from(error: xgrep_syntax::Error) -> Failure {
        Failure::Pattern(error)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Question(error)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Failure::Pattern(error) => {
                let reword = |text: String, (theirs, ours)| text.replace(theirs, ours);
                out.write_str(&XGREP_ADVICE.into_iter().fold(error.to_string(), reword))
            }
            Failure::Question(error) => write!(out, "{error}: {}", way_out(error)),
            Failure::Refused(message) => out.write_str(message),
        }
    }
}

fn way_out(error: &Error) -> String {
    match error {
        Error::Unsupported { able, .. } => {
            let names: Vec<_> = able.iter().map(|kind| kind.name()).collect();
            format!("the kinds that take this pattern are {}", names.join(", "))
        }
        Error::RawBytes => "drop the (?-u), or give an --alphabet of ASCII characters".into(),
        Error::OutsideAlphabet('\n') => "a text is one line".into(),
        Error::OutsideAlphabet(_) => "add it to --alphabet".into(),
        Error::Unspellable => "add --ascii, or choose another --dialect".into(),
        Error::NotAscii(_) => "drop --ascii".into(),
        _ if error.is_past_limit() => "raise --max-states, or simplify the pattern".into(),
        _ => "use shorter words or smaller counts".into(),
    }
}
