#!/usr/bin/env python3
"""Measures xgrep-code against tree-sitter on a tree of source files.

    pip install -r crates/code/oracle/requirements.txt
    cargo build --release -p xgrep-code --example dump
    crates/code/oracle/compare.py c ~/linux --sample 1500 --differences

A function is right if both sides give it the same first and last line, and the figure is their share
of the functions that either side has. A byte is right if both give it the same kind. Files in which
tree-sitter finds a syntax error are left out and counted.
"""

import argparse
import importlib
import json
import os
import random
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from tree_sitter import Language, Node, Parser, Query, QueryCursor

CODE, COMMENT, STRING = b".", b"c", b"s"
KINDS = {"code": CODE, "comment": COMMENT, "string": STRING}

Lines = tuple[int, int]


@dataclass(frozen=True)
class Grammar:
    """A tree-sitter grammar, and which of its nodes are what. The innermost capture decides a byte."""

    module: str
    suffixes: str
    query: str
    entry: str = "language"


C = """(comment) @comment [(string_literal) (char_literal)] @string (preproc_arg) @unparsed
    (function_definition body: (_)) @function"""
CPP = C + "(raw_string_literal) @string (function_definition (try_statement)) @function"
CSHARP = """(comment) @comment (interpolation) @code (interpolation_format_clause) @format
    [(string_literal) (verbatim_string_literal) (raw_string_literal) (character_literal)
     (interpolated_string_expression)] @string
    [(method_declaration body: (_)) (constructor_declaration body: (_)) (destructor_declaration body: (_))
     (operator_declaration body: (_)) (conversion_operator_declaration body: (_))
     (local_function_statement body: (_))
     (property_declaration (arrow_expression_clause)) (indexer_declaration (arrow_expression_clause))] @function
    (accessor_list) @accessors"""
GO = """(comment) @comment [(interpreted_string_literal) (raw_string_literal) (rune_literal)] @string
    [(function_declaration body: (_)) (method_declaration body: (_)) (func_literal)] @function"""
JAVA = """[(line_comment) (block_comment)] @comment [(string_literal) (character_literal)] @string
    [(method_declaration body: (_)) (constructor_declaration) (compact_constructor_declaration)] @function"""
ECMASCRIPT = """[(comment) (hash_bang_line)] @comment [(string) (template_string) (regex)] @string
    (template_substitution) @code
    [(function_declaration) (generator_function_declaration) (function_expression) (generator_function)
     (arrow_function) (method_definition)] @function"""
JSX = "[(jsx_text) (html_character_reference)] @text"
TYPES = "(template_literal_type) @string (template_type) @code"
PHP = """(comment) @comment [(string) (encapsed_string) (heredoc) (nowdoc) (shell_command_expression) (text)] @string
    [(encapsed_string _ @part) (heredoc_body _ @part) (shell_command_expression _ @part)]
    [(function_definition) (method_declaration body: (_)) (anonymous_function) (arrow_function)] @function"""
PYTHON = """(comment) @comment (string) @string [(interpolation) (format_expression)] @code
    [(format_specifier) (type_conversion)] @format (function_definition) @function"""
RUBY = """(comment) @comment (interpolation) @code (heredoc_body) @body (uninterpreted) @body
    [(string) (regex) (subshell) (character) (string_array) (symbol_array) (heredoc_beginning)] @string
    (delimited_symbol) @format [(method) (singleton_method)] @function"""
RUST = """[(line_comment) (block_comment)] @comment [(string_literal) (raw_string_literal) (char_literal)] @string
    (function_item) @function (token_tree "fn" @tokens)"""
SHELL = """(comment) @comment
    [(string) (raw_string) (ansi_c_string) (translated_string) (heredoc_start) (heredoc_body) (heredoc_end)] @string
    [(simple_expansion) (expansion) (command_substitution) (arithmetic_expansion)] @code
    (function_definition) @function"""

GRAMMARS = {
    "c": Grammar("c", ".c", C),
    "cpp": Grammar("cpp", ".cc .cpp .cxx .h .hpp .tcc", CPP),
    "csharp": Grammar("c_sharp", ".cs", CSHARP),
    "go": Grammar("go", ".go", GO),
    "java": Grammar("java", ".java", JAVA),
    "javascript": Grammar("javascript", ".js .jsx .mjs .cjs", ECMASCRIPT + JSX),
    "typescript": Grammar("typescript", ".ts", ECMASCRIPT + TYPES, "language_typescript"),
    "tsx": Grammar("typescript", ".tsx", ECMASCRIPT + TYPES + JSX, "language_tsx"),
    "php": Grammar("php", ".php", PHP, "language_php"),
    "python": Grammar("python", ".py", PYTHON),
    "ruby": Grammar("ruby", ".rb", RUBY),
    "rust": Grammar("rust", ".rs", RUST),
    "shell": Grammar("bash", ".sh .bash", SHELL),
}

# Nodes that bind a function literal to a name, and the field that has the name.
BINDINGS = {
    "variable_declarator": "name",
    "pair": "key",
    "assignment_expression": "left",
    "assignment_pattern": "left",
    "field_definition": "property",
    "public_field_definition": "name",
}
# tree-sitter leaves the body of a `#define` as one token.
IN_DIRECTIVE = re.compile(rb"""(/\*.*?\*/|//[^\r\n]*)|(?:\b[LuU])?"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'""", re.DOTALL)
PHP_TEXT = {"string_content", "escape_sequence", '"', "`", 'b"', 'B"'}


def painted(capture: str, node: Node, text: bytes) -> Iterator[tuple[int, int, bytes]]:
    """The ranges to which a captured node gives a kind."""
    start, end = node.start_byte, node.end_byte
    source = text[start:end]
    if capture == "comment":
        yield start, start + len(source.rstrip(b"\r\n")), COMMENT
    elif capture in KINDS and node.is_named:
        yield start, end, KINDS[capture]
    elif capture == "format":
        yield start + 1, end, STRING
    elif capture == "text":
        yield end - len(source.lstrip()), start + len(source.rstrip()), STRING
    elif capture == "body":
        yield start + source.find(b"\n") + 1, end, STRING
    elif capture == "part" and node.type not in PHP_TEXT:
        yield start, end, CODE
    elif capture == "unparsed":
        for token in IN_DIRECTIVE.finditer(source):
            yield start + token.start(), start + token.end(), COMMENT if token[1] else STRING


def name_of(function: Node) -> Node:
    """The node whose line is a function's first."""
    parent = function.parent
    if parent and parent.type in BINDINGS and (target := parent.child_by_field_name(BINDINGS[parent.type])):
        return target.child_by_field_name("property") or target
    node = function
    while inner := node.child_by_field_name("declarator") or node.child_by_field_name("name"):
        node = inner
        if node.type in ("reference_declarator", "parenthesized_declarator"):
            node = node.named_children[-1]
    keywords = (child for child in node.children if child.type in ("operator", "this") and not child.is_named)
    return next(keywords, node)


def end_of(function: Node) -> int:
    """The end of a function's last token. tree-sitter counts the comments after one in Python as its own."""
    node = function
    while children := [child for child in node.children if child.type != "comment"]:
        node = children[-1]
    return node.end_byte


def property_function(accessors: Node) -> tuple[int, int] | None:
    """The C# property, indexer or event that has these accessors, if one of them has a body."""
    if accessors.parent and any(child.child_by_field_name("body") for child in accessors.named_children):
        return name_of(accessors.parent).start_byte, accessors.end_byte
    return None


def macro_function(keyword: Node) -> tuple[int, int] | None:
    """The function that an `fn` starts in a Rust macro, whose body tree-sitter reads only as tokens."""
    name = node = keyword.next_sibling
    if not name or name.type not in ("identifier", "metavariable", "default"):
        return None
    while node and node.type != ";":
        if node.type == "token_tree" and node.children[0].type == "{":
            return name.start_byte, node.end_byte
        node = node.next_sibling
    return None


@dataclass
class Reading:
    """One side's view of a file: a kind for each byte, and each function's first and last line."""

    kinds: bytearray
    functions: set[Lines]

    @classmethod
    def of(cls, text: bytes, ranges: list[tuple[int, int, bytes]], functions: list[tuple[int, int]]) -> "Reading":
        kinds = bytearray(CODE * len(text))
        for start, end, kind in sorted(ranges, key=lambda item: (item[0], -item[1], item[2] == CODE)):
            kinds[start:end] = kind * (end - start)
        return cls(kinds, {(line_of(text, start), line_of(text, end - 1)) for start, end in functions})


def line_of(text: bytes, offset: int) -> int:
    return text.count(b"\n", 0, offset) + 1


def oracle_reading(root: Node, query: Query, text: bytes) -> Reading:
    captures = QueryCursor(query).captures(root)
    ranges = [item for name, nodes in captures.items() for node in nodes for item in painted(name, node, text)]
    functions = [(name_of(node).start_byte, end_of(node)) for node in captures.get("function", [])]
    functions += filter(None, map(property_function, captures.get("accessors", [])))
    functions += filter(None, map(macro_function, captures.get("tokens", [])))
    outermost: list[tuple[int, int]] = []
    for start, end in sorted(functions, key=lambda span: (span[0], -span[1])):
        if not outermost or start >= outermost[-1][1]:
            outermost.append((start, end))
    return Reading.of(text, ranges, outermost)


def own_reading(dumped: str, text: bytes) -> Reading:
    found = json.loads(dumped)
    ranges = [(start, end, COMMENT) for start, end in found["comments"]]
    ranges += [(start, end, STRING) for start, end in found["strings"]]
    return Reading.of(text, ranges, found["functions"])


def wrong_runs(ours: Reading, theirs: Reading) -> list[tuple[int, int]]:
    differing = int.from_bytes(ours.kinds) ^ int.from_bytes(theirs.kinds)
    return [run.span() for run in re.finditer(rb"[^\0]+", differing.to_bytes(len(ours.kinds)))]


def print_differences(path: Path, text: bytes, ours: Reading, theirs: Reading) -> None:
    lines = text.split(b"\n")
    for first, last in sorted(ours.functions ^ theirs.functions):
        side = "ours" if (first, last) in ours.functions else "tree-sitter's"
        print(f"{path}:{first}-{last}: function only {side}: {lines[first - 1].strip()[:80]!r}")
    for start, end in wrong_runs(ours, theirs):
        kinds = f"{ours.kinds[start]:c} for {theirs.kinds[start]:c}"
        print(f"{path}:{line_of(text, start)}: {end - start} bytes {kinds}: {text[start:end][:60]!r}")


def arguments() -> argparse.Namespace:
    target = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).resolve().parents[3] / "target"))
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("language", choices=GRAMMARS)
    parser.add_argument("directories", type=Path, nargs="+")
    parser.add_argument("--sample", type=int, help="compare this many files, chosen at random")
    parser.add_argument("--seed", type=int, default=0, help="chooses the sample")
    parser.add_argument("--differences", action="store_true", help="print each one")
    parser.add_argument("--keep-errors", action="store_true", help="compare files with syntax errors too")
    parser.add_argument("--dump", type=Path, default=target / "release/examples/dump", help="the example's binary")
    return parser.parse_args()


def main() -> None:
    options = arguments()
    grammar = GRAMMARS[options.language]
    language = Language(getattr(importlib.import_module(f"tree_sitter_{grammar.module}"), grammar.entry)())
    parser, query = Parser(language), Query(language, grammar.query)
    paths = sorted(path for directory in options.directories for path in directory.rglob("*"))
    paths = [path for path in paths if path.suffix in grammar.suffixes.split() and path.is_file()]
    if options.sample and options.sample < len(paths):
        paths = sorted(random.Random(options.seed).sample(paths, options.sample))
    listing = "".join(f"{path}\n" for path in paths)
    dumped = subprocess.check_output([options.dump, options.language], input=listing, text=True).splitlines()

    left_out = size = wrong_bytes = functions = right_functions = 0
    for path, line in zip(paths, dumped, strict=True):
        text = path.read_bytes()
        tree = parser.parse(text)
        if tree.root_node.has_error and not options.keep_errors:
            left_out += 1
            continue
        ours, theirs = own_reading(line, text), oracle_reading(tree.root_node, query, text)
        size += len(text)
        wrong_bytes += sum(end - start for start, end in wrong_runs(ours, theirs))
        functions += len(ours.functions | theirs.functions)
        right_functions += len(ours.functions & theirs.functions)
        if options.differences:
            print_differences(path, text, ours, theirs)
    print(
        f"{options.language}: {len(paths) - left_out} files, {size / 1e6:.1f} MB, {left_out} left out;",
        f"{right_functions / max(functions, 1):.2%} of {functions} functions,",
        f"{1 - wrong_bytes / max(size, 1):.3%} of bytes",
    )


if __name__ == "__main__":
    main()
