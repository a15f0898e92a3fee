//! Alternatives that are plain words, which ordered derivatives can take as a trie.

use xgrep_syntax::{ClassId, RAW_BYTES, Set, Tree};

use crate::factor::FEWEST_BRANCHES;

/// The classes of each branch, if there are many branches, all are sequences of classes, and no two
/// of those overlap. Words that begin differently then never match at one place, so their order
/// does not matter.
pub(crate) fn of_branches(branches: &[Tree], classes: &[Set]) -> Option<Vec<Vec<ClassId>>> {
    if branches.len() < FEWEST_BRANCHES {
        return None;
    }
    let letter = |tree: &Tree| if let Tree::Class(class) = tree { Some(*class) } else { None };
    let word = |branch: &Tree| match branch {
        Tree::Concat(parts) => parts.iter().map(letter).collect(),
        _ => letter(branch).map(|class| vec![class]),
    };
    let words: Vec<Vec<ClassId>> = branches.iter().map(word).collect::<Option<_>>()?;

    let mut is_used = vec![false; classes.len()];
    words.iter().flatten().for_each(|class| is_used[class.index()] = true);
    let used = classes.iter().zip(is_used).filter(|(_, is_used)| *is_used);
    let mut ranges: Vec<_> = used.flat_map(|(class, _)| class.ranges()).collect();
    ranges.sort_unstable();
    // A raw byte overlaps the characters that it is part of.
    let are_apart = ranges.is_sorted_by(|one, next| one.1 < next.0)
        && ranges.last().is_none_or(|last| last.1 < RAW_BYTES);
    are_apart.then_some(words)
}
