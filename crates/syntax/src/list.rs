//! A long list of plain literals as one term without a tree. A tree takes 32 bytes for each
//! character, which for a million ids is over a gigabyte.

use std::borrow::Cow;
use std::sync::Arc;

use crate::levels::parse_with_addresses;
use crate::limits::check_conjunctions;
use crate::translate::bounded;
use crate::{
    AddressList, Case, Dialect, Error, Formula, Options, Query, Reading, Repeat, Set, Sources,
    Term, Tree, parse,
};

/// Trees of fewer literals take no time to speak of.
const FEWEST_LITERALS: usize = 1000;

/// Each place in a text may be compared this far, so a longer literal is left to an automaton.
const LONGEST_LITERAL: usize = 1024;

/// The alternatives of a term that has no tree for them. See [`parse_for_search`].
#[derive(Clone, Copy, Debug)]
pub struct LiteralList<'a> {
    readings: &'a [Reading],
    dialect: Dialect,
}

impl<'a> LiteralList<'a> {
    /// The literals in their order, without escapes. None is empty, or has a NUL, a line end or U+FFFD.
    pub fn literals(&self) -> impl Iterator<Item = Cow<'a, str>> + use<'a> {
        let dialect = self.dialect;
        self.readings.iter().map(move |reading| unescaped(&reading.text, dialect))
    }
}

/// Like [`parse`], but a thousand or more alternatives that are all plain literals get no trees, and
/// do not count towards the size limit. They are term 0, which [`Query::list`] gives. Its tree has
/// the boundary of the options, and between that it matches any text, so only the engine's search
/// can use the query. The same goes for sixteen or more neighbouring alternatives that are each a range
/// of addresses: they are one term, whose tree matches any address.
///
/// # Errors
/// Those of [`parse`], and more terms joined by one `&` than a search can take.
pub fn parse_for_search(sources: &Sources, options: &Options) -> Result<Query, Error> {
    let query = parse_with_list(sources, options)?;
    check_conjunctions(&query, &query.formula)?;
    Ok(query)
}

fn parse_with_list(sources: &Sources, options: &Options) -> Result<Query, Error> {
    let all = &sources.alternatives;
    if all.len() < FEWEST_LITERALS || !all.iter().all(|text| is_literal(text, options.dialect)) {
        return parse_with_addresses(sources, options, AddressList::runs(all, options));
    }
    // One literal stands in for the list, chosen so that smart case decides as for all of them.
    let has_capital = |text: &&String| text.contains(char::is_uppercase);
    let capital = if options.case == Case::Smart { all.iter().find(has_capital) } else { None };
    let stand_in = Sources {
        alternatives: vec![if capital.is_some() { "A" } else { "a" }.to_owned()],
        and: sources.and.clone(),
        not: sources.not.clone(),
    };
    let mut query = parse(&stand_in, options)?;

    let unlisted = Set::new(['\0', '\n', '\r'].map(|c| (c.into(), c.into())));
    let any = query.class(Set::characters().without(&unlisted));
    let rounds = Repeat { min: 1, max: None, greedy: true };
    let list = &mut query.terms[0];
    list.tree = bounded(Tree::Repeat(Box::new(any), rounds), options);
    list.span = 0..all[0].len();
    list.listed = Some(all.len());
    query.terms[1..].iter_mut().for_each(|term| term.source += all.len() - 1);
    let readings = all.iter().map(|text| Reading { text: text.clone(), marks: Vec::new() });
    query.readings = Arc::new(readings.chain(query.readings[1..].iter().cloned()).collect());
    Ok(query)
}

impl Query {
    /// The literals of `term`, if it stands for a list of them. See [`parse_for_search`].
    pub fn list(&self, term: usize) -> Option<LiteralList<'_>> {
        let count = self.terms.get(term)?.listed?;
        let readings = &self.readings[..count];
        Some(LiteralList { readings, dialect: self.options.dialect })
    }

    /// A query with the same classes and options, and other terms. Each is a tree, with the number of
    /// the term here that it takes the place of.
    pub fn with_trees(
        &self,
        formula: Formula,
        trees: impl IntoIterator<Item = (usize, Tree)>,
    ) -> Query {
        let term = |(origin, tree): (usize, Tree)| {
            let origin = &self.terms[origin];
            Term { tree, span: origin.span.clone(), ..*origin }
        };
        self.with_terms(formula, trees.into_iter().map(term).collect(), self.classes.clone())
    }
}

/// Whether `text` matches just its own characters, once their escapes are removed.
fn is_literal(text: &str, dialect: Dialect) -> bool {
    // No early exit, so that the loop is vectorised. 0xEF begins U+FFFD.
    let has = |test: fn(u8) -> bool| text.bytes().fold(false, |found, byte| found | test(byte));
    let is_unlisted = has(|byte| (byte < b' ') | (byte == 0xEF))
        && text.contains(['\0', '\n', '\r', char::REPLACEMENT_CHARACTER]);
    if is_unlisted || !(1..=LONGEST_LITERAL).contains(&text.len()) {
        return false;
    }
    if dialect == Dialect::Fixed {
        return true;
    }
    let mut characters = text.chars();
    while let Some(c) = characters.next() {
        let is_plain = match c {
            '\\' => characters.next().is_some_and(regex_syntax::is_meta_character),
            // These two are special only in a class and under `(?x)`.
            '-' | '#' => true,
            _ => !regex_syntax::is_meta_character(c),
        };
        if !is_plain {
            return false;
        }
    }
    true
}

fn unescaped(text: &str, dialect: Dialect) -> Cow<'_, str> {
    if dialect == Dialect::Fixed || !text.contains('\\') {
        return text.into();
    }
    let mut characters = text.chars();
    let next =
        || characters.next().and_then(|c| if c == '\\' { characters.next() } else { Some(c) });
    std::iter::from_fn(next).collect()
}
