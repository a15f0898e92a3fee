//! Reading the value of a flag.

use std::ffi::OsString;
use std::num::ParseIntError;
use std::path::PathBuf;
use std::str::FromStr;

pub(crate) struct Value(pub(crate) OsString);

impl Value {
    pub(crate) fn path(self) -> PathBuf {
        self.0.into()
    }

    /// An empty value takes an earlier one back.
    pub(crate) fn optional_path(self) -> Option<PathBuf> {
        (!self.0.is_empty()).then(|| self.path())
    }

    pub(crate) fn bytes(self) -> Vec<u8> {
        self.0.into_encoded_bytes()
    }

    pub(crate) fn text(self) -> Result<String, String> {
        self.0.into_string().map_err(|_| "value is not valid UTF-8".into())
    }

    pub(crate) fn pattern(self) -> Result<String, String> {
        pattern_text(self.0.as_encoded_bytes()).map(String::from)
    }

    pub(crate) fn number<N: FromStr<Err = ParseIntError>>(self) -> Result<N, String> {
        self.text()?.parse().map_err(|error| format!("value is not a valid number: {error}"))
    }

    /// `B:A`, or one number for both.
    pub(crate) fn before_and_after(self) -> Result<(u64, u64), String> {
        let text = self.text()?;
        let (before, after) = text.split_once(':').unwrap_or((&text, &text));
        let number = |digits: &str| {
            let number = Value(digits.into()).number();
            number.map_err(|error| format!("{error}; give a number of lines, or two as in 0:3"))
        };
        Ok((number(before)?, number(after)?))
    }

    /// A number of bytes, perhaps with `K`, `M` or `G` after it.
    pub(crate) fn size<N: TryFrom<u64>>(self) -> Result<N, String> {
        let text = self.text()?;
        let mut units = [('K', 10), ('M', 20), ('G', 30)].into_iter();
        let (digits, shift) = units
            .find_map(|(suffix, shift)| Some((text.strip_suffix(suffix)?, shift)))
            .unwrap_or((&text, 0));
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(format!("invalid size: '{text}' is not digits with an optional K, M or G"));
        }
        let size = digits.parse::<u64>().ok().and_then(|number| number.checked_mul(1 << shift));
        size.and_then(|size| size.try_into().ok())
            .ok_or(format!("invalid size: '{text}' is too big"))
    }

    /// The meaning of the one of `names` that the value is.
    pub(crate) fn choice<T, const N: usize>(
        self,
        names: &[&str; N],
        meanings: [T; N],
    ) -> Result<T, String> {
        let chosen = names.iter().zip(meanings).find(|(name, _)| self.0 == **name);
        chosen.map(|(_, meaning)| meaning).ok_or_else(|| {
            format!(
                "choice '{}' is unrecognized; use one of: {}",
                self.0.display(),
                names.join(", ")
            )
        })
    }

    /// The bytes, with `\t`, `\n`, `\r`, `\0`, `\\` and `\xNN` read as escapes.
    pub(crate) fn unescaped(self) -> Vec<u8> {
        let hex = |digit: u8| char::from(digit).to_digit(16).map(|value| value as u8);
        let (mut rest, mut bytes) = (self.0.as_encoded_bytes(), Vec::new());
        loop {
            let (byte, length) = match *rest {
                [] => return bytes,
                [b'\\', b't', ..] => (b'\t', 2),
                [b'\\', b'n', ..] => (b'\n', 2),
                [b'\\', b'r', ..] => (b'\r', 2),
                [b'\\', b'0', ..] => (0, 2),
                [b'\\', b'\\', ..] => (b'\\', 2),
                [b'\\', b'x', high, low, ..] => {
                    hex(high).zip(hex(low)).map_or((b'\\', 1), |(high, low)| (high << 4 | low, 4))
                }
                [byte, ..] => (byte, 1),
            };
            bytes.push(byte);
            rest = &rest[length..];
        }
    }
}

pub(crate) fn pattern_text(bytes: &[u8]) -> Result<&str, String> {
    std::str::from_utf8(bytes).map_err(|error| {
        let at = error.valid_up_to();
        format!(
            "found invalid UTF-8 in pattern at byte offset {at}: {}; write a raw byte as (?-u:\\x{:02X})",
            bytes.escape_ascii(),
            bytes[at]
        )
    })
}
