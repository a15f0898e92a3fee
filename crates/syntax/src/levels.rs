//! Splits patterns into their two levels: the formula at the top, and the terms below it.

use std::ops::Range;
use std::sync::Arc;

use crate::classes::Classes;
use crate::extended::{self, Extension, Syntax};
use crate::limits;
use crate::marker::allows_operators;
use crate::operators::{self, Piece, Shape};
use crate::pcre2::{self, Pcre2Term};
use crate::range::Forms;
use crate::smart_case::SmartCase;
use crate::translate::{Flags, Translator, bounded};
use crate::{
    AddressList, Case, Dialect, Error, FieldTest, Formula, Options, Query, Reading, Sources, Term,
    Tree,
};

/// The top level before its terms are numbered.
enum Part {
    Term {
        tree: Tree,
        source: usize,
        span: Range<usize>,
    },
    /// A term that matches more than it stands for, and what tests its matches.
    Tested(Box<Part>, Box<Test>),
    And(Vec<Part>),
    Or(Vec<Part>),
    Not(Box<Part>),
}

enum Test {
    /// For a term that only PCRE2 can run.
    Pcre2(Pcre2Term),
    /// For a term that matches any address.
    Addresses(AddressList),
    /// For a term that matches any line.
    Field(FieldTest),
}

/// Parses all the texts of one search.
///
/// # Errors
/// A text is not a valid pattern, or is past a limit.
pub fn parse(sources: &Sources, options: &Options) -> Result<Query, Error> {
    parse_with_addresses(sources, options, Vec::new())
}

/// Each of the `lists` takes the place of a run of the alternatives.
pub(crate) fn parse_with_addresses(
    sources: &Sources,
    options: &Options,
    lists: Vec<(Range<usize>, AddressList)>,
) -> Result<Query, Error> {
    let texts = || sources.alternatives.iter().chain(&sources.and).chain(&sources.not);
    let is_listed = |source: usize| {
        lists
            .get(lists.partition_point(|(run, _)| run.end <= source))
            .is_some_and(|it| it.0.contains(&source))
    };
    let unlisted =
        texts().enumerate().filter(|(source, _)| !is_listed(*source)).map(|(_, text)| text);
    let flags = Flags::new(options, ignores_case(unlisted, options)?);
    let (mut lists, mut listed_to) = (lists.into_iter().peekable(), 0);
    let mut classes = Classes::new(options);
    let (mut groups, mut parts) = (Vec::new(), Vec::new());
    let mut readings = Vec::with_capacity(texts().count());
    for (source, written) in texts().enumerate() {
        if source < listed_to {
            readings.push(Reading { text: written.clone(), marks: Vec::new() });
            continue;
        }
        let list = lists.next_if(|(run, _)| run.start == source);
        let text = list.as_ref().map_or(written.as_str(), |(_, list)| list.any_address());
        let is_main = source < sources.alternatives.len();
        let syntax = syntax_of(text, options)?;
        let mut translator = Translator {
            text,
            source,
            options,
            flags,
            classes: &mut classes,
            groups_before: groups.len() as u32,
            pcre2_groups: syntax.as_ref().and_then(|syntax| syntax.groups.as_ref()),
            pcre2: Default::default(),
            groups: is_main.then_some(&mut groups),
            in_operand: false,
            look_around_depth: 0,
            lazy: None,
            reset_start: None,
        };
        let (part, marks) = match &syntax {
            None => {
                (Part::Term { tree: translator.fixed()?, source, span: 0..text.len() }, Vec::new())
            }
            Some(syntax) => {
                let (piece, marks) = operators::read(text, syntax, allows_operators(text, options));
                let read = if is_main && options.one_term && !is_field_test(&piece) {
                    term
                } else {
                    top_level
                };
                (read(&mut translator, &piece)?, marks)
            }
        };
        parts.push(match (list, part) {
            (Some((run, list)), Part::Term { tree, .. }) => {
                listed_to = run.end;
                let any_address = Part::Term { tree, source, span: 0..written.len() };
                Part::Tested(Box::new(any_address), Box::new(Test::Addresses(list)))
            }
            (_, part) => part,
        });
        readings.push(Reading { text: written.clone(), marks });
    }

    let excluded = parts.split_off(parts.len() - sources.not.len());
    let required = parts.split_off(parts.len() - sources.and.len());
    let mut all = vec![any_of(parts)];
    all.extend(required);
    all.extend(excluded.into_iter().map(|part| Part::Not(Box::new(part))));
    let whole = if all.len() == 1 { all.remove(0) } else { Part::And(all) };

    let (mut terms, mut tested) = (Vec::new(), Tested::default());
    let formula = number_terms(whole, true, &mut tested, &mut |tree, positive, source, span| {
        let filter = source >= sources.alternatives.len();
        terms.push(Term {
            tree: bounded(tree, options),
            positive,
            filter,
            source,
            span,
            listed: None,
        });
        terms.len() - 1
    });
    check_size(&terms, &readings, options.size_limit)?;
    let mut query = Query {
        has_look_around: terms.iter().any(|term| term.tree.has_look_around()),
        resets_start: terms.iter().any(|term| term.tree.resets_start()),
        ignores_case: flags.case_insensitive,
        pcre2_terms: tested.by_pcre2,
        address_lists: tested.by_list,
        field_tests: tested.by_field,
        formula,
        terms,
        classes: classes.into_sets(),
        groups: groups.into(),
        readings: Arc::new(readings),
        options: options.clone(),
    };
    if options.pcre2 {
        pcre2::narrow_line_starts(&mut query);
    }
    Ok(query)
}

/// The AST of `text`, or none when it is all literal, as the lines of a word list are.
fn syntax_of(text: &str, options: &Options) -> Result<Option<Syntax>, Error> {
    if options.dialect == Dialect::Fixed || !text.contains(regex_syntax::is_meta_character) {
        return Ok(None);
    }
    let usual = || {
        extended::parse(text, Forms::of(text, options)).map_err(|error| {
            let is_test = || {
                extended::parse(text, Some(Forms::All))
                    .is_ok_and(|it| it.field_tests().next().is_some())
            };
            let lacks_marker = options.field_tests && !allows_operators(text, options) && is_test();
            error.or_for("a field test", lacks_marker.then(|| "begin the pattern with (?&)".into()))
        })
    };
    if options.pcre2 { pcre2::parse(text, usual) } else { usual() }.map(Some)
}

fn ignores_case<'a>(
    texts: impl Iterator<Item = &'a String>,
    options: &Options,
) -> Result<bool, Error> {
    if options.case != Case::Smart {
        return Ok(options.case == Case::Insensitive);
    }
    let mut case = SmartCase::default();
    texts.into_iter().try_for_each(|text| see_literals(&mut case, text, options))?;
    Ok(case.ignores_case())
}

fn see_literals(case: &mut SmartCase, text: &str, options: &Options) -> Result<(), Error> {
    match syntax_of(text, options)? {
        None => text.chars().for_each(|c| case.see(c)),
        Some(syntax) if syntax.groups.is_some() => case.see_pcre2_text(text, &syntax),
        Some(syntax) => {
            case.see_piece(&operators::read(text, &syntax, allows_operators(text, options)).0);
            let values = syntax.field_tests().filter_map(|test| test.pattern(text));
            // An error in a value is reported when its test is read, which knows its place.
            values
                .filter(|_| options.field_tests)
                .for_each(|value| _ = see_literals(case, value, &Options::default()));
        }
    }
    Ok(())
}

fn is_field_test(piece: &Piece) -> bool {
    matches!(piece.shape, Shape::Extended(Extension::FieldTest(_)))
}

/// Whether `piece` has an operator or a field test of its own: one outside every sequence and repetition.
fn combines_terms(piece: &Piece) -> bool {
    match &piece.shape {
        Shape::And(_) | Shape::Not(_) | Shape::Extended(Extension::FieldTest(_)) => true,
        Shape::Or(branches) => branches.iter().any(combines_terms),
        Shape::Group(_, inner) => combines_terms(inner),
        Shape::Sequence(pieces) => {
            let mut content = pieces.iter().filter(|piece| !piece.is_flag_item());
            matches!((content.next(), content.next()), (Some(only), None) if combines_terms(only))
        }
        Shape::Leaf(_)
        | Shape::Repeat(..)
        | Shape::LookAround { .. }
        | Shape::Extended(_)
        | Shape::Foreign(..)
        | Shape::Range(..) => false,
    }
}

fn term(translator: &mut Translator, piece: &Piece) -> Result<Part, Error> {
    let (tree, foreign) = translator.term(piece)?;
    let term = Part::Term { tree, source: translator.source, span: piece.span.clone() };
    Ok(match foreign {
        Some(foreign) => Part::Tested(Box::new(term), Box::new(Test::Pcre2(foreign))),
        None => term,
    })
}

fn top_level(translator: &mut Translator, piece: &Piece) -> Result<Part, Error> {
    let each = |translator: &mut Translator, pieces: &[Piece]| -> Result<Vec<Part>, Error> {
        pieces.iter().map(|piece| top_level(translator, piece)).collect()
    };
    match &piece.shape {
        Shape::And(pieces) => translator.as_operand(|this| each(this, pieces)).map(Part::And),
        Shape::Not(inner) => {
            Ok(Part::Not(Box::new(translator.as_operand(|this| top_level(this, inner))?)))
        }
        Shape::Or(pieces) if combines_terms(piece) => each(translator, pieces).map(any_of),
        Shape::Group(group, inner) if combines_terms(piece) => translator.as_operand(|this| {
            this.in_group(group, |this| top_level(this, inner)).map(|(part, _)| part)
        }),
        Shape::Sequence(pieces) if combines_terms(piece) => {
            let content = pieces.iter().take_while(|piece| piece.is_flag_item()).count();
            Ok(each(translator, pieces)?.swap_remove(content))
        }
        Shape::Extended(Extension::FieldTest(written)) => {
            let (source, span) = (translator.source, piece.span.clone());
            let any_line = Part::Term { tree: Tree::Concat(Vec::new()), source, span };
            Ok(Part::Tested(
                Box::new(any_line),
                Box::new(Test::Field(translator.field_test(written)?)),
            ))
        }
        _ => term(translator, piece),
    }
}

/// The alternatives, with neighbouring plain terms joined into one.
fn any_of(parts: Vec<Part>) -> Part {
    let is_plain = |part: &Part| matches!(part, Part::Term { tree, .. } if !tree.has_operators());
    let mut joined = Vec::new();
    let mut parts = with_lists_of_tests(parts).into_iter().peekable();
    while let Some(part) = parts.next() {
        let opens_run = is_plain(&part) && parts.peek().is_some_and(is_plain);
        joined.push(match part {
            Part::Term { tree, source, mut span } if opens_run => {
                let mut branches = vec![tree];
                while let Some(Part::Term { tree, source: next_source, span: next }) =
                    parts.next_if(is_plain)
                {
                    branches.push(tree);
                    if next_source == source {
                        span.end = next.end;
                    }
                }
                Part::Term { tree: Tree::Or(branches), source, span }
            }
            other => other,
        });
    }
    if joined.len() == 1 { joined.remove(0) } else { Part::Or(joined) }
}

/// The alternatives, with each long run of like field tests joined into one. A line is then read once
/// for them all.
fn with_lists_of_tests(mut parts: Vec<Part>) -> Vec<Part> {
    /// Fewer keep their own colours, and their own lines in an explanation.
    const FEWEST_IN_A_LIST: usize = 16;
    fn test_of(part: &Part) -> Option<&FieldTest> {
        match part {
            Part::Tested(_, test) if let Test::Field(test) = &**test => Some(test),
            _ => None,
        }
    }
    let are_alike =
        |a: &Part, b: &Part| test_of(a).zip(test_of(b)).is_some_and(|(a, b)| a.is_like(b));
    let (mut is_kept, mut start) = (vec![true; parts.len()], 0);
    for run in parts.chunk_by_mut(are_alike) {
        let joined = (run.len() >= FEWEST_IN_A_LIST)
            .then(|| FieldTest::any_of(&Vec::from_iter(run.iter().filter_map(test_of))));
        let length = run.len();
        if let (Some(joined), Part::Tested(_, test)) = (joined.flatten(), &mut run[0]) {
            **test = Test::Field(joined);
            is_kept[start + 1..start + length].fill(false);
        }
        start += length;
    }
    let mut is_kept = is_kept.into_iter();
    parts.retain(|_| is_kept.next() == Some(true));
    parts
}

/// The terms whose trees match more than they do, with what tests each match.
#[derive(Default)]
struct Tested {
    by_pcre2: Vec<Pcre2Term>,
    by_list: Vec<(usize, Arc<AddressList>)>,
    by_field: Vec<FieldTest>,
}

/// `add` takes a term's tree, sign, source and span, and gives its number.
fn number_terms(
    part: Part,
    positive: bool,
    tested: &mut Tested,
    add: &mut impl FnMut(Tree, bool, usize, Range<usize>) -> usize,
) -> Formula {
    let mut each = |parts: Vec<Part>| {
        parts.into_iter().map(|part| number_terms(part, positive, tested, add)).collect()
    };
    match part {
        Part::And(parts) => Formula::And(each(parts)),
        Part::Or(parts) => Formula::Or(each(parts)),
        Part::Not(inner) => Formula::Not(Box::new(number_terms(*inner, !positive, tested, add))),
        Part::Term { tree, source, span } => Formula::Term(add(tree, positive, source, span)),
        Part::Tested(superset, test) => {
            let formula = number_terms(*superset, positive, tested, add);
            if let Formula::Term(term) = formula {
                match *test {
                    Test::Pcre2(test) => tested.by_pcre2.push(Pcre2Term { term, ..test }),
                    Test::Addresses(list) => tested.by_list.push((term, Arc::new(list))),
                    Test::Field(test) => tested.by_field.push(FieldTest { term, ..test }),
                }
            }
            formula
        }
    }
}

fn check_size(terms: &[Term], readings: &[Reading], limit: usize) -> Result<(), Error> {
    let mut size = 0usize;
    for term in terms {
        size = size.saturating_add(limits::size(&term.tree));
        if size > limit {
            return Err(Error::new(
                &readings[term.source].text,
                term.span.clone(),
                format!("the compiled regex exceeds the size limit of {limit} bytes"),
                "use smaller repetition counts, or raise the limit with --regex-size-limit",
            ));
        }
    }
    Ok(())
}
