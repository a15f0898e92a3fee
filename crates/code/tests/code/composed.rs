//! Programs that are put together at random from pieces whose kinds and bounds are known.

use fastrand::Rng;
use xgrep_code::Language::{self, *};

use crate::marked::check;

/// In each piece, `§` stands for what it holds.
pub(crate) struct Pieces {
    pub(crate) language: Language,
    start: &'static str,
    /// They hold functions and other containers.
    containers: &'static [&'static str],
    /// They hold statements.
    functions: &'static [&'static str],
    blocks: &'static [&'static str],
    /// It holds a literal.
    statement: &'static str,
    /// They hold a decoy, as comments do.
    literals: &'static [&'static str],
    /// They hold a literal.
    interpolations: &'static [&'static str],
    comments: &'static [&'static str],
}

/// Text that would mean something outside a comment or a string.
const DECOYS: &[&str] =
    &["", "}", "{ (", "// x", "# x", "end", "def f(", "fn f() {", "é => <a>", "<<A"];

const BRACED: Pieces = Pieces {
    language: C,
    start: "",
    containers: &["#ifdef A\n§#endif", "extern «\"C\"» {\n§}"],
    functions: &[
        "static int\n⟦f(int a)\n{\n§}⟧",
        "⟦DEFINE(a, b) {\n§}⟧",
        "int ⟦f(a) int a; {\n§}⟧",
    ],
    blocks: &["if (a) {\n§}", "{\n§}"],
    statement: "g(§);",
    literals: &["«\"§\"»", "«'\"'»", "«\"\\\"§\\\\\"»"],
    interpolations: &[],
    comments: &["‹// it's §›", "‹/* \"\n§ */›"],
};

const ECMASCRIPT: Pieces = Pieces {
    language: TypeScript,
    containers: &["if (a) {\n§}", "namespace N {\n§}"],
    functions: &[
        "⟦function f(a) {\n§}⟧",
        "const ⟦f =\n(a) => {\n§}⟧;",
        "class A {\n@b\n⟦f(): T {\n§}⟧\n}",
    ],
    literals: &["«'§'»", "«`\n§`»", "«/[/§]'/g»"],
    interpolations: &["«`a»${§}«`»"],
    ..BRACED
};

const SCRIPTED: Pieces =
    Pieces { literals: &["«'§'»", "«\"\\\"§\"»"], comments: &["‹# it's §›"], ..BRACED };

pub(crate) const PIECES: [Pieces; 13] = [
    BRACED,
    Pieces {
        language: Cpp,
        containers: &["namespace a {\n§}", "class A : B<C> {\npublic:\n§};"],
        functions: &["⟦A() : b{1}, c(2) {\n§}⟧", "template <class T>\nauto ⟦f() -> T {\n§}⟧"],
        literals: &["«R\"x(\"\n§)x\"»", "«L\"§\"»"],
        ..BRACED
    },
    Pieces {
        language: CSharp,
        containers: &["class A {\n§}"],
        functions: &[
            "[A]\nint ⟦F() {\n§}⟧",
            "int ⟦P { get {\n§} }⟧",
            "Action ⟦F() => () => {\n§};⟧",
        ],
        literals: &["«@\"\"\"a\n§\\\"»", "«\"\"\"§ \" \"\"\"»"],
        interpolations: &["«$\"{{»{§}«\"»"],
        ..BRACED
    },
    Pieces {
        language: Go,
        containers: &["type T func()\n§"],
        functions: &["⟦func (t T) f() struct{} {\n§}⟧", "var ⟦f = func() {\n§}⟧"],
        literals: &["«`\n§\\`»", "«\"§\"»"],
        ..BRACED
    },
    Pieces {
        language: Java,
        containers: &["class A {\n§}", "T t = new T() {\n§};"],
        functions: &["@A({1})\nint ⟦f() throws E {\n§}⟧"],
        ..BRACED
    },
    Pieces {
        language: JavaScript,
        interpolations: &["<a b={§}>«it's»</a>", "«`»${§}«`»"],
        ..ECMASCRIPT
    },
    ECMASCRIPT,
    Pieces { language: Tsx, interpolations: &["<>«\"»{§}<b /></>"], ..ECMASCRIPT },
    Pieces {
        language: Php,
        start: "«<p>»<?php\n",
        containers: &["class A {\n§}"],
        functions: &["#[A]\n⟦function f(): int {\n§}⟧"],
        literals: &["«'\n§'»", "«<<<'A'»\n«§\nA»"],
        interpolations: &["«\"a»{$b[§]}«\"»"],
        ..BRACED
    },
    Pieces {
        language: Python,
        containers: &["class A:\n§"],
        functions: &["@a\n⟦def f():\n§ pass⟧", "async ⟦def f(\n):\n§ pass⟧"],
        blocks: &["if a:\n§ pass", "def inner():\n§ pass"],
        interpolations: &["«f'{{»{§}«'»"],
        ..SCRIPTED
    },
    Pieces {
        language: Ruby,
        containers: &["module A\n§end", "class << self\n§end"],
        functions: &["⟦def f(a)\n§end⟧", "⟦def self.f = g do\n§end⟧"],
        blocks: &["a = if b\n§end", "while a do\n§end if b", "a {\n§}"],
        interpolations: &["«\"a»#{§}«\"»", "«%W[»#{§}«]»"],
        ..SCRIPTED
    },
    Pieces {
        language: Rust,
        containers: &["impl<'a> A<'a> {\n§}", "m! {\n§}"],
        functions: &["#[a]\n⟦fn f<'a>() -> [u8; 1] {\n§}⟧"],
        literals: &["«r#\"\"\n§\"#»", "«b'\"'»"],
        interpolations: &["format!(«\"{»a«} {}\"», §)"],
        ..BRACED
    },
    Pieces {
        language: Shell,
        containers: &["if a; then\n§fi"],
        functions: &["⟦f() {\n§}⟧", "⟦function f {\n§}⟧", "⟦f() (\n§)⟧"],
        blocks: &["{\n§}", "case a in b)\n§esac"],
        statement: "echo § }",
        interpolations: &["«\"a»$(b §)«\"»", "${a:-§}"],
        ..SCRIPTED
    },
];

impl Pieces {
    pub(crate) fn program(&self, rng: &mut Rng) -> String {
        self.start.to_owned() + &self.lines(rng, 0, false)
    }

    /// A few statements inside a function, or a few definitions outside. Each level is indented by a space.
    fn lines(&self, rng: &mut Rng, depth: usize, is_in_function: bool) -> String {
        let mut lines = String::new();
        for _ in 0..rng.usize(1..4) {
            let piece = match (rng.u8(..4), is_in_function) {
                (0, _) => fill(pick(rng, self.comments), pick(rng, DECOYS)),
                (1, true) if depth < 5 => self.around(rng, self.blocks, depth, true),
                (_, true) => fill(self.statement, &self.literal(rng)),
                (1, false) if depth < 3 => self.around(rng, self.containers, depth, false),
                (_, false) => self.around(rng, self.functions, depth, true),
            };
            lines.extend([&piece, "\n"]);
        }
        lines
    }

    fn around(
        &self,
        rng: &mut Rng,
        pieces: &[&'static str],
        depth: usize,
        is_in_function: bool,
    ) -> String {
        let inside = self.lines(rng, depth + 1, is_in_function);
        let indented: String = inside.lines().map(|line| format!(" {line}\n")).collect();
        fill(pick(rng, pieces), &indented)
    }

    fn literal(&self, rng: &mut Rng) -> String {
        if !self.interpolations.is_empty() && rng.bool() {
            fill(pick(rng, self.interpolations), &self.literal(rng))
        } else {
            fill(pick(rng, self.literals), pick(rng, DECOYS))
        }
    }
}

fn pick(rng: &mut Rng, pieces: &[&'static str]) -> &'static str {
    pieces[rng.usize(..pieces.len())]
}

fn fill(piece: &str, inside: &str) -> String {
    piece.replace('§', inside)
}

/// The body of a here-document starts at the start of its line, and so takes in what indents it.
fn with_indentation_in_heredocs(marked: &str) -> String {
    let mut parts = marked.split("'A'»\n");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |all, part| all + "'A'»\n«" + &part.replacen('«', "", 1))
}

#[test]
fn a_program_has_the_regions_and_functions_of_its_pieces() {
    let mut rng = Rng::with_seed(1);
    for pieces in &PIECES {
        for _ in 0..100 {
            check(pieces.language, &with_indentation_in_heredocs(&pieces.program(&mut rng)));
        }
    }
}
