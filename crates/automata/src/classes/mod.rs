//! Sets of characters as regexes: the shortest of several exact spellings.
//!
//! No text holds a newline, so a spelling is free to match one.

mod native;

use std::cell::OnceCell;
use std::sync::Arc;

use regex_syntax::hir::{self, HirKind};
use rustc_hash::FxHashMap;
use xgrep_algebra::Alphabet;
use xgrep_syntax::{Query, Set};

pub(crate) use self::native::UNSPELLABLE;
use crate::space::BEYOND_ASCII;

/// The general categories that RE2, Go, PCRE and Rust agree on, the wider first. Scripts are left
/// out because PCRE takes their names for script extensions.
const CATEGORIES: &str =
    "L M N P S Z Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Zs Cf";

/// A set with so few ranges is spelled out without a look at the Unicode tables.
const FEW_RANGES: usize = 6;

/// The syntax of a plain regex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// What RE2, Go, PCRE and Rust share. Their `\w`, `\d` and `\s` differ, so none is used.
    #[default]
    Portable,
    /// That of the `regex` crate and of ripgrep, with `\w`, `\d`, `\s` and differences of classes.
    Rust,
    /// That of PCRE2. Beyond ASCII, its `\w`, `\d` and `\s` depend on its options.
    Pcre,
    /// That of `grep -E`. Beyond ASCII, its classes such as `[:alnum:]` depend on the locale.
    Ere,
}

/// Who is to read a regex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reader {
    Xgrep,
    Other(Dialect),
}

/// A set of characters, with a regex for one of them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// The characters.
    pub characters: Set,
    /// A regex that a repetition can follow.
    pub regex: String,
}

/// A set that has a name, such as `\d` or `\p{L}`.
#[derive(Clone)]
struct Named {
    name: String,
    set: Set,
}

/// Spells sets of symbols, given by their indexes.
#[derive(Clone)]
pub(crate) struct Classes {
    pub(crate) reader: Reader,
    /// [`BEYOND_ASCII`] stands for every character that is not ASCII.
    ascii: bool,
    /// For each symbol, its ranges of characters.
    ranges: Vec<Vec<(u32, u32)>>,
    /// The `\p` classes that the patterns name.
    written: Vec<String>,
    named: OnceCell<Vec<Named>>,
    native_names: OnceCell<Vec<native::Name>>,
    known: FxHashMap<Set, Arc<Class>>,
}

impl Classes {
    pub(crate) fn new(alphabet: &Alphabet, queries: &[&Query], ascii: bool) -> Classes {
        let mut ranges = vec![Vec::new(); alphabet.symbols().len()];
        for (first, last, symbol) in alphabet.intervals() {
            ranges[symbol.index()].push((first, last));
        }
        let texts = queries.iter().flat_map(|query| query.readings()).map(|reading| &reading.text);
        let tails = texts.flat_map(|text| text.split('\\').skip(1));
        let names = tails.filter_map(|tail| tail.strip_prefix(['p', 'P'])?.split_once('}'));
        let mut written: Vec<_> = names.map(|(name, _)| format!(r"\p{name}}}")).collect();
        written.sort_unstable();
        written.dedup();
        let (named, native_names, known) = Default::default();
        Classes { reader: Reader::Xgrep, ascii, ranges, written, named, native_names, known }
    }

    /// The symbols whose characters are in `characters`, which must split none.
    pub(crate) fn symbols_within(&self, characters: &Set) -> Set {
        let inside = (0..).zip(&self.ranges).filter(|(_, ranges)| characters.contains(ranges[0].0));
        Set::new(inside.map(|(symbol, _)| (symbol, symbol)))
    }

    pub(crate) fn of(&mut self, symbols: &Set) -> Arc<Class> {
        if let Some(known) = self.known.get(symbols) {
            return Arc::clone(known);
        }
        let ranges = symbols.members().flat_map(|symbol| &self.ranges[symbol as usize]);
        let mut characters = Set::new(ranges.copied());
        if self.ascii && characters.contains(BEYOND_ASCII) {
            characters = characters.union(&Set::new([(0x80, BEYOND_ASCII)]));
        }
        let characters = characters.intersection(&Set::characters());
        let class = Arc::new(Class { regex: self.spell(&characters), characters });
        self.known.insert(symbols.clone(), Arc::clone(&class));
        class
    }

    fn spell(&self, set: &Set) -> String {
        let others = dot().without(set);
        match (set.ranges(), others.ranges()) {
            ([], _) if self.reader == Reader::Xgrep => return r"[^\s\S]".into(),
            ([], _) if self.reader == Reader::Other(Dialect::Ere) => return ".^".into(),
            ([], _) => return r"[^\x00-\x{10FFFF}]".into(),
            (_, []) => return ".".into(),
            _ => {}
        }
        let mut spellings = match self.reader {
            Reader::Xgrep | Reader::Other(Dialect::Portable) => {
                vec![one_of(&[], set), none_of(&[], &others)]
            }
            Reader::Other(dialect) => {
                let names = || native::names(dialect, &self.written, self.ascii);
                native::spellings(dialect, self.native_names.get_or_init(names), set)
            }
        };
        let has_categories = !self.ascii && self.reader != Reader::Other(Dialect::Ere);
        if has_categories && set.ranges().len().min(others.ranges().len()) > FEW_RANGES {
            for nearly in [false, true] {
                let named = self.named.get_or_init(|| self.look_up_names());
                spellings.push(Cover::new(set, named, nearly).inside());
                spellings.push(Cover::new(&others, named, nearly).outside());
            }
        }
        let cost = |text: &String| (text.contains(UNSPELLABLE), text.len());
        spellings.into_iter().min_by_key(cost).unwrap_or_default()
    }

    fn look_up_names(&self) -> Vec<Named> {
        let mut names = Vec::new();
        if self.reader == Reader::Xgrep {
            names.extend([r"\w", r"\W", r"\d", r"\s"].map(String::from));
            names.extend(self.written.iter().cloned());
        }
        names.extend(CATEGORIES.split(' ').map(|category| format!(r"\p{{{category}}}")));
        names.into_iter().filter_map(|name| Some(Named { set: look_up(&name)?, name })).collect()
    }

    /// The same symbols, spelled for another engine.
    pub(crate) fn in_dialect(&self, dialect: Dialect) -> Classes {
        let (named, native_names, known) = Default::default();
        Classes { reader: Reader::Other(dialect), named, native_names, known, ..self.clone() }
    }
}

/// The members of a class in Rust's syntax, but for the newline.
fn look_up(class: &str) -> Option<Set> {
    let HirKind::Class(hir::Class::Unicode(class)) = regex_syntax::parse(class).ok()?.into_kind()
    else {
        return None;
    };
    let ranges = class.iter().map(|range| (range.start().into(), range.end().into()));
    Some(Set::new(ranges).intersection(&dot()))
}

/// A set as named sets, each without a few exceptions, and a remainder.
struct Cover<'a> {
    names: Vec<(&'a str, Set)>,
    remainder: Set,
}

impl<'a> Cover<'a> {
    /// With `nearly`, a name will do when most of it is inside `set`.
    fn new(set: &Set, named: &'a [Named], nearly: bool) -> Cover<'a> {
        let (mut names, mut remainder) = (Vec::new(), set.clone());
        for Named { name, set: members } in named {
            let exceptions = members.without(set);
            let allowed = if nearly { (members.ranges().len() / 4).min(40) } else { 0 };
            if exceptions.ranges().len() <= allowed
                && members.intersection(&remainder).ranges().len() > 2
            {
                remainder = remainder.without(members);
                names.push((name.as_str(), exceptions));
            }
        }
        // A range may overlap the named sets, so the pieces within one range of `set` are joined.
        let joined = set.ranges().iter().filter_map(|&range| {
            let pieces = Set::new([range]).intersection(&remainder);
            Some((pieces.ranges().first()?.0, pieces.ranges().last()?.1))
        });
        Cover { names, remainder: Set::new(joined) }
    }

    /// RE2 cannot subtract classes, but `[^\P{L}x]` is a letter other than `x` everywhere.
    fn inside(&self) -> String {
        let (whole, partial): (Vec<_>, Vec<_>) =
            self.names.iter().partition(|(_, exceptions)| exceptions.is_empty());
        let whole: Vec<&str> = whole.iter().map(|(name, _)| *name).collect();
        let mut branches: Vec<String> =
            partial.iter().map(|(name, but)| none_of(&[&opposite(name)], but)).collect();
        if !whole.is_empty() || !self.remainder.is_empty() {
            branches.push(one_of(&whole, &self.remainder));
        }
        either(branches)
    }

    fn outside(&self) -> String {
        let names: Vec<&str> = self.names.iter().map(|(name, _)| *name).collect();
        let exceptions = self.names.iter().fold(Set::default(), |all, (_, some)| all.union(some));
        let mut branches = vec![none_of(&names, &self.remainder)];
        branches.extend((!exceptions.is_empty()).then(|| one_of(&[], &exceptions)));
        either(branches)
    }
}

fn dot() -> Set {
    Set::characters().without(&Set::one('\n'.into()))
}

/// `\W` for `\w`, and `\P{L}` for `\p{L}`.
fn opposite(name: &str) -> String {
    let (letter, rest) = name.split_at(2);
    let upper = letter.to_ascii_uppercase();
    (if upper == letter { letter.to_ascii_lowercase() } else { upper }) + rest
}

fn either(mut branches: Vec<String>) -> String {
    if branches.len() == 1 { branches.remove(0) } else { format!("({})", branches.join("|")) }
}

fn one_of(names: &[&str], set: &Set) -> String {
    match (names, set.ranges()) {
        ([name], []) => (*name).into(),
        ([], &[(first, last)]) if first == last => character(first, r"\.+*?()|[]{}^$&~"),
        _ => format!("[{}]", items(names, set)),
    }
}

fn none_of(names: &[&str], set: &Set) -> String {
    match (names, set.ranges()) {
        ([name], []) => opposite(name),
        _ => format!("[^{}]", items(names, set)),
    }
}

fn items(names: &[&str], set: &Set) -> String {
    let member = |c| character(c, r"\[]^-&~");
    let mut items = names.concat();
    for &(first, last) in set.ranges() {
        items += &match last - first {
            0 => member(first),
            1 => member(first) + &member(last),
            _ => member(first) + "-" + &member(last),
        };
    }
    // PCRE takes `[:a:]`, `[.a.]` and `[=a=]` for misplaced POSIX items.
    if items.starts_with([':', '.', '=']) && items.len() > 1 && items.ends_with(&items[..1]) {
        items.insert(0, '\\');
    }
    items
}

fn character(code: u32, special: &str) -> String {
    // Right-to-left letters would reorder the line, the letterlike signs pass for Latin letters,
    // and `•` is the point of a pointed expression.
    let misleads = matches!(code, 0x590..0x900 | 0x2022 | 0x2100..0x2150 | 0xFB1D..0xFF00);
    match char::from_u32(code) {
        Some(c) if special.contains(c) => format!(r"\{c}"),
        Some('\t') => r"\t".into(),
        Some('\r') => r"\r".into(),
        Some(c @ ' '..='~') => c.into(),
        Some(c) if c.escape_debug().len() == 1 && !misleads && code <= 0xFFFF => c.into(),
        _ if code < 0x80 => format!(r"\x{code:02X}"),
        _ => format!(r"\x{{{code:X}}}"),
    }
}
