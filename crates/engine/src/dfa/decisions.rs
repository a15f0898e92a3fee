//! The DFA transitions that depend on look-arounds. The table leaves them unbuilt, and each is a
//! decision tree here, which asks the oracle only about the look-arounds that matter for its state
//! and symbol.

use rustc_hash::FxHashMap;

use super::State;

#[derive(Clone, Copy)]
enum Decision {
    Unbuilt,
    /// The node for "no" is at `next`, and the one for "yes" follows it.
    Ask {
        look_around: u32,
        next: usize,
    },
    Leaf(State),
}

#[derive(Default)]
pub(super) struct Decisions {
    /// By state and column.
    roots: FxHashMap<(State, usize), usize>,
    nodes: Vec<Decision>,
}

impl Decisions {
    /// Where the transition leads with the oracle's answers, if that has been recorded.
    #[inline]
    pub(super) fn follow(
        &self,
        from: State,
        column: usize,
        mut oracle: impl FnMut(u32) -> bool,
    ) -> Option<State> {
        let mut index = *self.roots.get(&(from, column))?;
        loop {
            match self.nodes[index] {
                Decision::Unbuilt => return None,
                Decision::Ask { look_around, next } => {
                    index = next + usize::from(oracle(look_around))
                }
                Decision::Leaf(leaf) => return Some(leaf),
            }
        }
    }

    /// Notes that these `answers`, in the order asked, lead to `leaf`.
    pub(super) fn record(
        &mut self,
        from: State,
        column: usize,
        answers: &[(u32, bool)],
        leaf: State,
    ) {
        let mut index = *self.roots.entry((from, column)).or_insert_with(|| {
            self.nodes.push(Decision::Unbuilt);
            self.nodes.len() - 1
        });
        for &(look_around, answer) in answers {
            let next = match self.nodes[index] {
                Decision::Ask { look_around: asked, next } if asked == look_around => next,
                node => {
                    debug_assert!(matches!(node, Decision::Unbuilt), "a step asks in one order");
                    let next = self.nodes.len();
                    self.nodes[index] = Decision::Ask { look_around, next };
                    self.nodes.extend([Decision::Unbuilt; 2]);
                    next
                }
            };
            index = next + usize::from(answer);
        }
        self.nodes[index] = Decision::Leaf(leaf);
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + 2 * self.roots.len() * size_of::<((State, usize), usize)>()
    }
}
