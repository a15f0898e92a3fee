//! Classes in the terms of one dialect: its own names, and its own way to take one class from another.

use xgrep_syntax::Set;

use super::{CATEGORIES, Dialect, dot, either, items, look_up, none_of, one_of, opposite};

/// ERE has no escapes, so a class beyond ASCII is a list of its members, up to this many.
const LONGEST_LIST: usize = 256;

/// No argument of a command can hold a NUL, so one stands for any class that ERE cannot spell.
pub(crate) const UNSPELLABLE: char = '\0';

/// A name is of use although this many of its ranges have to be put back.
const FEW_EXCEPTIONS: usize = 8;

/// A class that a dialect has a name for.
#[derive(Clone)]
pub(super) struct Name {
    /// As it stands between brackets.
    text: String,
    /// What stands for all other characters there, if anything does.
    opposite: Option<String>,
    set: Set,
}

/// The names of `dialect`, the wider first. `written` are the `\p` classes that the patterns name.
pub(super) fn names(dialect: Dialect, written: &[String], ascii: bool) -> Vec<Name> {
    let set = |class: &str| look_up(class).unwrap_or_default();
    let posix = |text: &str, class, opposite: Option<&str>| Name {
        text: text.into(),
        opposite: opposite.map(String::from),
        set: set(class),
    };
    match dialect {
        Dialect::Ere if ascii => vec![posix("[:space:]", "[[:space:]]", None)],
        Dialect::Ere => vec![
            posix("[:alnum:]", r"[\w--_]", Some("[:punct:][:space:][:cntrl:]")),
            posix("[:alpha:]", r"[\w--\d_]", Some("[:punct:][:space:][:cntrl:][:digit:]")),
            posix("[:alpha:]", r"\p{L}", Some("[:punct:][:space:][:cntrl:][:digit:]")),
            posix("[:upper:]", r"\p{Lu}", None),
            posix("[:lower:]", r"\p{Ll}", None),
            posix("[:digit:]", r"\d", None),
            posix("[:space:]", r"\s", None),
        ],
        _ if ascii => Vec::new(),
        _ => {
            let is_category =
                |name: &str| CATEGORIES.split(' ').any(|it| name[3..name.len() - 1] == *it);
            let known = written.iter().filter(|name| dialect == Dialect::Rust || is_category(name));
            let texts = [r"\w"].into_iter().chain(known.map(String::as_str)).chain([r"\d", r"\s"]);
            let name = |text: &str| {
                Some(Name {
                    text: text.into(),
                    opposite: Some(opposite(text)),
                    set: look_up(text)?,
                })
            };
            texts.filter_map(name).collect()
        }
    }
}

/// Some named classes, and single characters.
#[derive(Default)]
struct Union<'a> {
    names: Vec<&'a str>,
    characters: Set,
}

impl Union<'_> {
    fn is_empty(&self) -> bool {
        self.names.is_empty() && self.characters.is_empty()
    }
}

/// Spellings of `set` as a wide class, less what it has too much, and with what it lacks.
pub(super) fn spellings(dialect: Dialect, names: &[Name], set: &Set) -> Vec<String> {
    let mut spellings = Vec::new();
    for usable in [&[], names] {
        spellings.push(any_of(dialect, &covering(set, set, usable)));
        let wide = usable.iter().filter(|name| name.opposite.is_some()).map(Some);
        for base in wide.chain([None]) {
            let mut kept = base.map_or_else(dot, |name| name.set.clone());
            let removed = remove_excess(&mut kept, set, usable);
            let mut branches = vec![difference(dialect, base, removed)];
            let lacking = covering(&set.without(&kept), set, usable);
            branches.extend((!lacking.is_empty()).then(|| any_of(dialect, &lacking)));
            spellings.push(either(branches));
        }
    }
    spellings
}

/// A union that has all of `wanted` and stays within `allowed`.
fn covering<'a>(wanted: &Set, allowed: &Set, names: &'a [Name]) -> Union<'a> {
    let mut union = Union { names: Vec::new(), characters: wanted.clone() };
    for name in names {
        let helps = name.set.intersection(&union.characters).ranges().len() > 2;
        if helps && name.set.without(allowed).is_empty() {
            union.names.push(&name.text);
            union.characters = union.characters.without(&name.set);
        }
    }
    union
}

/// Narrows `kept` to a part of `allowed`, and gives what it took away.
fn remove_excess<'a>(kept: &mut Set, allowed: &Set, names: &'a [Name]) -> Union<'a> {
    let mut removed = Union::default();
    for name in names {
        let overlap = name.set.intersection(kept);
        let (excess, exceptions) = (overlap.without(allowed), overlap.intersection(allowed));
        if excess.ranges().len() > 2 && exceptions.ranges().len() <= FEW_EXCEPTIONS {
            removed.names.push(&name.text);
            *kept = kept.without(&name.set);
        }
    }
    removed.characters = kept.without(allowed);
    *kept = kept.intersection(allowed);
    removed
}

fn any_of(dialect: Dialect, union: &Union) -> String {
    match (dialect, &union.names[..], union.characters.ranges()) {
        (Dialect::Ere, [], &[(first, last)]) if first == last => {
            let c = char::from_u32(first).unwrap_or(UNSPELLABLE);
            if r"\.+*?()|[{^$".contains(c) { format!(r"\{c}") } else { c.into() }
        }
        (Dialect::Ere, ..) => bracket_expression(false, union),
        _ => one_of(&union.names, &union.characters),
    }
}

/// `base`, or any character, without `removed`.
fn difference<'a>(dialect: Dialect, base: Option<&'a Name>, mut removed: Union<'a>) -> String {
    match base {
        Some(base) if removed.is_empty() => {
            return any_of(dialect, &Union { names: vec![&base.text], ..removed });
        }
        Some(base) if dialect == Dialect::Rust => {
            return format!("[{}--{}]", base.text, items(&removed.names, &removed.characters));
        }
        Some(base) => removed.names.insert(0, base.opposite.as_deref().unwrap_or_default()),
        None => {}
    }
    match dialect {
        Dialect::Ere => bracket_expression(true, &removed),
        _ => none_of(&removed.names, &removed.characters),
    }
}

/// POSIX's brackets, where only its place makes a `]`, `^` or `-` a member. A range depends on the
/// locale, so only those of digits and of letters are written.
fn bracket_expression(negated: bool, union: &Union) -> String {
    if union.characters.members().nth(LONGEST_LIST).is_some() {
        return UNSPELLABLE.into();
    }
    let members: Vec<char> = union.characters.members().filter_map(char::from_u32).collect();
    let placed = |c: char| if members.contains(&c) { c.to_string() } else { String::new() };
    let mut list = placed(']') + &union.names.concat();
    let in_one_range = |a: &char, b: &char| {
        a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric() && *a as u32 + 1 == *b as u32
    };
    for run in members.chunk_by(in_one_range) {
        match *run {
            [']' | '^' | '-'] => {}
            [first, _, .., last] => list.extend([first, '-', last]),
            _ => list.extend(run),
        }
    }
    list += &if list.is_empty() { placed('-') + &placed('^') } else { placed('^') + &placed('-') };
    format!("[{}{list}]", if negated { "^" } else { "" })
}
