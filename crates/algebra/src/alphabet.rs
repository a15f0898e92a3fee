//! The few symbols that a pattern can tell apart, and the reading of text as symbols.

use xgrep_syntax::{LINE_END_CR, Query, RAW_BYTES, Set, Tree};

use crate::minterms::{Minterms, OUTSIDE};
use crate::spelling::{Part, STRAY};
use crate::{Kind, Place, Places, Spelling, utf8};

/// Characters of one and two bytes are looked up in a table, the rest searched for.
const TABLED: u32 = 0x800;

/// A minterm: a set of units that no class or assertion splits. Below its alphabet's length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub(crate) u32);

impl Symbol {
    /// Its position in [`Alphabet::symbols`].
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The symbols of one or more queries.
#[derive(Clone, Debug)]
pub struct Alphabet {
    spelling: Spelling,
    cr_ends_lines: bool,
    pub(crate) replaces_strays: bool,
    minterms: Minterms,
    table: Vec<Symbol>,
    /// For each symbol, the kinds that it shows to its left and right.
    kinds: Vec<(Kind, Kind)>,
    /// Empty unless an assertion tells word characters above 127 from the rest.
    word: Set,
}

impl Alphabet {
    /// An alphabet for searching any bytes with these queries.
    pub fn new(queries: &[&Query]) -> Alphabet {
        let spelling = if queries.iter().any(|query| needs_bytes(query)) {
            Spelling::Bytes
        } else {
            Spelling::Characters
        };
        Alphabet::build(queries, spelling, None)
    }

    /// An alphabet of just the characters in `universe`. It cannot read other text.
    pub fn within(queries: &[&Query], universe: &Set) -> Alphabet {
        Alphabet::build(queries, Spelling::Characters, Some(universe))
    }

    fn build(queries: &[&Query], spelling: Spelling, universe: Option<&Set>) -> Alphabet {
        let assertions: Vec<Places> = queries.iter().flat_map(|query| assertions(query)).collect();
        let alike = |one, other| !assertions.iter().any(|places| places.tells_apart(one, other));
        let simplest = Kind::ALL
            .map(|kind| Kind::ALL.into_iter().find(|&other| alike(kind, other)).unwrap_or(kind));
        let word = if alike(Kind::UnicodeWord, Kind::Other) {
            Set::default()
        } else {
            queries.first().map(|query| query.word_characters()).unwrap_or_default()
        };
        let cr_ends_lines = queries.iter().any(|query| query.options().cr_ends_lines());
        let replaces_strays = queries.iter().all(|query| query.options().replaces_stray_bytes);
        // The `regex` crate takes a stray byte for a piece of a character, and PCRE2 for no word.
        let is_whole = replaces_strays || queries.iter().any(|query| query.options().pcre2);
        let stray = if is_whole { Kind::Other } else { Kind::Inside };

        let mut by_kind: Vec<((Kind, Kind), Set)> = Vec::new();
        for ((left, right), units) in
            spelling.units_by_kind(&word, cr_ends_lines, replaces_strays, stray)
        {
            let kinds = (simplest[left as usize], simplest[right as usize]);
            match by_kind.iter_mut().find(|group| group.0 == kinds) {
                Some(group) => group.1 = group.1.union(&units),
                None => by_kind.push((kinds, units)),
            }
        }
        let everything = by_kind.iter().fold(Set::default(), |all, group| all.union(&group.1));

        let classes = queries.iter().flat_map(|query| query.classes());
        let mut spelled: Vec<Set> =
            classes.flat_map(|class| spelling.spell(class, replaces_strays)).flatten().collect();
        spelled.sort_unstable();
        spelled.dedup();
        let sets: Vec<&Set> = spelled.iter().chain(by_kind.iter().map(|group| &group.1)).collect();
        let minterms = Minterms::new(universe.unwrap_or(&everything), &sets);

        let mut kinds = Vec::with_capacity(minterms.count());
        let mut table = vec![Symbol(OUTSIDE); TABLED as usize];
        for (first, last, part) in minterms.intervals() {
            if part as usize == kinds.len() {
                let group = by_kind.iter().find(|group| group.1.contains(first));
                kinds.push(group.map_or((Kind::Other, Kind::Other), |group| group.0));
            }
            table[first.min(TABLED) as usize..(last + 1).min(TABLED) as usize].fill(Symbol(part));
        }
        Alphabet { spelling, cr_ends_lines, replaces_strays, minterms, table, kinds, word }
    }

    /// What one symbol stands for.
    pub fn spelling(&self) -> Spelling {
        self.spelling
    }

    /// Whether a `\r` reads differently before `\n`.
    pub fn cr_ends_lines(&self) -> bool {
        self.cr_ends_lines
    }

    /// Whether assertions tell word characters above 127 from other characters.
    pub fn knows_unicode_words(&self) -> bool {
        !self.word.is_empty()
    }

    /// Every symbol, by its smallest member.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> + Clone + use<> {
        (0..self.minterms.count() as u32).map(Symbol)
    }

    /// The runs of units that have one symbol: first unit, last unit and symbol. Above 127, a unit
    /// of [`Spelling::Bytes`] has its byte in the low eight bits.
    pub fn intervals(&self) -> impl Iterator<Item = (u32, u32, Symbol)> + '_ {
        self.minterms.intervals().map(|(first, last, part)| (first, last, Symbol(part)))
    }

    /// The symbol that all of the characters `first..=last` have, if they have the same.
    pub fn common_symbol(&self, first: u32, last: u32) -> Option<Symbol> {
        match *self.minterms.parts_within(first, last) {
            [part] if part != OUTSIDE => Some(Symbol(part)),
            _ => None,
        }
    }

    /// The kind that `symbol` shows to the place on its left.
    pub fn kind_at_start(&self, symbol: Symbol) -> Kind {
        self.kinds[symbol.index()].0
    }

    /// The kind that `symbol` shows to the place on its right.
    pub fn kind_at_end(&self, symbol: Symbol) -> Kind {
        self.kinds[symbol.index()].1
    }

    /// The symbol that starts at `at`, and its length.
    #[inline]
    pub fn read(&self, text: &[u8], at: usize) -> (Symbol, usize) {
        match text[at] {
            byte @ 0..0x80 if byte != b'\r' => (self.table[usize::from(byte)], 1),
            _ => self.read_around(text, at),
        }
    }

    /// The symbol that ends at `at`, and its length.
    #[inline]
    pub fn read_back(&self, text: &[u8], at: usize) -> (Symbol, usize) {
        self.read(text, at - 1)
    }

    /// The kind on the left of the position `at`.
    #[inline]
    pub fn kind_before(&self, text: &[u8], at: usize) -> Kind {
        if at == 0 { Kind::Edge } else { self.kind_at_end(self.read_back(text, at).0) }
    }

    /// The kind on the right of the position `at`.
    #[inline]
    pub fn kind_after(&self, text: &[u8], at: usize) -> Kind {
        if at == text.len() { Kind::Edge } else { self.kind_at_start(self.read(text, at).0) }
    }

    /// The symbols of the members of `units`, which spell a class of one of its queries.
    pub(crate) fn symbols_of(&self, units: &Set) -> Set {
        self.minterms.parts_of(units)
    }

    /// The symbol that covers `text[at]`, and its whole length.
    fn read_around(&self, text: &[u8], at: usize) -> (Symbol, usize) {
        let byte = text[at];
        let (unit, length) = if byte == b'\r' {
            let ends_line = self.cr_ends_lines && text.get(at + 1) == Some(&b'\n');
            (if ends_line { LINE_END_CR } else { byte.into() }, 1)
        } else {
            match (self.spelling, utf8::char_around(text, at)) {
                (Spelling::Characters, Some((_, c))) => (c.into(), c.len_utf8()),
                (Spelling::Characters, None) if !self.replaces_strays => (STRAY, 1),
                (Spelling::Characters, None) => (char::REPLACEMENT_CHARACTER.into(), 1),
                (Spelling::Bytes, Some((start, c))) => (self.part_in(c, at - start).unit(byte), 1),
                (Spelling::Bytes, None) => (Part::Stray.unit(byte), 1),
            }
        };
        let tabled = self.table.get(unit as usize).copied();
        (tabled.unwrap_or_else(|| Symbol(self.minterms.part_of(unit))), length)
    }

    fn part_in(&self, c: char, offset: usize) -> Part {
        match (offset == 0, offset + 1 == c.len_utf8(), self.word.contains(c.into())) {
            (true, _, true) => Part::FirstOfWord,
            (true, _, false) => Part::FirstOfOther,
            (_, true, true) => Part::LastOfWord,
            (_, true, false) => Part::LastOfOther,
            (false, false, _) => Part::Middle,
        }
    }
}

impl Spelling {
    /// The spelling that a search with `query` needs.
    pub fn of(query: &Query) -> Spelling {
        if needs_bytes(query) { Spelling::Bytes } else { Spelling::Characters }
    }
}

/// Whether it can match part of a character: a raw byte, or the empty text there but not everywhere.
fn needs_bytes(query: &Query) -> bool {
    let empty_inside = |term: &Tree| {
        let empty = Places::maybe_of_tree(term);
        empty.contains(Place::INSIDE)
            && (Places::of_tree(term) != Places::ALL || term.has_look_around())
            && start_places(query, term).contains(Place::INSIDE)
    };
    query.classes().iter().any(|class| class.touches(RAW_BYTES, RAW_BYTES + 0xFF))
        || query.terms().iter().any(|term| empty_inside(&term.tree))
}

/// Where a match of `term` may start: not within a line's end, and for some not within a character.
pub(crate) fn start_places(query: &Query, term: &Tree) -> Places {
    // Otherwise `(?<!a)\n` would find the `\n` of `a\r\n`, as what stands before that is no `a`.
    let may_split_line_end = || {
        query.options().multiline
            && query.prefers_as_pcre2(term)
            && !query.has_class(term, |class| {
                class.contains(b'\r'.into()) && class.contains(LINE_END_CR)
            })
    };
    let whole_characters = match Places::maybe_of_tree(term) {
        Places::NONE if !may_split_line_end() => return Places::ALL,
        Places::NONE => false,
        _ => query.starts_only_at_characters(term),
    };
    Places::matching(|before, _| match before {
        Kind::LineEndCr => !query.options().cr_ends_lines(),
        Kind::Inside => !whole_characters,
        _ => true,
    })
}

/// Where else a match may start if it is not empty: one of raw bytes may do so within a character.
pub(crate) fn start_places_unless_empty(query: &Query, term: &Tree) -> Option<Places> {
    let applies = query.has_class(term, |class| class.touches(RAW_BYTES, RAW_BYTES + 0xFF))
        && !start_places(query, term).contains(Place::INSIDE);
    applies.then(|| Places::matching(|before, _| before == Kind::Inside))
}

fn assertions(query: &Query) -> Vec<Places> {
    let (mut looks, mut found) = (Vec::new(), Vec::new());
    for term in query.terms() {
        term.tree.any(&mut |tree| {
            if let Tree::Look(look) = tree
                && !looks.contains(look)
            {
                looks.push(*look);
            }
            false
        });
        let unless_empty = start_places_unless_empty(query, &term.tree);
        for starts in [start_places(query, &term.tree)].into_iter().chain(unless_empty) {
            if !found.contains(&starts) {
                found.push(starts);
            }
        }
    }
    found.extend(looks.into_iter().map(Places::of_look));
    // A look-ahead is settled at the end of the text, so that must differ from every character.
    found.extend(query.has_look_around().then_some(Places::AT_END));
    found
}
