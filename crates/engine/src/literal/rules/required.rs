//! Chooses the literals of a rule from its facts: a small set of strings, one of which every match
//! contains. Small classes are multiplied out while the set stays small.

use super::Letters;
use crate::analysis::{Analysed, Chain, Element, Facts, Lead, Required, multiply};
use crate::literal::many::Fold;
use crate::tuning::costs;
use crate::vector::ByteSet;

/// A string that a match may hold, and what is known of the text round it.
pub(super) struct Factor {
    pub(super) text: Vec<u8>,
    pub(super) lead: Lead,
    /// The bytes that each of the next few characters can have.
    pub(super) follow: Vec<ByteSet>,
}

pub(super) struct Speller {
    /// Present if some class is the cases of one character, as under `(?i)`.
    pub(super) fold: Option<Fold>,
}

/// Estimates the hits per byte of `count` strings of this `length`, which together occur by `chance`.
/// Each adds a small penalty, larger if it is short, so that ties go to fewer and longer strings.
fn hits(chance: f32, count: usize, length: usize) -> f32 {
    chance + 1e-5 * count as f32 / (1 + length) as f32
}

/// By fixed byte frequencies, since no input has been seen yet.
fn chance_of(text: &[u8]) -> f32 {
    text.iter().copied().map(costs::usual_frequency).product()
}

fn hits_of(factors: &[Factor]) -> f32 {
    factors.iter().map(|factor| hits(chance_of(&factor.text), 1, factor.text.len())).sum()
}

impl Speller {
    pub(super) fn new(analysed: &Analysed) -> Speller {
        let mut members = analysed.query.classes().iter().map(|class| {
            let first = class.members().take(costs::MOST_MEMBERS + 1);
            first.map(char::from_u32).collect::<Option<Vec<char>>>()
        });
        let has_cases = members.any(|members| members.is_some_and(|it| Fold::are_cases(&it)));
        Speller { fold: has_cases.then(|| Fold::new(true)) }
    }

    /// The members of `element` after case folding, if they are few, and whether it has every
    /// character that folds to one of those.
    fn folded(&mut self, element: &Element) -> Option<(Vec<char>, bool)> {
        let members = element.letter.members.as_ref()?;
        let is_usable = element.gap.is_none() && !element.letter.may_end_line();
        (is_usable && members.len() <= costs::MOST_MEMBERS).then_some(())?;
        let fold_one = |&c| self.fold.as_mut().map_or((c, 1), |fold| fold.learn(c));
        let mut folded: Vec<(char, usize)> = members.iter().map(fold_one).collect();
        folded.sort_unstable();
        folded.dedup();
        let is_exact = folded.iter().map(|it| it.1).sum::<usize>() == members.len();
        Some((folded.into_iter().map(|it| it.0).collect(), is_exact))
    }

    /// The literal that a rule is, if it is just one. Its letters come with it if the folded literal
    /// matches more than they do.
    pub(super) fn plain(&mut self, facts: &Facts) -> Option<(Vec<u8>, Letters)> {
        let [word] = facts.words.as_deref()? else { return None };
        let (mut text, mut are_exact) = (String::new(), true);
        for element in word {
            let (folded, is_exact) = self.folded(element)?;
            let [only] = folded[..] else { return None };
            text.push(only);
            are_exact &= is_exact;
        }
        let letters = word.iter().filter(|_| !are_exact).map(|it| it.letter.clone()).collect();
        (1..=costs::LONGEST_PLAIN).contains(&text.len()).then(|| (text.into_bytes(), letters))
    }

    /// None if the factors of a rule would hit too often.
    pub(super) fn factors(&mut self, facts: &Facts) -> Option<Vec<Factor>> {
        // A long list is worth having whatever its hits, as its DFA would be too large.
        let is_list = |all: &[Factor]| all.len() > costs::MOST_SPELLINGS;
        self.rarest(&facts.required)
            .filter(|all| is_list(all) || hits_of(all) < costs::MOST_RULE_HITS)
    }

    fn rarest(&mut self, required: &Required) -> Option<Vec<Factor>> {
        match required {
            Required::Nearby(_) => None,
            Required::Any(branches) => {
                let each: Option<Vec<_>> = branches.iter().map(|it| self.rarest(it)).collect();
                each.map(|each| each.into_iter().flatten().collect())
            }
            Required::All(parts) => {
                let (mut least, mut best) = (f32::MAX, None);
                for factors in parts.iter().filter_map(|part| self.rarest(part)) {
                    let hits = hits_of(&factors);
                    if hits < least {
                        (least, best) = (hits, Some(factors));
                    }
                    if least < costs::FEW_RULE_HITS {
                        break;
                    }
                }
                best
            }
            Required::Chain(chain) => self.rarest_in(chain),
        }
    }

    /// The strings of the stretch of `chain` that hits least often.
    fn rarest_in(&mut self, Chain { lead, elements }: &Chain) -> Option<Vec<Factor>> {
        let folded = |element| self.folded(element).map_or(Vec::new(), |folded| folded.0);
        let members: Vec<Vec<char>> = elements.iter().map(folded).collect();
        // After an element with one spelling, a factor is only a suffix of one that has been tried.
        let starts = (0..members.len()).filter(|&at| at == 0 || members[at - 1].len() != 1);
        let stretches =
            starts.filter_map(|start| Some((start, best_beginning(&members[start..])?)));
        let (start, (_, count)) = stretches.min_by(|(_, a), (_, b)| a.0.total_cmp(&b.0))?;
        let mut texts = vec![Vec::new()];
        for members in &members[start..start + count] {
            let tails: Vec<_> = members.iter().map(|c| c.to_string().into_bytes()).collect();
            multiply(&mut texts, &tails, usize::MAX)?;
        }
        let lead = elements[..start].iter().map(Element::lead).fold(*lead, Lead::then);
        let next = elements[start + count..].iter().take_while(|it| it.gap.is_none());
        let follow: Vec<_> = next.take(costs::LONGEST_FOLLOW).map(|it| it.letter.bytes).collect();
        Some(texts.into_iter().map(|text| Factor { text, lead, follow: follow.clone() }).collect())
    }
}

/// The fewest hits that the strings of the first few of `classes` have, and how many those are.
fn best_beginning(classes: &[Vec<char>]) -> Option<(f32, usize)> {
    let (mut chance, mut strings, mut length, mut best) = (1.0, 1, 0, None);
    for (count, members) in (1..=costs::LONGEST_FACTOR).zip(classes) {
        strings *= members.len();
        if !(1..=costs::MOST_SPELLINGS).contains(&strings) {
            break;
        }
        let of_member = |c: &char| chance_of(c.encode_utf8(&mut [0; 4]).as_bytes());
        chance *= members.iter().map(of_member).sum::<f32>();
        length += members[0].len_utf8();
        let hits = hits(chance, strings, length);
        if best.is_none_or(|(least, _)| hits <= least) {
            best = Some((hits, count));
        }
    }
    best
}
