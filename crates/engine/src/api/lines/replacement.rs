//! A replacement: its template, bound to the groups of a program.

use std::sync::Arc;

use xgrep_syntax::template::{self, Braces, Piece, Reference};
use xgrep_syntax::{Error, Query};

use super::{Match, Program};
use crate::dfa::Groups;

enum Part {
    Text(Vec<u8>),
    Whole,
    /// The first of these wanted groups that took part: alternatives may share a name.
    Group(Vec<usize>),
}

/// What to put in place of each match. A group that does not exist, or took no part, is empty.
#[derive(Clone)]
pub struct Replacement {
    parts: Arc<[Part]>,
    /// The numbers of the wanted groups.
    pub(super) groups: Arc<[u32]>,
}

impl Replacement {
    /// Reads `template` for the groups of `program`.
    ///
    /// # Errors
    /// It refers to a group inside a look-around, or inside an operand of `&` or `~`.
    pub fn new(template: &[u8], program: &Program) -> Result<Replacement, Error> {
        let mut groups = Vec::new();
        let part = |piece| match piece {
            Piece::Text(span) => Ok(Part::Text(template[span].to_vec())),
            Piece::Reference(reference) => referred_to(&reference, program.query(), &mut groups),
        };
        let parts = template::pieces(template, Braces::Word).map(part).collect::<Result<_, _>>()?;
        Ok(Replacement { parts, groups: groups.into() })
    }

    /// Appends what it makes of `found`, whose wanted groups have these `slots`.
    pub(super) fn expand(&self, text: &[u8], found: Match, slots: &[usize], out: &mut Vec<u8>) {
        for part in &*self.parts {
            out.extend_from_slice(match part {
                Part::Text(bytes) => bytes,
                Part::Whole => &text[found.start..found.end],
                Part::Group(choices) => {
                    &text[choices
                        .iter()
                        .find_map(|&index| Groups::span(slots, index))
                        .unwrap_or_default()]
                }
            });
        }
    }
}

/// The part for `reference`. Its groups are added to `wanted`.
fn referred_to(reference: &Reference, query: &Query, wanted: &mut Vec<u32>) -> Result<Part, Error> {
    let (number, mut choices) = (reference.number(), Vec::new());
    for (own, group) in (1..).zip(query.groups()) {
        if number == Some(own as usize) || group.name.as_deref() == Some(reference.name) {
            query.check_replaceable(own as usize)?;
            wanted.extend((!wanted.contains(&own)).then_some(own));
            choices.extend(wanted.iter().position(|&known| known == own));
        }
    }
    Ok(if number == Some(0) { Part::Whole } else { Part::Group(choices) })
}
