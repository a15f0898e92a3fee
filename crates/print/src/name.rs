//! The name of an input as the output shows it.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use bstr::ByteSlice;
use xgrep_searcher::Out;

use crate::colors::RESET;
use crate::hyperlink::{self, LINK_END};
use crate::{Hyperlink, Options};

#[derive(Clone, Default)]
pub(crate) struct Name {
    path: PathBuf,
    /// An input whose name does not stand before its lines, whatever the options say.
    pub(crate) exception: Option<PathBuf>,
    /// Whether the current input is that one.
    is_exception: bool,
    /// With its colour.
    pub(crate) shown: Vec<u8>,
    /// Found on first use, since that takes system calls and most inputs print nothing.
    target: OnceLock<Option<Vec<u8>>>,
}

impl Name {
    pub(crate) fn set(&mut self, path: &Path, options: &Options) {
        self.is_exception = self.exception.as_deref() == Some(path);
        self.shown.clear();
        if let Some(palette) = &options.palette {
            self.shown.extend_from_slice(&palette.path);
        }
        let start = self.shown.len();
        self.shown.extend_from_slice(path.as_os_str().as_encoded_bytes());
        if let Some(separator) = options.path_separator {
            for byte in &mut self.shown[start..] {
                if std::path::is_separator(char::from(*byte)) {
                    *byte = separator;
                }
            }
        }
        if options.escape_paths
            && !self.shown[start..].iter().all(|byte| (b' '..=b'~').contains(byte))
        {
            let raw = self.shown.split_off(start);
            self.shown.extend_from_slice(escape_controls(&raw).as_bytes());
        }
        if options.palette.is_some() {
            self.shown.extend_from_slice(RESET);
        }
        if options.hyperlink.is_some() {
            path.clone_into(&mut self.path);
            self.target.take();
        }
    }

    /// Whether it stands before the lines or the count.
    #[inline]
    pub(crate) fn is_wanted(&self, options: &Options) -> bool {
        options.with_path && !self.is_exception
    }

    /// Returns whether a link was started, which [`LINK_END`] then has to end.
    pub(crate) fn start_link(
        &self,
        link: Option<&Hyperlink>,
        (line, column): (u64, u64),
        out: &mut Out<'_>,
    ) -> bool {
        let Some(link) = link else { return false };
        let target = self.target.get_or_init(|| hyperlink::target(&self.path));
        target.as_ref().map(|target| link.start(target, line, column, out)).is_some()
    }

    /// Writes the name with its link.
    pub(crate) fn put(&self, options: &Options, out: &mut Out<'_>) {
        let linked = self.start_link(options.hyperlink.as_ref(), (1, 1), out);
        out.put(&self.shown);
        if linked {
            out.put(LINK_END);
        }
    }

    /// Writes the name and then `after`, or NUL if that follows names.
    pub(crate) fn put_with(&self, after: &[u8], options: &Options, out: &mut Out<'_>) {
        self.put(options, out);
        out.put(if options.null_after_path { b"\0" } else { after });
    }
}

/// Spells out control characters and bytes that are not UTF-8, which a terminal might obey.
pub fn escape_controls(name: &[u8]) -> String {
    let mut escaped = String::new();
    for chunk in ByteSlice::utf8_chunks(name) {
        for character in chunk.valid().chars() {
            match u8::try_from(character) {
                Ok(byte) if byte.is_ascii_control() => {
                    escaped.extend(byte.escape_ascii().map(char::from));
                }
                _ if character.is_control() => escaped.extend(character.escape_unicode()),
                _ => escaped.push(character),
            }
        }
        escaped.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    escaped
}

/// The format of [`xgrep_searcher::list`]: one name a line.
pub fn path_lister(options: &Options) -> impl FnMut(&Path, &mut Out<'_>) + Clone + Send + Sync {
    let mut name = Name::default();
    move |path, out| {
        name.set(path, options);
        name.put_with(b"\n", options, out);
    }
}

#[cfg(test)]
mod tests {
    use super::escape_controls;

    #[test]
    fn escapes_controls_and_stray_bytes_but_not_letters() {
        assert_eq!(escape_controls(b"a\x1b[2J\n\xff\xc2\x9b\xc3\xa9"), r"a\x1b[2J\n\xff\u{9b}é");
    }
}
