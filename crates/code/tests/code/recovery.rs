//! Texts that do not parse.

use xgrep_code::Language::{self, *};

use crate::marked::{assert_functions, check};

/// A header for each language with braces, and what its text starts with.
const BRACED: [(Language, &str, &str); 10] = [
    (C, "", "int f(void)"),
    (Cpp, "namespace n {\n", "void A::f() const"),
    (CSharp, "class A {\n", "void F()"),
    (Go, "", "func f()"),
    (Java, "class A {\n", "void f()"),
    (JavaScript, "", "function f()"),
    (TypeScript, "class A {\n", "f(): void"),
    (Php, "<?php\n", "function f()"),
    (Rust, "impl A {\n", "fn f()"),
    (Shell, "", "f()"),
];

/// Puts a function with this body and closer between two sound ones.
#[track_caller]
fn check_between_others(rest: &str) {
    for (language, start, header) in BRACED {
        let sound = format!("⟦{header} {{\n  a;\n}}⟧\n");
        let functions = format!("{sound}⟦{header} {{\n{rest}⟧\n\n{sound}⟦{header} {{ a; }}⟧\n");
        if start.contains('{') {
            let indented: String = functions.lines().map(|line| format!("  {line}\n")).collect();
            assert_functions(language, &format!("{start}{indented}}}\n"));
        } else {
            assert_functions(language, &format!("{start}{functions}"));
        }
    }
}

#[test]
fn an_unclosed_inner_brace_spoils_no_function() {
    check_between_others("  {\n    a;\n}");
}

#[test]
fn a_surplus_brace_spoils_no_function() {
    check_between_others("    a;\n  }\n  b;\n}");
}

#[test]
fn a_function_without_its_last_brace_ends_with_its_indentation() {
    check_between_others("  a;\n  b;");
}

#[test]
fn an_unclosed_parenthesis_or_square_bracket_spoils_no_function() {
    check_between_others("  a(b[;\n}");
}

#[test]
fn an_unclosed_string_spoils_no_function() {
    check_between_others("  a \"b;\n}");
}

#[test]
fn labels_and_sloppy_lines_do_not_end_a_sound_function_in_a_broken_text() {
    check(C, "int ⟦f() {\n\ta;\nout:\ndebug();\n\tb;\n}⟧\nint ⟦g() {\n\ta;⟧\nint x;\n");
}

#[test]
fn unclosed_parameters_end_before_the_body() {
    for (language, start, header) in
        BRACED.into_iter().filter(|(language, ..)| ![TypeScript, Shell].contains(language))
    {
        let (name, _) = header.split_once(')').unwrap();
        let end = if start.contains('{') { "}" } else { "" };
        assert_functions(language, &format!("{start}⟦{name} {{\n}}⟧\n⟦{header} {{\n}}⟧\n{end}"));
    }
    assert_functions(TypeScript, "class A {\n  f( {\n  }\n  ⟦g() {}⟧\n}\n");
}

#[test]
fn what_is_never_closed_ends_at_its_line() {
    check(C, "a = «\"b;»\nc = «\"d\"»; ‹/* e›\nint ⟦f() {}⟧\n");
    check(JavaScript, "a = «`b ${c»\n⟦function f() {}⟧\n");
    check(Python, "a = «f'{b»\nc = «'''d»\n⟦def f(): pass⟧\n");
    check(Rust, "a = «r#\"b\"»\n⟦fn f() {}⟧\n");
    check(Shell, "cat <<«END»\n⟦f() { :; }⟧\n");
}

#[test]
fn a_missing_quote_does_not_swap_code_and_strings() {
    check(Rust, "⟦fn f() {\n  g(«\"a);»\n}⟧\n⟦fn g() {\n  h(«\"b\"», «\"c\nd\"»);\n}⟧\n");
    check(Python, "⟦def f():\n  «'''a»⟧\n⟦def g():\n  «'''\n  b\n  '''»⟧\n");
    check(Ruby, "⟦def f\n  «\"a»\nend⟧\n⟦def g\n  «\"»#{b}«\"»\nend⟧\n");
    check(Shell, "⟦f() {\n  echo «\"a»\n}⟧\n⟦g() {\n  echo «\"b\"»\n}⟧\n");
}

#[test]
fn an_unclosed_element_spoils_no_function() {
    assert_functions(
        Tsx,
        "⟦function A() {\n  return <a><b>c</a>;\n}⟧\nconst ⟦B = () => <b>it's</b>⟧;\n",
    );
}

#[test]
fn an_unclosed_bracket_in_python_ends_with_its_function() {
    check(
        Python,
        "⟦def f():\n    a = [(1,⟧\n\nb = 2\n@c\n⟦def g():\n    d)⟧\n⟦def h(:\n    pass⟧\ne\n",
    );
}

#[test]
fn a_missing_or_surplus_end_spoils_no_method() {
    let class = |body| {
        format!("class A\n  ⟦def f\n{body}⟧\n\n  ⟦def g\n    a\n  rescue\n    b\n  end⟧\nend\n")
    };
    check(Ruby, &class("    if a\n      b\n  end"));
    check(Ruby, &class("    a"));
    check(Ruby, &class("    end\n    a\n  end"));
}
