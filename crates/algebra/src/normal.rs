//! The constructors. They keep expressions S-normal, which makes the set of derivatives finite,
//! and apply further rewrites that keep the language and cut states.

use xgrep_syntax::Set;

use crate::{Algebra, Expr, Node, Places, Symbol};

impl Algebra {
    /// One of `symbols`.
    pub fn class(&mut self, symbols: impl IntoIterator<Item = Symbol>) -> Expr {
        self.class_of(&Set::new(symbols.into_iter().map(|symbol| (symbol.0, symbol.0))))
    }

    pub(crate) fn class_of(&mut self, symbols: &Set) -> Expr {
        if symbols.is_empty() { Expr::NOTHING } else { self.intern_class(symbols.ranges()) }
    }

    /// The empty text at `places`.
    pub fn look(&mut self, places: Places) -> Expr {
        match places {
            Places::NONE => Expr::NOTHING,
            Places::ALL => Expr::EPSILON,
            _ => self.intern(Node::Look(places)),
        }
    }

    /// Every text that `expr` does not match.
    pub fn not(&mut self, expr: Expr) -> Expr {
        match self.node(expr) {
            Node::Not(inner) => inner,
            _ => self.intern(Node::Not(expr)),
        }
    }

    /// `first` and then `second`.
    pub fn concat(&mut self, first: Expr, second: Expr) -> Expr {
        if second == Expr::EPSILON || !matches!(self.node(first), Node::Concat(..)) {
            return self.prepend(first, second);
        }
        let mut heads = self.spare.pop().unwrap_or_default();
        let mut rest = first;
        while let Node::Concat(head, tail) = self.node(rest) {
            heads.push(head);
            rest = tail;
        }
        heads.push(rest);
        let whole = heads.drain(..).rev().fold(second, |tail, head| self.prepend(head, tail));
        self.spare.push(heads);
        whole
    }

    fn prepend(&mut self, head: Expr, mut tail: Expr) -> Expr {
        let is_optional = |this: &Self, expr| this.nullable(expr) == Places::ALL;
        // Σ* swallows whatever may be empty beside it.
        while head == Expr::ANYTHING
            && is_optional(self, self.split(tail).0)
            && tail != Expr::EPSILON
        {
            tail = self.split(tail).1;
        }
        let open_tail = self.split(tail).0 == Expr::ANYTHING;
        match (head, tail, self.node(head)) {
            (Expr::NOTHING, ..) | (_, Expr::NOTHING, _) => Expr::NOTHING,
            (Expr::EPSILON, ..) => tail,
            (_, Expr::EPSILON, _) => head,
            _ if open_tail && is_optional(self, head) => tail,
            // It also swallows the rounds past the least.
            (.., Node::Repeat(inner, min, max)) if open_tail && max != Some(min) => {
                let least = self.repeat(inner, min, Some(min));
                self.concat(least, tail)
            }
            _ => self.intern(Node::Concat(head, tail)),
        }
    }

    /// The first factor of `expr`, and the rest.
    pub fn split(&self, expr: Expr) -> (Expr, Expr) {
        match self.node(expr) {
            Node::Concat(head, tail) => (head, tail),
            _ => (expr, Expr::EPSILON),
        }
    }

    /// From `min` to `max` rounds of `expr`.
    pub fn repeat(&mut self, expr: Expr, min: u32, max: Option<u32>) -> Expr {
        let min = if self.nullable(expr) == Places::ALL { 0 } else { min };
        match (self.node(expr), min, max) {
            (.., Some(0)) | (Node::Nothing | Node::Epsilon | Node::Look(_), 0, _) => Expr::EPSILON,
            (Node::Nothing | Node::Look(_), ..) | (_, 1, Some(1)) => expr,
            (_, 0, Some(1)) if self.nullable(expr) == Places::ALL => expr,
            _ if expr == Expr::ANYTHING => expr,
            (Node::Class(class), 0, None) if self.ranges(class) == [(0, self.symbol_count - 1)] => {
                Expr::ANYTHING
            }
            (Node::Repeat(inner, least, most), ..) => match multiplied((least, most), (min, max)) {
                Some((min, max)) => self.repeat(inner, min, max),
                None => self.intern(Node::Repeat(expr, min, max)),
            },
            _ => self.intern(Node::Repeat(expr, min, max)),
        }
    }

    /// What any of `parts` matches.
    pub fn or(&mut self, parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat = self.spare.pop().unwrap_or_default();
        parts.into_iter().for_each(|part| self.add_branch(&mut flat, part));
        self.finish_or(flat)
    }

    pub(crate) fn add_branch(&self, flat: &mut Vec<Expr>, part: Expr) {
        match self.node(part) {
            Node::Nothing => {}
            Node::Or(list) => flat.extend(self.parts(list)),
            _ => flat.push(part),
        }
    }

    pub(crate) fn finish_or(&mut self, mut flat: Vec<Expr>) -> Expr {
        if flat.len() > 1 {
            self.merge_counts(&mut flat);
            self.merge_classes(&mut flat, Set::union);
            sort_set(&mut flat);
            self.absorb_guarded(&mut flat);
            if flat[0] == Expr::EPSILON
                && flat[1..].iter().any(|&part| self.nullable(part) == Places::ALL)
            {
                flat.remove(0);
            }
        }
        self.finish(flat, Node::Or, Expr::NOTHING, Expr::ANYTHING)
    }

    /// What all of `parts` match.
    pub fn and(&mut self, parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat = self.spare.pop().unwrap_or_default();
        parts.into_iter().for_each(|part| self.add_operand(&mut flat, part));
        self.finish_and(flat)
    }

    pub(crate) fn add_operand(&self, flat: &mut Vec<Expr>, part: Expr) {
        match self.node(part) {
            Node::Not(Expr::NOTHING) => {}
            Node::And(list) => flat.extend(self.parts(list)),
            _ => flat.push(part),
        }
    }

    pub(crate) fn finish_and(&mut self, mut flat: Vec<Expr>) -> Expr {
        self.merge_classes(&mut flat, Set::intersection);
        sort_set(&mut flat);
        if flat.first() == Some(&Expr::EPSILON) {
            let places =
                flat.iter().fold(Places::ALL, |places, &part| places & self.nullable(part));
            let maybe =
                flat.iter().fold(Places::ALL, |places, &part| places & self.maybe_nullable(part));
            // Other sets of places stay as they were written, so that they can be printed.
            if places == Places::ALL || maybe == Places::NONE {
                flat.clear();
                flat.push(self.look(places));
            }
        }
        self.finish(flat, Node::And, Expr::ANYTHING, Expr::NOTHING)
    }

    fn finish(
        &mut self,
        mut sorted: Vec<Expr>,
        form: fn(crate::List) -> Node,
        identity: Expr,
        zero: Expr,
    ) -> Expr {
        let has = |expr| sorted.binary_search(&expr).is_ok();
        let has_opposite = |&part: &Expr| matches!(self.node(part), Node::Not(inner) if has(inner));
        let whole = match sorted[..] {
            [] => identity,
            [only] => only,
            _ if has(zero) || sorted.iter().any(has_opposite) => zero,
            _ => self.intern_parts(form, &sorted),
        };
        sorted.clear();
        self.spare.push(sorted);
        whole
    }

    fn merge_classes(&mut self, parts: &mut Vec<Expr>, merge: fn(&Set, &Set) -> Set) {
        let symbols = |part: &Expr| match self.node(*part) {
            Node::Class(class) => Some(self.ranges(class)),
            _ => None,
        };
        if parts.iter().filter_map(symbols).nth(1).is_some() {
            let sets =
                parts.iter().filter_map(symbols).map(|ranges| Set::new(ranges.iter().copied()));
            let merged = sets.reduce(|all, set| merge(&all, &set)).unwrap_or_default();
            parts.retain(|part| symbols(part).is_none());
            parts.push(self.class_of(&merged));
        }
    }

    /// `r{a,b}t ∪ r{c,d}t` is one loop when the two ranges touch.
    fn merge_counts(&mut self, parts: &mut Vec<Expr>) {
        let counted = |part: &Expr| {
            let (head, tail) = self.split(*part);
            let Node::Repeat(inner, min, max) = self.node(head) else { return None };
            Some((
                inner,
                tail,
                min,
                max.filter(|_| tail != Expr::ANYTHING).unwrap_or(u32::MAX),
                *part,
            ))
        };
        if parts.iter().filter_map(counted).nth(1).is_none() {
            return;
        }
        let mut loops: Vec<_> = parts.iter().filter_map(counted).collect();
        parts.retain(|part| counted(part).is_none());
        loops.sort_unstable();
        let mut loops = loops.into_iter().peekable();
        while let Some((inner, tail, min, first_max, mut part)) = loops.next() {
            let mut max = first_max;
            while let Some(next) = loops.next_if(|next| {
                (next.0, next.1) == (inner, tail) && next.2 <= max.saturating_add(1)
            }) {
                max = max.max(next.3);
            }
            if max != first_max {
                let head = self.repeat(inner, min, Some(max).filter(|&max| max != u32::MAX));
                part = self.concat(head, tail);
            }
            self.add_branch(parts, part);
        }
    }
}

fn sort_set(parts: &mut Vec<Expr>) {
    parts.sort_unstable();
    parts.dedup();
}

/// The bounds of `(r{inner}){outer}` as one loop, when it leaves no count out.
fn multiplied(inner: (u32, Option<u32>), outer: (u32, Option<u32>)) -> Option<(u32, Option<u32>)> {
    let reach = match inner.1 {
        Some(most) => u64::from(most) * u64::from(outer.0),
        None if outer.0 == 0 => 0,
        None => u64::MAX - 1,
    };
    let gapless =
        outer.1 == Some(outer.0) || reach + 1 >= u64::from(inner.0) * (u64::from(outer.0) + 1);
    let product = |a: u32, b: u32| a.checked_mul(b).filter(|&product| product != u32::MAX);
    let max = match (inner.1, outer.1) {
        (Some(most), Some(max)) => Some(product(most, max)?),
        _ => None,
    };
    gapless.then_some((product(inner.0, outer.0)?, max))
}
