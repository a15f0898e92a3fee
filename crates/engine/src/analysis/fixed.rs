//! A term that is a fixed-length sequence of ASCII classes, such as a literal or a UUID. Its DFA is
//! a chain, so the state at each offset is known in advance and the bytes can be tested
//! independently, against position masks like those of Shift-And.

use xgrep_algebra::{Direction, Expr, Place, Places, Spelling};

use super::Analysed;
use crate::vector::ByteSet;

/// A mask has a bit for each offset. The same bound on the symbols keeps deriving them all cheap.
const MOST_STEPS: usize = 64;

#[derive(Clone)]
pub(crate) struct Fixed {
    /// For each byte, a mask of the offsets at which the term accepts it.
    steps: Box<[u64; 256]>,
    length: usize,
}

impl Fixed {
    /// None unless `term` is a sequence of classes that hold only ASCII, and nothing that ends a line.
    pub(super) fn new(analysed: &Analysed, term: usize) -> Option<Fixed> {
        let (alphabet, facts) = (&analysed.alphabet, analysed.facts(term));
        let is_chain = matches!(facts.words.as_deref(), Some([word]) if word.len() <= MOST_STEPS)
            && facts.extent.bytes.is_ascii()
            && !facts.extent.bytes.contains(b'\r')
            && !facts.extent.bytes.contains(analysed.terminator);
        let is_small = alphabet.symbols().len() <= MOST_STEPS;
        (is_chain && is_small && alphabet.spelling() == Spelling::Characters).then_some(())?;
        let (mut algebra, mut rest) =
            analysed.lower(Direction::Forward, |mut lowering| lowering.tree(analysed.tree(term)));
        let mut fixed = Fixed { steps: Box::new([0; 256]), length: 0 };
        while algebra.nullable(rest) == Places::NONE && fixed.length < MOST_STEPS {
            let by_symbol: Vec<Expr> = alphabet
                .symbols()
                .map(|symbol| algebra.derive(rest, symbol, Place::EMPTY_TEXT))
                .collect();
            for byte in 0..0x80 {
                let is_read = by_symbol[alphabet.read(&[byte], 0).0.index()] != Expr::NOTHING;
                fixed.steps[usize::from(byte)] |= u64::from(is_read) << fixed.length;
            }
            rest = by_symbol.into_iter().find(|&next| next != Expr::NOTHING)?;
            fixed.length += 1;
        }
        (rest == Expr::EPSILON && fixed.length > 0).then_some(fixed)
    }

    pub(crate) fn len(&self) -> usize {
        self.length
    }

    /// The set of bytes that the term accepts at each offset.
    pub(crate) fn window(&self) -> impl Iterator<Item = ByteSet> {
        let reads = |step: usize, byte: u8| self.steps[usize::from(byte)] >> step & 1 == 1;
        (0..self.length).map(move |step| (0..0x80).filter(|&byte| reads(step, byte)).collect())
    }

    /// The end of the match that starts at `start`.
    #[inline]
    pub(crate) fn end(&self, text: &[u8], start: usize) -> Option<usize> {
        let bytes = text.get(start..start + self.length)?;
        // Four at a time, since a shift by a constant is cheaper.
        let ((rest, fours), steps) =
            (bytes.as_rchunks::<4>(), |byte: u8| self.steps[usize::from(byte)]);
        let (mut read, mut step) = (1, rest.len());
        for (step, &byte) in rest.iter().enumerate() {
            read &= steps(byte) >> step;
        }
        for &[a, b, c, d] in fours {
            read &= (steps(a) & steps(b) >> 1 & steps(c) >> 2 & steps(d) >> 3) >> step;
            step += 4;
        }
        (read == 1).then_some(start + self.length)
    }
}
