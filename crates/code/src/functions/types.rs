//! Passes TypeScript's types, in which `=>` and `{` start no function.

use super::scanner::Scanner;

/// Words that are followed by more of the same type.
const PREFIXES: &[&str] =
    &["typeof", "keyof", "readonly", "unique", "infer", "new", "abstract", "asserts", "out"];

/// Passes the type that starts here.
pub(super) fn skip(scanner: &mut Scanner) -> Option<()> {
    // Conditional types whose `?` or `:` is still to come.
    let (mut conditions, mut branches) = (0_usize, 0_usize);
    loop {
        operand(scanner)?;
        let token = scanner.peek();
        match token.text {
            b"|" | b"&" if scanner.code.get(token.end()) != token.text.first() => {}
            b"is" if !token.follows_newline() => {}
            b"extends" => conditions += 1,
            b"?" if conditions > 0 => (conditions, branches) = (conditions - 1, branches + 1),
            b":" if branches > 0 => branches -= 1,
            _ => return Some(()),
        }
        scanner.at = token.end();
    }
}

/// Passes a type without a binary operator. That of a function takes in the first operand of its result.
fn operand(scanner: &mut Scanner) -> Option<()> {
    loop {
        let token = scanner.next();
        match token.text {
            // Flow writes `?T` for an optional type.
            b"|" | b"&" | b"-" | b"?" => {}
            b"<" => scanner.angle_brackets()?,
            b"(" => {
                let is_parameters = starts_parameters(scanner);
                scanner.group()?;
                if !(is_parameters && scanner.eat(b"=>")) {
                    break;
                }
            }
            b"[" | b"{" => break scanner.group()?,
            b"import" if scanner.eat(b"(") => break scanner.group()?,
            _ if token.is_one_of(PREFIXES) && starts_operand(scanner) => {}
            _ if token.is_word() || token.is_string() => break,
            _ => return None,
        }
    }
    suffixes(scanner)
}

fn starts_operand(scanner: &Scanner) -> bool {
    let token = scanner.peek();
    token.is_word() || matches!(token.text, b"(" | b"[" | b"<")
}

/// Whether the `(` that was just read starts parameters, and not a type as in `(): (() => void) => {…}`.
fn starts_parameters(scanner: &mut Scanner) -> bool {
    let inside = scanner.at;
    let first = scanner.next();
    let is_parameters = matches!(first.text, b")" | b"." | b"{" | b"[")
        || first.is_word() && matches!(scanner.peek().text, b":" | b"," | b"?" | b")");
    scanner.rewind(inside);
    is_parameters
}

fn suffixes(scanner: &mut Scanner) -> Option<()> {
    loop {
        let token = scanner.peek();
        let is_adjacent = token.start == scanner.at;
        match token.text {
            b"." => {
                scanner.next();
                scanner.next();
            }
            b"[" if !token.follows_newline() => {
                scanner.next();
                scanner.group()?;
            }
            b"<" if !token.follows_newline() => {
                scanner.next();
                scanner.angle_brackets()?;
            }
            // The parts of a template literal type.
            b"$" if is_adjacent => {
                scanner.next();
                scanner.eat(b"{").then(|| scanner.group())??;
            }
            _ if token.is_string() && is_adjacent => _ = scanner.next(),
            _ => return Some(()),
        }
    }
}

/// Passes the `: T` after parameters, if there is one.
pub(super) fn result(scanner: &mut Scanner) -> Option<()> {
    if scanner.eat(b":") { skip(scanner) } else { Some(()) }
}

/// Passes the type arguments or parameters whose `<` was just read. If it is a comparison, stays after it.
pub(super) fn arguments(scanner: &mut Scanner) -> Option<()> {
    scanner.attempt(|scanner| {
        loop {
            while scanner.eat(b"const") || scanner.eat(b"in") {}
            skip(scanner)?;
            match scanner.next().text {
                b">" => return Some(()),
                b"," if scanner.eat(b">") => return Some(()),
                // A default, or a bound as Flow writes it.
                b"," | b"=" | b":" => {}
                _ => return None,
            }
        }
    })
}

/// Passes the `{ a, b }: T` of a destructuring declaration.
pub(super) fn annotated_pattern(scanner: &mut Scanner) -> Option<()> {
    (scanner.eat(b"{") || scanner.eat(b"[")).then(|| scanner.group())??;
    scanner.eat(b":").then(|| skip(scanner))?
}

/// Passes what follows the keyword `interface`.
pub(super) fn interface(scanner: &mut Scanner) -> Option<()> {
    loop {
        let token = scanner.next();
        match token.text {
            b"{" => return scanner.group(),
            b"<" => scanner.angle_brackets()?,
            b"." | b"," => {}
            _ => token.is_word().then_some(())?,
        }
    }
}

/// Passes what follows the keyword `type`.
pub(super) fn alias(scanner: &mut Scanner) -> Option<()> {
    scanner.next();
    if scanner.eat(b"<") {
        scanner.angle_brackets()?;
    }
    scanner.eat(b"=").then(|| skip(scanner))?
}
