//! PHP and Python.

use xgrep_code::Language::{Php, Python};

use crate::marked::check;

#[test]
fn html_around_php_is_a_string() {
    check(
        Php,
        "«<?xml?><p>it's {»<?php ⟦function f() { ‹// note ›?>«}
»<?= «'?>'» ?>«<b>»<?php }⟧ ‹# done›
",
    );
}

#[test]
fn php_variables_in_strings_are_code() {
    check(
        Php,
        r#"<?php $a = «"»$x« »$x->y«->z »$x[0]« »{$x[«"k"»]->f()}« »${x}« \$no $1 {no}"» . «'$no \' '»;
f(«<<<END»
«  it's »$x«
  ENDING
  END», «<<<'RAW'»
«$no
RAW»);
"#,
    );
}

#[test]
fn php_methods_and_outer_closures_are_functions() {
    check(
        Php,
        "<?php
use function A\\b;
abstract class A {
    #[Route(«'/'»)]
    public static ⟦function &list(array $a = []): ?\\A\\B
    {
        return function () {};
    }⟧
    abstract function declared(): void;
}
⟦$f =
    static function () use ($a) {
    }⟧;
map(⟦fn($x) =>
    [$x, 1]⟧,
    $a->function);
",
    );
}

#[test]
fn python_prefixes_and_docstrings_are_strings() {
    check(
        Python,
        r#"a = «rb'\''» + «"""x " ""
# \""" """» + «''» if«"{x}"» else «U'#'» ‹# it's›
"#,
    );
}

#[test]
fn fields_of_f_strings_are_code() {
    check(
        Python,
        r#"a = «f"{{no}} »{x}« »{d[«"k"»]!«r:>»{width}}« »{a != b}« \N{EM DASH} »{t:«%H:%M»}«"»
b = «Rf'''\»{«f'»{y[1:2]}«'» ‹# why›
}«'''»
"#,
    );
}

#[test]
fn a_python_function_ends_at_its_last_statement() {
    check(
        Python,
        r#"class A:
    @decorated(
        1)
    async ⟦def f(
        a,
    ) -> int:
        def inner(): pass
‹# not the end›
        b = [
1,
        ] + \
2
        return «"""
def no():
"""»⟧

        ‹# outside›
    ⟦def g(self): return 1⟧
    undefined = lambda: 1
if a:
	⟦def h():
		pass⟧
else:
	pass
"#,
    );
}
