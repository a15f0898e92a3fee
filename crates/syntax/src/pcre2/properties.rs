//! The named classes of PCRE2, each said in the default syntax.

use std::sync::OnceLock;

use regex_syntax::hir::{Class, HirKind};

use crate::Set;

/// `\w`, `[:alpha:]`, `\p{L}` or the like.
#[derive(Clone, Debug)]
pub(super) struct Named {
    /// The inside of a class that has its members with Unicode, and one for without.
    unicode: String,
    bytes: String,
    negated: bool,
    /// Whether it is the letters of one case, and so those of any when case is ignored.
    is_one_case: bool,
}

const WORD: &str = r"\p{L}\p{N}\p{Mn}\p{Pc}";
const SPACE: &str = r"\p{Z}\t-\r\x85\x{180E}";
const HORIZONTAL: &str = r"\t\p{Zs}\x{180E}";
const VERTICAL: &str = r"\n-\r\x85\x{2028}\x{2029}";
const CASED: &str = r"\p{Lu}\p{Ll}\p{Lt}";

/// The POSIX classes with Unicode. Without it they are those of the default syntax.
const POSIX: [(&str, &str); 14] = [
    ("alnum", r"\p{L}\p{N}"),
    ("alpha", r"\p{L}"),
    ("ascii", r"\x00-\x7F"),
    ("blank", HORIZONTAL),
    ("cntrl", r"\p{Cc}"),
    ("digit", r"\p{Nd}"),
    ("graph", r"\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}--[\x{61C}\x{180E}\x{2066}-\x{2069}]"),
    ("lower", r"\p{Ll}"),
    ("print", r"\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Zs}--[\x{61C}\x{2066}-\x{2069}]"),
    ("punct", r"\p{P}[:punct:]"),
    ("space", SPACE),
    ("upper", r"\p{Lu}"),
    ("word", WORD),
    ("xdigit", r"[:xdigit:]\x{FF10}-\x{FF19}\x{FF21}-\x{FF26}\x{FF41}-\x{FF46}"),
];

impl Named {
    fn new(unicode: &str, bytes: &str, negated: bool) -> Named {
        let is_one_case = [r"\p{lu}", r"\p{ll}", r"\p{lt}"].contains(&&*unicode.to_lowercase());
        Named { unicode: unicode.to_owned(), bytes: bytes.to_owned(), negated, is_one_case }
    }

    /// Its members, as characters. Without Unicode those below 256 stand for bytes.
    pub(super) fn members(&self, unicode: bool, ignores_case: bool) -> Set {
        let is_posix = self.bytes != self.unicode;
        let inside = match (unicode, ignores_case && self.is_one_case) {
            (_, true) if !is_posix => CASED,
            (false, true) => "[:alpha:]",
            // With Unicode, PCRE2 leaves `[:lower:]` and `[:upper:]` as they are.
            (true, _) => &self.unicode,
            (false, false) => &self.bytes,
        };
        let members = members_of(inside).unwrap_or_default();
        if self.negated { Set::characters().without(&members) } else { members }
    }
}

fn members_of(inside: &str) -> Option<Set> {
    let range =
        |range: &regex_syntax::hir::ClassUnicodeRange| (range.start().into(), range.end().into());
    match regex_syntax::parse(&format!("[{inside}]")).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => {
            Some(Set::new(class.iter().map(range)).intersection(&Set::characters()))
        }
        HirKind::Literal(literal) => {
            Some(Set::one(str::from_utf8(&literal.0).ok()?.chars().next()?.into()))
        }
        _ => Some(Set::default()),
    }
}

/// What PCRE2's `\w` matches, and its `\b` goes by.
pub(crate) fn word_characters() -> Set {
    static WORD_CHARACTERS: OnceLock<Set> = OnceLock::new();
    WORD_CHARACTERS.get_or_init(|| members_of(WORD).unwrap_or_default()).clone()
}

/// The class of an escape such as `\d` or `\H`.
pub(super) fn of_letter(letter: char) -> Option<Named> {
    let (unicode, bytes) = match letter.to_ascii_lowercase() {
        'd' => (r"\p{Nd}", "[:digit:]"),
        'w' => (WORD, "[:word:]"),
        's' => (SPACE, "[:space:]"),
        'h' => (HORIZONTAL, HORIZONTAL),
        'v' => (VERTICAL, VERTICAL),
        _ => return None,
    };
    Some(Named::new(unicode, bytes, letter.is_ascii_uppercase()))
}

pub(super) fn of_posix(name: &str, negated: bool) -> Option<Named> {
    let (_, unicode) = POSIX.iter().find(|class| class.0 == name)?;
    Some(Named::new(unicode, &format!("[:{name}:]"), negated))
}

/// The class of `\p{name}`, if both PCRE2 and the default syntax have that property.
pub(super) fn of_name(name: &str, negated: bool) -> Option<Named> {
    let mut name = name.to_ascii_lowercase().replace('=', ":");
    name.retain(|c| !matches!(c, ' ' | '\t' | '-' | '_'));
    let exists = |property: &str| is_in_default_syntax(property);
    let inside = match name.split_once(':').unwrap_or(("", &name)) {
        ("", "l&" | "lc") => CASED.to_owned(),
        ("", "xan") => r"\p{L}\p{N}".to_owned(),
        ("", "xsp" | "xps") => SPACE.to_owned(),
        ("", "xwd") => WORD.to_owned(),
        ("", "any" | "ascii") => format!(r"\p{{{name}}}"),
        // The default syntax skips such a prefix, and PCRE2 does not.
        (_, value) if value.starts_with("is") => return None,
        // PCRE2 knows a category by its one or two letters only.
        ("", _) if exists(&format!("gc={name}")) => {
            (name.len() <= 2).then(|| format!(r"\p{{{name}}}"))?
        }
        ("sc" | "script", script) if exists(&format!("sc={script}")) => {
            format!(r"\p{{sc={script}}}")
        }
        ("" | "scx" | "scriptextensions", script) if exists(&format!("sc={script}")) => {
            format!(r"\p{{sc={script}}}\p{{scx={script}}}")
        }
        ("", _) if exists(&name) => format!(r"\p{{{name}}}"),
        _ => return None,
    };
    Some(Named::new(&inside, &inside, negated))
}

pub(super) fn is_in_default_syntax(name: &str) -> bool {
    regex_syntax::parse(&format!(r"\p{{{name}}}")).is_ok()
}
