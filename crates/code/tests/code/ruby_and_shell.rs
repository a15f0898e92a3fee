//! Ruby and the shell.

use xgrep_code::Language::{Ruby, Shell};

use crate::marked::check;

#[test]
fn ruby_tells_literals_from_operators() {
    check(
        Ruby,
        r##"a = b / c / 2 + d % e + (f ? g : h) + i.empty? / 2 << j
total /2
ready ?«"yes"»:«"no"»
puts «/it's »#{x}« /i», «%w[a [b] #{no}]», «%q(')», «%r{\}»#{y}«}x», «?'», «?\n»
a = $' + $" + [:/, :%, :«"s"»].inject(:+) ‹# done›
b = «"»#{h[«"k"»]}« »#@x« \#{no} # no"» + «'#{no}'» + «`ls`»
‹=begin
it's
=end›
"##,
    );
}

#[test]
fn what_follows_the_end_of_a_ruby_script_is_a_string() {
    check(Ruby, "a\n__END__\n«def it's»");
}

#[test]
fn ruby_heredocs_start_on_the_next_line() {
    check(
        Ruby,
        "class <<self
  ⟦def f
    g(«<<~ONE», «<<-'TWO'».strip) ‹# both›
«      end »#{x}«
    ONE»
«      #{no}
    TWO»
    list <<item
  end⟧
end
",
    );
}

#[test]
fn only_keywords_that_open_a_block_need_an_end() {
    check(
        Ruby,
        "module M
  ⟦def self.a(b = {if: 1})
return if b
c = if d then 1 else 2 end
while c do c.end end
begin; end until c.class == :end
for e in f do g { |h| h unless h } end
i.each do |j| case j when 1 then next end end
def inner; end
  rescue E
  end⟧
  private ⟦def end; end⟧
  ⟦def /(other) other end⟧
  ⟦def value=(v)
  end⟧
end
",
    );
}

#[test]
fn an_endless_def_ends_with_its_statement() {
    check(
        Ruby,
        "⟦def a = 1⟧
⟦def b(x) =
  x.map do |y|
  end
  .any?⟧
⟦def ==(other) = true⟧
c
",
    );
}

#[test]
fn shell_expansions_in_strings_are_code() {
    check(
        Shell,
        r#"echo «"a »$x« »${y:-«"z"»}« »$(f «"»$1«"» «')'»)« »`g`« »$((1 << 2))« \$no 5$"» «'$no\'» «$'\''» \"
echo «"»$(case $a in b) echo «"c"»;; esac)«"»
"#,
    );
}

#[test]
fn a_hash_inside_a_shell_word_starts_no_comment() {
    check(
        Shell,
        r"‹#!/bin/sh›
echo a#b $# ${#c} ${d## #} \# $((16#f)) $(e)#f @(#*);‹# it's›
echo `a ‹# b›` c
",
    );
}

#[test]
fn quoting_its_label_makes_a_heredoc_literal() {
    check(
        Shell,
        r#"cat <<«A» <<- «'B'» | grep <<< «"x"»
«it's »$x« »$(y)«
 A
A»
«	$no }
	B»
(( a << 2 ))
a=$(cat <<«\C»
«)
C»
)
"#,
    );
}

#[test]
fn shell_functions_have_three_headers_and_any_compound_body() {
    check(
        Shell,
        r"⟦a() {
echo } ${b} {c,d} \{
{ e; } > f
inner() { :; }
}⟧
⟦function my-b::c {
  find -exec g {} +
}⟧
⟦function d ()
{ :; }⟧
⟦e() (
  case $1 in a) (b) ;; esac
)⟧
⟦f() if a; then
  if b; then :; fi
fi⟧
list=()
echo function g
",
    );
}
