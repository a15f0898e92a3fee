//! Each operation of each instruction set against its definition on single bytes.

use super::{Kernel, Simd, WIDTH, at_each_level, run};
use crate::random::for_seeds;

struct Compare {
    a: [u8; WIDTH],
    b: [u8; WIDTH],
    table: [u8; 16],
}

impl Kernel for Compare {
    type Output = Vec<&'static str>;

    /// The operations that are wrong.
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<&'static str> {
        let (a, b, table) = (simd.load(&self.a), simd.load(&self.b), simd.table(&self.table));
        let each = |op: &dyn Fn(u8, u8) -> u8| -> [u8; WIDTH] {
            std::array::from_fn(|at| op(self.a[at], self.b[at]))
        };
        let entry = |index: u8| self.table[usize::from(index % 16)];
        let length = usize::from(self.b[0]) % (WIDTH + 1);
        let nibbles = simd.high_nibbles(a);
        let vectors = [
            ("and", simd.and(a, b), each(&|a, b| a & b)),
            ("or", simd.or(a, b), each(&|a, b| a | b)),
            ("xor", simd.xor(a, b), each(&|a, b| a ^ b)),
            (
                "load_partial",
                simd.load_partial(&self.a[..length]),
                super::padded(&self.a[..length]),
            ),
            ("splat", simd.splat(self.a[0]), [self.a[0]; WIDTH]),
            ("high_nibbles", nibbles, each(&|a, _| a >> 4)),
            ("look_up", simd.look_up(table, a), each(&|a, _| entry(a) * u8::from(a < 128))),
            ("look_up_nibbles", simd.look_up_nibbles(table, nibbles), each(&|a, _| entry(a >> 4))),
        ];
        let mut wrong = Vec::new();
        for (name, got, expected) in vectors {
            if simd.bits(simd.equal(got, simd.load(&expected))) != u64::MAX {
                wrong.push(name);
            }
        }
        let same: u64 = (0..WIDTH).map(|at| u64::from(self.a[at] == self.b[at]) << at).sum();
        wrong.extend((simd.bits(simd.equal(a, b)) != same).then_some("bits"));
        wrong.extend((simd.any(simd.equal(a, b)) != (same != 0)).then_some("any"));
        let masks = [simd.equal(a, b), simd.equal(nibbles, simd.high_nibbles(b))];
        let bits = simd.bits(masks[1]);
        wrong.extend((simd.bits(simd.both(masks[0], masks[1])) != same & bits).then_some("both"));
        wrong.extend(
            (simd.bits(simd.either(masks[0], masks[1])) != same | bits).then_some("either"),
        );
        wrong
    }
}

#[test]
fn every_instruction_set_computes_what_single_bytes_do() {
    for_seeds(300, |rng| {
        let [a, b] = [(); 2].map(|()| std::array::from_fn(|_| rng.u8(..)));
        let table = std::array::from_fn(|_| rng.u8(..));
        at_each_level(|level| assert_eq!(run(Compare { a, b, table }), [""; 0], "{level}"));
    });
}
