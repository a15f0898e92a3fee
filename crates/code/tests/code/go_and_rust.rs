//! Go and Rust.

use xgrep_code::Language::{Go, Rust};

use crate::marked::check;

#[test]
fn go_has_raw_strings_and_runes() {
    check(
        Go,
        r#"var a, b, c = «`\`», «'`'», «"\"`"» ‹// `›
var d = «`
func no() {
`»
"#,
    );
}

#[test]
fn go_functions_may_have_braces_in_their_types() {
    check(
        Go,
        "⟦func (s *Set[T]) Each(f func(T) interface{}) (n struct{ a int }) {
	go func() {}()
}⟧
⟦func Map[T interface{ ~int }](
	a T,
) map[string]interface{} {
}⟧
⟦func maker() func() <-chan struct{} { return nil }⟧
func external(a int) int
type Handler func(a int) error
type T struct {
	f func()
}
",
    );
}

#[test]
fn go_literals_outside_functions_are_functions() {
    check(
        Go,
        r#"var table = map[string]func() int{
	⟦«"a"»: func() int {
		return 1
	}⟧,
}
var ⟦hook =
	func() {}⟧
var typed func() = nil
"#,
    );
}

#[test]
fn rust_tells_lifetimes_from_characters() {
    check(
        Rust,
        r"⟦fn f<'a, 'b>(x: &'a str) -> char { 'outer: loop { g(«'}'», «b'\''», «'é'», «'\u{7d}'», «'\\'»); } }⟧
",
    );
}

#[test]
fn rust_nests_comments_and_counts_hashes() {
    check(
        Rust,
        r###"‹/* a /* b */ " */› let r#type = («r##"a"# \"##», «br"\"», «c"x"», «"two
lines"»); ‹/// doc›
"###,
    );
}

#[test]
fn names_in_a_format_string_are_code() {
    check(
        Rust,
        r##"println!(«"{»x«} {{y}} {0} {} {»z«:>»width«$.»digits«$} {:0»n«$e} \u{a}"», «"{not}"»);
write!(out(«"{not}"», 1), ‹/* c */› «r#"{»x«:?}"#»);
assert!(a < b, «"{»a«}"»);
debug_assert_eq!(Map::<K, V>::new(), «"{not}"», «"{{{»x«}}}"»);
log::warn!(target: «"{not}"», «"{»x«}"»);
tracing::info!(key = «"{not}"», %v, «"{»x«}"»);
bail!(«"{»x«}"»); panic!(«"{}"», format!(«"{»x«}"»));
other!(«"{not}"»); format(«"{not}"»); println!(concat!(«"a"»), «"{not}"»);
"##,
    );
}

#[test]
fn rust_functions_are_found_in_impls_traits_and_macros() {
    check(
        Rust,
        r#"trait T {
    fn declared(&self) -> [u8; 4];
    #[inline]
    ⟦fn provided<const N: usize>(a: [u8; N]) -> Array<{ N + 1 }>
    where
        F: Fn() -> u8,
    {
        fn inner() {}
    }⟧
}
type Pointer = fn(u8) -> u8;
struct S { f: fn() }
extern «"C"» { fn external(); }
cfg_if! { if #[cfg(unix)] {
    pub(crate) async unsafe ⟦fn r#try() {}⟧
} }
"#,
    );
}
