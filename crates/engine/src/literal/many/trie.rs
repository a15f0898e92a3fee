//! Says which literals start at a position: a path- and level-compressed trie whose edges are all
//! in one hash table.
//!
//! A node branches on as many bytes at once as its shortest literal allows, up to eight. So a list
//! of ids takes one look-up, and a list with long common prefixes only a few.

use hashbrown::HashTable;

use super::{Literals, word_at};

struct Node {
    parent: u32,
    /// A literal whose first `depth` bytes spell the node. If any ends here, the first that does.
    literal: u32,
    depth: u16,
    /// How many bytes the node branches on. 0 for a leaf.
    step: u8,
    ends_literal: bool,
}

pub(super) struct Trie {
    /// The root first.
    nodes: Vec<Node>,
    /// Each node but the root, by the hash of its parent and of the bytes that lead to it.
    edges: HashTable<u32>,
}

#[inline]
fn key(text: &[u8], node: &Node) -> u64 {
    word_at(text, node.depth.into()) << (64 - 8 * u32::from(node.step))
}

#[inline]
fn hash(parent: u32, key: u64) -> u64 {
    let product = u128::from(key.swap_bytes() ^ u64::from(parent) << 32) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}

impl Trie {
    /// No literal is longer than [`u16::MAX`].
    pub(super) fn new(literals: &Literals) -> Trie {
        let (mut nodes, mut hashes) = (Vec::<Node>::new(), Vec::new());
        // Each literal with its key in the node that is being split.
        let mut keyed: Vec<(u64, u32)> = literals.numbers().map(|number| (0, number)).collect();
        // The nodes with children, each with its stretch of `keyed`.
        let mut pending = Vec::new();
        if !keyed.is_empty() {
            let (root, ending) = Node::new(literals, 0, 0, &mut keyed);
            pending.extend((root.step > 0).then_some((0, ending..keyed.len())));
            nodes.push(root);
            hashes.push(0);
        }
        while let Some((parent, range)) = pending.pop() {
            let (mut start, longer) = (range.start, &mut keyed[range]);
            let node = &nodes[parent as usize];
            let shared = usize::from(node.depth) + usize::from(node.step);
            // Big-endian keys sort as the literals do, so a list that is already sorted takes one
            // pass.
            longer.iter_mut().for_each(|it| it.0 = key(literals.get(it.1), node).swap_bytes());
            longer.sort_unstable_by_key(|it| it.0);
            for group in longer.chunk_by_mut(|a, b| a.0 == b.0) {
                hashes.push(hash(parent, group[0].0.swap_bytes()));
                let (child, ending) = Node::new(literals, parent, shared, group);
                let rest = start + ending..start + group.len();
                pending.extend((child.step > 0).then_some((nodes.len() as u32, rest)));
                nodes.push(child);
                start += group.len();
            }
        }
        drop(keyed);
        let mut edges = HashTable::with_capacity(nodes.len());
        for child in 1..nodes.len() {
            edges.insert_unique(hashes[child], child as u32, |&other| hashes[other as usize]);
        }
        Trie { nodes, edges }
    }

    /// Gives `each` the number and length of each literal that `text` starts with, the shortest
    /// first. Of equal literals it gives only the first.
    #[inline]
    pub(super) fn prefixes(
        &self,
        literals: &Literals,
        text: &[u8],
        mut each: impl FnMut(u32, usize),
    ) {
        let spells = |node: &Node, from: usize| {
            let range = from..node.depth.into();
            range.is_empty() || text.get(range.clone()) == Some(&literals.get(node.literal)[range])
        };
        let mut next = self.nodes.first().filter(|root| spells(root, 0)).map(|_| 0);
        while let Some(parent) = next {
            let node = &self.nodes[parent as usize];
            if node.ends_literal {
                each(node.literal, node.depth.into());
            }
            if node.step == 0 {
                return;
            }
            let is_next = |&child: &u32| {
                let child = &self.nodes[child as usize];
                child.parent == parent && spells(child, node.depth.into())
            };
            next = self.edges.find(hash(parent, key(text, node)), is_next).copied();
        }
    }
}

impl Node {
    /// The node of `group`, whose literals share at least `shared` bytes. Moves those that end at
    /// the node to the front, and gives their count.
    fn new(
        literals: &Literals,
        parent: u32,
        shared: usize,
        group: &mut [(u64, u32)],
    ) -> (Node, usize) {
        let first = literals.get(group[0].1);
        let mut depth = first.len();
        for &(_, number) in &group[1..] {
            if depth == shared {
                break;
            }
            let pairs = first[shared..depth].iter().zip(&literals.get(number)[shared..]);
            depth = shared + pairs.take_while(|(a, b)| a == b).count();
        }
        let (mut ending, mut step) = (0, 8);
        for index in 0..group.len() {
            match literals.get(group[index].1).len() - depth {
                0 => {
                    group.swap(ending, index);
                    ending += 1;
                }
                left => step = step.min(left),
            }
        }
        debug_assert!(depth <= u16::MAX.into());
        let node = Node {
            parent,
            literal: group[..ending].iter().map(|it| it.1).min().unwrap_or(group[0].1),
            depth: depth as u16,
            step: if ending == group.len() { 0 } else { step as u8 },
            ends_literal: ending > 0,
        };
        (node, ending)
    }
}
