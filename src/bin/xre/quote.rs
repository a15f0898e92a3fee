//! Texts as JSON strings in which every character can be told by eye.

use serde_json::Value;

/// `text` with all escaped that is invisible or could pass for ASCII. A letter of another script
/// stays as it is if the user has `typed` it, unless it stands beside an ASCII letter.
pub(crate) fn quoted(text: &str, typed: impl Fn(char) -> bool) -> String {
    let json: Vec<char> = Value::from(text).to_string().chars().collect();
    let mut quoted = String::new();
    for (at, &c) in json.iter().enumerate() {
        // The quotes at both ends are ASCII, so any other character has two neighbours.
        let stands_apart =
            || !json[at - 1].is_ascii_alphabetic() && !json[at + 1].is_ascii_alphabetic();
        let is_clear = match c {
            ' '..='~' => true,
            'ı' | 'ĸ' => false,
            'À'..='ž' => true,
            // Right-to-left letters would reorder the line. The rest are compatibility forms.
            '\u{590}'..='\u{8FF}' | '\u{2100}'..='\u{218F}' | '\u{FB00}'.. => false,
            _ => c.is_alphanumeric() && typed(c) && stands_apart(),
        };
        if is_clear {
            quoted.push(c);
        } else {
            quoted.extend(c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")));
        }
    }
    quoted
}

#[cfg(test)]
mod tests {
    use super::quoted;

    #[test]
    fn only_what_could_mislead_is_escaped() {
        for (text, expected) in [
            ("\u{212A}", r#""\u212a""#),
            ("a\u{A0}\u{200B}\u{7F}\t", r#""a\u00a0\u200b\u007f\t""#),
            ("p\u{430}ss", r#""p\u0430ss""#),
            ("café: ошибка", r#""café: ошибка""#),
            ("\u{1D400}", r#""\ud835\udc00""#),
        ] {
            assert_eq!(quoted(text, |_| true), expected);
            assert_eq!(serde_json::from_str::<String>(expected).unwrap(), text);
        }
        assert_eq!(quoted("\u{430}", |_| false), r#""\u0430""#);
    }
}
