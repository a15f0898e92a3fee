//! JavaScript and TypeScript, with and without JSX.

use xgrep_code::Language::{JavaScript, Tsx, TypeScript};

use crate::marked::check;

#[track_caller]
fn check_all(marked: &str) {
    [JavaScript, TypeScript, Tsx].into_iter().for_each(|language| check(language, marked));
}

#[track_caller]
fn check_typed(marked: &str) {
    [TypeScript, Tsx].into_iter().for_each(|language| check(language, marked));
}

#[test]
fn a_slash_after_a_value_divides() {
    check_all(
        r#"‹#!/usr/bin/env node›
a = b / c / d + f(x) / 2 / e[0] / g++ / «"s"» / h.return / 2 / i! / 3;
a = «/[/"]\/{/gi».test(b) ? «/'/» : ‹/* c */› «/=/»;
if (f(a)) «/"/».exec(b); else return «/`/»;
a = b ‹// c›
  / 2 / 3;
"#,
    );
}

#[test]
fn templates_nest() {
    check_all(
        r"a = «`x \${no} »${b + «`y»${{ c: «'}'» }.c}«`» ‹/* } */›}«
// $z`»;
",
    );
}

#[test]
fn jsx_text_is_a_string_and_its_expressions_are_code() {
    let marked = r#"const ⟦View = () =>
  <Page a=«"it's \"» {...b} ‹/* c */› d={<i />}>
    «Don't // stop» {items.map(x => <b key={x}>«"»{x}</b>)}
    {‹/* note */›}
    <>«a => b»</>
  </Page>⟧
const less = a <b || c > d, shifted = a <<b;
"#;
    check(JavaScript, marked);
    check(Tsx, marked);
}

#[test]
fn type_parameters_are_no_jsx() {
    check_typed(
        "const ⟦a = <T,>(x: T) => «'a'»⟧;
const ⟦b = <T extends object>({ x }: T): Box<T> => {
}⟧;
interface I { <T>(x: T): «'c'» }
let d: <T>(x: T) => «'d'»;
",
    );
    check(Tsx, "x = <Table<Row, () => void> a=«'b'»>«c»</Table>;\n");
    check(TypeScript, "x = <Row>y + «'</Row>'»;\n");
}

#[test]
fn a_function_value_starts_at_the_name_that_it_is_bound_to() {
    check_all(
        "export const ⟦a =
  async (x = () => 1) => {
    function inner() {}
  }⟧;
exports.⟦b =
  function named() {}⟧;
const o = {
  ⟦key:
    x => x⟧,
  async *⟦method() {
  }⟧,
  get ⟦[computed]() {}⟧,
  ⟦catch(e) {}⟧,
  nested: { ⟦«'quoted'»() {}⟧ },
};
export default async
function* ⟦declared() {}⟧
",
    );
}

#[test]
fn a_callback_starts_at_its_own_line() {
    check_all(
        "describe(
  «'a'»,
  ⟦() => {
    it(() => {});
  }⟧,
  ⟦function () {}⟧,
);
if (a) { for (b of c) { try {} catch (e) {} } }
switch (a) { case f(b): { } }
(⟦function () {
}⟧)();
",
    );
}

#[test]
fn an_expression_body_ends_where_its_expression_does() {
    check_all(
        "const ⟦a = x => y =>
  x
    ? y?.z ?? 1
    : f(1,
      2)
      .default⟧
const ⟦b = x => x < 1⟧
const ⟦c = x => x > 1 &&
  «`
`»⟧
‹// between›
const d = e ? ⟦x => f(x)⟧
  : ⟦x => ({
  })⟧, g = 1
",
    );
}

#[test]
fn class_members_are_functions() {
    check_all(
        "class A extends mixin(B) {
  static { if (a) {} }
  count = 0
  ⟦#handler = () => {
  }⟧
  wrapped = debounce(⟦() => {
  }⟧)
  @bound()
  static async ⟦delete() {}⟧
  ⟦if() {}⟧
  get ⟦with() {}⟧
  ⟦#hidden() {}⟧
}
",
    );
}

#[test]
fn arrow_types_and_signatures_are_no_functions() {
    check_typed(
        "type A<T = () => void> =
  | ((a: T) => void)
  | (T extends B ? () => 1 : { f(): () => 2 });
interface I extends J<() => void> { f: () => void; g(): void }
declare function d(f: () => void): () => void;
let v: (a: number) => void, w = use<() => void>(x as () => void);
let x: X, y: () => void;
const { z }: { z: () => void } = w;
abstract class C<T> implements I {
  field?: (a: T) => void;
  [key: string]: () => void;
  abstract m(f: () => void): () => void
  over(a: () => 1): void;
  ⟦over<U>(a: any): { a: U } {
  }⟧
  ⟦constructor(private f: () => void) {}⟧
  private ⟦typed: Handler<T> =
    (a): a is T => true⟧;
}
function ⟦f(): () => void {
}⟧
const ⟦g: Fn<A, B> = (a): (() => void) => make<A,
  B>(a)⟧;
",
    );
}
