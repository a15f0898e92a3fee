//! Chooses the literals of a rule from its facts: a small set of strings, one of which every match
//! contains. Small classes are multiplied out while the set stays small.

use std::sync::Arc;

use crate::analysis::{Analysed, Chain, Element, Facts, Lead, Letter, Required, multiply};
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

/// Estimates the hits per byte from fixed byte frequencies, since no input has been seen yet. Each
/// string adds a small penalty, larger if it is short, so that ties go to fewer and longer strings.
fn hits<'t>(texts: impl Iterator<Item = &'t Vec<u8>>) -> f32 {
    let of_text =
        |text: &Vec<u8>| text.iter().copied().map(costs::usual_frequency).product::<f32>();
    texts.map(|text| of_text(text) + 1e-5 / (1 + text.len()) as f32).sum()
}

fn hits_of(factors: &[Factor]) -> f32 {
    hits(factors.iter().map(|factor| &factor.text))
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
    pub(super) fn plain(&mut self, facts: &Facts) -> Option<(Vec<u8>, Box<[Arc<Letter>]>)> {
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
        let choices: Vec<Vec<Factor>> = match required {
            Required::Nearby(_) => return None,
            Required::Any(branches) => {
                let each: Option<Vec<_>> = branches.iter().map(|it| self.rarest(it)).collect();
                return each.map(|each| each.into_iter().flatten().collect());
            }
            Required::All(parts) => parts.iter().filter_map(|part| self.rarest(part)).collect(),
            Required::Chain(chain) => self.choices_in(chain),
        };
        choices.into_iter().min_by(|a, b| hits_of(a).total_cmp(&hits_of(b)))
    }

    /// For each element of `chain` that a factor could begin with, the best set from there.
    fn choices_in(&mut self, Chain { lead, elements }: &Chain) -> Vec<Vec<Factor>> {
        let spelled = |element| -> Vec<Vec<u8>> {
            let members = self.folded(element).map_or(Vec::new(), |folded| folded.0);
            members.iter().map(|c| c.to_string().into_bytes()).collect()
        };
        let spelled: Vec<_> = elements.iter().map(spelled).collect();
        let mut choices = Vec::new();
        for start in (0..elements.len()).filter(|&start| !spelled[start].is_empty()) {
            // After an element with one spelling, a factor is only a suffix of one that has been tried.
            if (start == 0 || spelled[start - 1].len() != 1)
                && let Some((count, texts)) = best_beginning(&spelled[start..])
            {
                let lead = elements[..start].iter().map(Element::lead).fold(*lead, Lead::then);
                let next = elements[start + count..].iter().take_while(|it| it.gap.is_none());
                let follow: Vec<_> =
                    next.take(costs::LONGEST_FOLLOW).map(|it| it.letter.bytes).collect();
                let factor = |text| Factor { text, lead, follow: follow.clone() };
                choices.push(texts.into_iter().map(factor).collect());
            }
        }
        choices
    }
}

/// The number of the first of `spelled` whose strings hit least often, and those strings.
fn best_beginning(spelled: &[Vec<Vec<u8>>]) -> Option<(usize, Vec<Vec<u8>>)> {
    let (mut texts, mut least, mut best) = (vec![Vec::new()], f32::MAX, None);
    for (count, tails) in (1..=costs::LONGEST_FACTOR).zip(spelled) {
        if tails.is_empty() || multiply(&mut texts, tails, costs::MOST_SPELLINGS).is_none() {
            break;
        }
        let hits = hits(texts.iter());
        if hits <= least {
            (least, best) = (hits, Some((count, texts.clone())));
        }
    }
    best
}
