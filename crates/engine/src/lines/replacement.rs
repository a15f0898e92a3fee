//! A replacement: its template, bound to the groups of a program.

use std::ops::Range;
use std::sync::Arc;

use xgrep_syntax::template::{self, Braces, Piece, Reference};
use xgrep_syntax::{Error, Query};

use super::{Match, Program};
use crate::find::Groups;

enum Part {
    Text(Vec<u8>),
    Whole,
    /// The first of these wanted groups that took part: alternatives may share a name.
    Group(Vec<usize>),
}

#[derive(Default)]
pub(crate) struct Template {
    parts: Vec<Part>,
    /// The numbers of the wanted groups.
    pub(crate) groups: Vec<u32>,
}

/// What to put in place of each match. A group that does not exist, or took no part, is empty.
#[derive(Clone)]
pub struct Replacement {
    pub(crate) template: Arc<Template>,
}

impl Replacement {
    /// Reads `template` for the groups of `program`.
    ///
    /// # Errors
    /// It refers to a group inside a look-around, or inside an operand of `&` or `~`.
    pub fn new(template: &[u8], program: &Program) -> Result<Replacement, Error> {
        let mut read = Template::default();
        for piece in template::pieces(template, Braces::Word) {
            match piece {
                Piece::Text(span) => read.parts.push(Part::Text(template[span].to_vec())),
                Piece::Reference(reference) => read.add_reference(&reference, program.query())?,
            }
        }
        Ok(Replacement { template: Arc::new(read) })
    }
}

/// The capture-group automata for one template, built for each term when it first matches.
#[derive(Default)]
pub(crate) struct TemplateGroups {
    template: Arc<Template>,
    /// By the number that the term's matches carry.
    terms: Vec<(usize, Groups)>,
}

impl TemplateGroups {
    /// None if `template` wants no group.
    pub(crate) fn of(
        &mut self,
        program: &Program,
        template: &Arc<Template>,
        number: usize,
    ) -> Option<&mut Groups> {
        if template.groups.is_empty() {
            return None;
        }
        if !Arc::ptr_eq(&self.template, template) {
            *self = TemplateGroups { template: template.clone(), terms: Vec::new() };
        }
        let known = self.terms.iter().position(|known| known.0 == number);
        if known.is_none() {
            let terms = program.query().terms().iter().enumerate();
            let (term, _) = terms.filter(|(_, term)| term.positive).nth(number)?;
            self.terms.push((number, Groups::new(&program.compiled, term, &template.groups)));
        }
        let index = known.unwrap_or(self.terms.len() - 1);
        Some(&mut self.terms[index].1)
    }
}

impl Template {
    /// Appends what it makes of `found`. `group` gives the text of a wanted group by its index.
    pub(crate) fn expand(
        &self,
        text: &[u8],
        found: Match,
        group: impl Fn(usize) -> Option<Range<usize>>,
        out: &mut Vec<u8>,
    ) {
        for part in &self.parts {
            out.extend_from_slice(match part {
                Part::Text(bytes) => bytes,
                Part::Whole => &text[found.start..found.end],
                Part::Group(choices) => {
                    &text[choices.iter().find_map(|&index| group(index)).unwrap_or_default()]
                }
            });
        }
    }

    fn add_reference(&mut self, reference: &Reference, query: &Query) -> Result<(), Error> {
        let number = reference.number();
        if number == Some(0) {
            self.parts.push(Part::Whole);
            return Ok(());
        }
        let mut choices = Vec::new();
        for (own, group) in (1..).zip(query.groups()) {
            if number == Some(own as usize) || group.name.as_deref() == Some(reference.name) {
                query.check_replaceable(own as usize)?;
                if !self.groups.contains(&own) {
                    self.groups.push(own);
                }
                choices.extend(self.groups.iter().position(|&wanted| wanted == own));
            }
        }
        self.parts.push(Part::Group(choices));
        Ok(())
    }
}
