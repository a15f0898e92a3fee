//! The constructions against the papers' examples, and against the engine on random patterns.

mod decisions;
mod limits;
mod papers;
mod properties;
mod random;
mod spellings;

use xgrep_automata::{Automaton, Construction, Expr, Kind, Limit, Pattern, Sigma, Space};
use xgrep_syntax::Set;

fn only(letters: &str) -> Sigma {
    Sigma::Only(Set::new(letters.chars().map(|c| (c.into(), c.into()))))
}

/// One pattern in a space of its own.
struct Subject {
    pattern: Pattern,
    space: Space,
    language: Expr,
}

impl Subject {
    fn new(pattern: Pattern, sigma: &Sigma) -> Subject {
        let mut space = Space::new(&[&pattern], sigma, Limit::default()).unwrap();
        Subject { language: space.language(&pattern), pattern, space }
    }

    fn text(pattern: &str) -> Subject {
        Subject::new(Pattern::text(pattern).unwrap(), &Sigma::Characters)
    }

    fn over(letters: &str, pattern: &str) -> Subject {
        Subject::new(Pattern::text(pattern).unwrap(), &only(letters))
    }

    fn automaton(&mut self, kind: Kind) -> Automaton {
        self.automaton_with(kind, |_| {})
    }

    fn automaton_with(&mut self, kind: Kind, adjust: fn(&mut Construction)) -> Automaton {
        let mut how = Construction::of(kind);
        adjust(&mut how);
        self.space.automaton(&self.pattern, how).unwrap()
    }

    fn derivative(&mut self, text: &str) -> String {
        let rest = self.space.derivative(self.language, text).unwrap();
        self.space.write(rest).unwrap()
    }

    fn partial(&mut self, text: &str, split: bool) -> Vec<String> {
        sorted(self.space.partial_derivatives(&self.pattern, text, split).unwrap())
    }

    fn plain(&mut self) -> String {
        self.space.plain(self.language).unwrap()
    }
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort();
    items
}

fn labels(automaton: &Automaton) -> Vec<&str> {
    sorted(automaton.states.iter().map(|state| &*state.label))
}

/// Each transition as its source's label, its class and its target's label.
fn arrows(automaton: &Automaton) -> Vec<(&str, &str, &str)> {
    let label = |state: usize| &*automaton.states[state].label;
    sorted(automaton.transitions.iter().map(|step| {
        (label(step.from), step.on.as_ref().map_or("ε", |class| &*class.regex), label(step.to))
    }))
}

/// A shortest text of just one of the two.
fn difference(one: &Pattern, other: &str, sigma: &Sigma) -> Option<String> {
    let other = Pattern::text(other).unwrap_or_else(|error| panic!("{error}"));
    let mut space = Space::new(&[one, &other], sigma, Limit::default()).unwrap();
    let (one, other) = (space.language(one), space.language(&other));
    let disagreement = space.disagreement(one, other);
    space.shortest(disagreement).unwrap()
}
