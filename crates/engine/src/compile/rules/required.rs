//! Extracts required literals: a small set of strings, one of which every match of a rule contains.
//! Optional parts and alternations are multiplied out while the set stays small.

use xgrep_syntax::{ClassId, LINE_END_CR, Query, Set, Tree};

use super::{parts_of, plain_character};
use crate::literals::Fold;
use crate::prefilter::Lead;
use crate::vector::ByteSet;

/// The most strings that a part of a rule is multiplied out to, and the most members of a class.
const MOST_SPELLINGS: usize = 24;
const MOST_MEMBERS: usize = 8;

/// A literal is not extended past this length, since more bytes would hardly filter better.
const LONGEST_FACTOR: usize = 48;

/// Each hit may be compared this far, so a longer literal is left to a DFA, which is linear.
const LONGEST_PLAIN: usize = 1024;

/// The characters after a literal that are tested before its rule is run.
const LONGEST_FOLLOW: usize = 12;

/// A rule whose literals are estimated to hit more often than this per byte is left unfiltered.
const MOST_HITS: f32 = 0.02;

pub(super) struct Required {
    pub(super) text: Vec<u8>,
    pub(super) lead: Lead,
    pub(super) follow: Vec<ByteSet>,
}

/// What is known of a class.
struct Letter {
    /// Its members after case folding, if they are few.
    spellings: Option<Vec<char>>,
    /// Whether it has every character that folds to one of those.
    is_exact: bool,
    bytes: ByteSet,
}

pub(super) struct Extractor {
    /// Present if some class is the cases of one character, as under `(?i)`.
    fold: Option<Fold>,
    letters: Vec<Letter>,
}

fn few_members(class: &Set) -> Option<Vec<char>> {
    let members: Vec<u32> = class.members().take(MOST_MEMBERS + 1).collect();
    (members.len() <= MOST_MEMBERS).then(|| members.into_iter().map(plain_character).collect())?
}

/// Estimates the hits per byte from fixed byte frequencies, since no input has been seen yet. Each
/// string adds a small penalty, larger if it is short, so that ties go to fewer and longer strings.
fn hits<'t>(texts: impl Iterator<Item = &'t Vec<u8>>) -> f32 {
    let chance = |byte: &u8| match byte {
        b' ' => 0.2,
        b'a'..=b'z' | b'_' | 0x80..0xC0 => 0.07,
        0xC0.. => 0.5,
        _ => 0.03,
    };
    let of_text = |text: &Vec<u8>| text.iter().map(chance).product::<f32>();
    texts.map(|text| of_text(text) + 1e-5 / (1 + text.len()) as f32).sum()
}

fn hits_of(required: &[Required]) -> f32 {
    hits(required.iter().map(|literal| &literal.text))
}

/// Each of `heads` followed by each of `tails`, if those are few and short.
fn product(heads: &[Vec<u8>], tails: &[Vec<u8>]) -> Option<Vec<Vec<u8>>> {
    let is_short = heads.iter().chain(tails).all(|text| text.len() < LONGEST_FACTOR);
    let all =
        heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat()));
    (is_short && heads.len() * tails.len() <= MOST_SPELLINGS).then(|| all.collect())
}

impl Extractor {
    pub(super) fn new(query: &Query) -> Extractor {
        let classes = query.classes();
        let members: Vec<Option<Vec<char>>> = classes.iter().map(few_members).collect();
        let has_cases = members.iter().flatten().any(|members| Fold::are_cases(members));
        let mut fold = has_cases.then(|| Fold::new(true));
        let letter = |(class, members): (&Set, Option<Vec<char>>)| {
            let count = members.as_ref().map_or(0, Vec::len);
            let folded = members.map(|members| {
                let fold_one = |c| fold.as_mut().map_or((c, 1), |fold| fold.learn(c));
                let mut folded: Vec<(char, usize)> = members.into_iter().map(fold_one).collect();
                folded.sort_unstable();
                folded.dedup();
                folded
            });
            let has_byte = |byte: &u8| match byte {
                b'\r' => class.contains(b'\r'.into()) || class.contains(LINE_END_CR),
                0x80.. => class.touches(0x80, LINE_END_CR - 1),
                _ => class.contains((*byte).into()),
            };
            Letter {
                is_exact: folded.iter().flatten().map(|it| it.1).sum::<usize>() == count,
                spellings: folded.map(|folded| folded.into_iter().map(|it| it.0).collect()),
                bytes: (0..=255).filter(has_byte).collect(),
            }
        };
        let letters = classes.iter().zip(members).map(letter).collect();
        Extractor { fold, letters }
    }

    pub(super) fn into_fold(self) -> Option<Fold> {
        self.fold
    }

    /// The literal that `parts` spell, if they spell just one. Their classes come with it if the
    /// folded literal matches more than they do.
    pub(super) fn plain(&self, parts: &[&Tree]) -> Option<(Vec<u8>, Box<[ClassId]>)> {
        let class = |part: &&Tree| if let Tree::Class(class) = part { Some(*class) } else { None };
        let (mut text, mut is_exact) = (String::new(), true);
        for part in parts {
            let letter = &self.letters[class(part)?.index()];
            let [only] = letter.spellings.as_deref()? else { return None };
            text.push(*only);
            is_exact &= letter.is_exact;
        }
        let letters = parts.iter().filter(|_| !is_exact).filter_map(class).collect();
        (1..=LONGEST_PLAIN).contains(&text.len()).then(|| (text.into_bytes(), letters))
    }

    /// None if the literals of the sequence `parts` would hit too often.
    pub(super) fn required(&self, parts: &[&Tree]) -> Option<Vec<Required>> {
        // A long list is worth having whatever its hits, as its DFA would be too large.
        let pays = |all: &Vec<Required>| all.len() > MOST_SPELLINGS || hits_of(all) < MOST_HITS;
        self.best(parts, Lead::default()).filter(pays)
    }

    /// The set with the fewest hits, for `parts` that follow `lead`.
    fn best(&self, parts: &[&Tree], mut lead: Lead) -> Option<Vec<Required>> {
        let spelled: Vec<_> = parts.iter().map(|part| self.spellings(part)).collect();
        let mut best: Option<(f32, Vec<Required>)> = None;
        for (start, part) in parts.iter().enumerate() {
            let mut found = Vec::new();
            // If the previous part has one spelling, a literal from here is only a suffix of one
            // that has been tried.
            if start == 0 || spelled[start - 1].as_ref().is_none_or(|texts| texts.len() > 1) {
                found.extend(self.beginning(&parts[start..], &spelled[start..], lead));
            }
            match part {
                _ if spelled[start].is_some() => {}
                Tree::Or(branches) => {
                    let each = branches.iter().map(|branch| self.best(&parts_of(branch), lead));
                    let each: Option<Vec<_>> = each.collect();
                    found.extend(each.map(|each| each.into_iter().flatten().collect()));
                }
                Tree::Repeat(_, repeat) if repeat.min == 0 => {}
                Tree::Repeat(..) | Tree::And(_) => {
                    found.extend(part.children().filter_map(|it| self.best(&parts_of(it), lead)));
                }
                _ => {}
            }
            for required in found {
                let hits = hits_of(&required);
                if best.as_ref().is_none_or(|best| hits < best.0) {
                    best = Some((hits, required));
                }
            }
            lead = lead.then(self.lead(part));
        }
        best.map(|best| best.1)
    }

    /// The best set of strings that the matches of `parts` begin with.
    fn beginning(
        &self,
        parts: &[&Tree],
        spelled: &[Option<Vec<Vec<u8>>>],
        lead: Lead,
    ) -> Option<Vec<Required>> {
        let (mut texts, mut best) = (vec![Vec::new()], (f32::MAX, 0, Vec::new()));
        for (count, tails) in (1..).zip(spelled) {
            let Some(longer) = tails.as_ref().and_then(|tails| product(&texts, tails)) else {
                break;
            };
            texts = longer;
            let hits = hits(texts.iter());
            if hits <= best.0 && !texts.iter().any(Vec::is_empty) {
                best = (hits, count, texts.clone());
            }
        }
        let (_, count, texts) = best;
        let follow = self.follow(&parts[count..]);
        let required =
            texts.into_iter().map(|text| Required { text, lead, follow: follow.clone() });
        (count > 0).then(|| required.collect())
    }

    /// Every text that `tree` can match, as folded, and perhaps more. None unless they are few.
    fn spellings(&self, tree: &Tree) -> Option<Vec<Vec<u8>>> {
        let empty = || vec![Vec::new()];
        let all = match tree {
            Tree::Look(_) => empty(),
            _ if tree.look_around().is_some() => empty(),
            Tree::Class(class) => {
                let members = self.letters[class.index()].spellings.as_ref()?;
                members.iter().map(|c| c.to_string().into_bytes()).collect()
            }
            Tree::Group(inner, _) => self.spellings(inner)?,
            Tree::Concat(parts) => {
                parts.iter().try_fold(empty(), |all, part| product(&all, &self.spellings(part)?))?
            }
            Tree::Or(branches) if branches.len() <= MOST_SPELLINGS => {
                branches.iter().map(|it| self.spellings(it)).collect::<Option<Vec<_>>>()?.concat()
            }
            Tree::Repeat(inner, repeat) => {
                let most = repeat.max.filter(|&most| most as usize <= LONGEST_FACTOR)?;
                let (round, mut rounds, mut all) = (self.spellings(inner)?, empty(), Vec::new());
                for count in 0..=most {
                    if count > 0 {
                        rounds = product(&rounds, &round)?;
                    }
                    if count >= repeat.min {
                        all.extend(rounds.iter().cloned());
                    }
                }
                all
            }
            Tree::Or(_) | Tree::And(_) | Tree::Not { .. } => return None,
        };
        (all.len() <= MOST_SPELLINGS).then_some(all)
    }

    /// The bytes that each of the first characters of a match of `parts` can start with.
    fn follow(&self, parts: &[&Tree]) -> Vec<ByteSet> {
        let mut sets = Vec::new();
        for part in parts.iter().take(LONGEST_FOLLOW) {
            let (inner, least, most) = match part {
                Tree::Look(_) => continue,
                Tree::Repeat(inner, repeat) => (&**inner, repeat.min, repeat.max),
                _ => (*part, 1, Some(1)),
            };
            let Tree::Class(class) = inner else { break };
            let rounds = LONGEST_FOLLOW.min(least as usize);
            sets.extend(std::iter::repeat_n(self.letters[class.index()].bytes, rounds));
            if most != Some(least) {
                break;
            }
        }
        sets.truncate(LONGEST_FOLLOW);
        sets
    }

    /// The bytes that a match of `tree` can contain, and a bound on its length.
    pub(super) fn lead(&self, tree: &Tree) -> Lead {
        let each = tree.children().map(|child| self.lead(child));
        match tree {
            Tree::Class(class) => Lead { bytes: self.letters[class.index()].bytes, characters: 1 },
            Tree::Not { dot, .. } => self.lead(dot).repeated(None),
            Tree::Repeat(inner, repeat) => self.lead(inner).repeated(repeat.max),
            Tree::Or(_) | Tree::And(_) => each.fold(Lead::default(), Lead::or),
            Tree::Look(_) | Tree::Concat(_) | Tree::Group(..) => {
                each.fold(Lead::default(), Lead::then)
            }
        }
    }
}
