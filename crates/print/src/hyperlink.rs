//! Links from names in the output to files, as OSC 8 escape sequences.

use std::path::Path;

use xgrep_searcher::Out;

pub(crate) const LINK_END: &[u8] = b"\x1b]8;;\x1b\\";

const ALIASES: [(&str, &str); 11] = [
    ("default", if cfg!(windows) { "file://{path}" } else { "file://{host}{path}" }),
    ("none", ""),
    ("cursor", "cursor://file{path}:{line}:{column}"),
    ("file", "file://{host}{path}"),
    ("grep+", "grep+://{path}:{line}"),
    ("kitty", "file://{host}{path}#{line}"),
    ("macvim", "mvim://open?url=file://{path}&line={line}&column={column}"),
    ("textmate", "txmt://open?url=file://{path}&line={line}&column={column}"),
    ("vscode", "vscode://file{path}:{line}:{column}"),
    ("vscode-insiders", "vscode-insiders://file{path}:{line}:{column}"),
    ("vscodium", "vscodium://file{path}:{line}:{column}"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Host,
    WslPrefix,
    Path,
    Line,
    Column,
}

/// The form of a link.
#[derive(Clone, Debug)]
pub struct Hyperlink {
    parts: Vec<Part>,
    /// Stands for `{host}`.
    pub host: String,
    /// Stands for `{wslprefix}`.
    pub wsl_prefix: String,
}

impl Hyperlink {
    /// Reads a format or the name of one. `None` is the format that makes no links.
    ///
    /// # Errors
    ///
    /// A message on what is wrong with the format.
    pub fn parse(format: &str) -> Result<Option<Hyperlink>, String> {
        let alias = ALIASES.iter().find(|(name, _)| *name == format);
        let format = alias.map_or(format, |(_, format)| format);
        let parts = split(format)?;
        let scheme = format.split_once(':').map_or("", |(scheme, _)| scheme);
        let in_scheme = |c: char| c.is_ascii_alphanumeric() || "+-.".contains(c);
        if parts.is_empty() {
            Ok(None)
        } else if !parts.contains(&Part::Path) {
            let names = ALIASES.map(|(name, _)| name).join(", ");
            Err(format!("it needs {{path}}, or else be one of: {names}"))
        } else if parts.contains(&Part::Column) && !parts.contains(&Part::Line) {
            Err("it has {column}, so it needs {line} too".into())
        } else if scheme.is_empty() || !scheme.chars().all(in_scheme) {
            Err("it has to begin with a URL scheme, such as file:".into())
        } else {
            Ok(Some(Hyperlink { parts, host: String::new(), wsl_prefix: String::new() }))
        }
    }

    /// The names that stand for formats.
    #[doc(hidden)]
    pub fn aliases() -> impl Iterator<Item = &'static str> {
        ALIASES.into_iter().map(|(name, _)| name)
    }

    pub(crate) fn has_line(&self) -> bool {
        self.parts.contains(&Part::Line)
    }

    /// Starts a link to `target`, which [`target`] made.
    pub(crate) fn start(&self, target: &[u8], line: u64, column: u64, out: &mut Out<'_>) {
        let mut digits = itoa::Buffer::new();
        out.put(b"\x1b]8;;");
        for part in &self.parts {
            out.put(match part {
                Part::Text(text) => text.as_bytes(),
                Part::Host => self.host.as_bytes(),
                Part::WslPrefix => self.wsl_prefix.as_bytes(),
                Part::Path => target,
                Part::Line => digits.format(line).as_bytes(),
                Part::Column => digits.format(column).as_bytes(),
            });
        }
        out.put(b"\x1b\\");
    }
}

fn split(mut format: &str) -> Result<Vec<Part>, String> {
    let mut parts = Vec::new();
    while !format.is_empty() {
        let (part, length) = if format.starts_with("{{") || format.starts_with("}}") {
            (Part::Text(format[..1].into()), 2)
        } else if format.starts_with('}') {
            return Err("a } closes nothing; write }} for the character".into());
        } else if format.starts_with('{') {
            let end = format.find('}').ok_or("a { is not closed; write {{ for the character")?;
            let part = match &format[1..end] {
                "host" => Part::Host,
                "wslprefix" => Part::WslPrefix,
                "path" => Part::Path,
                "line" => Part::Line,
                "column" => Part::Column,
                name => {
                    return Err(format!(
                        "{{{name}}} is none of path, line, column, host, wslprefix"
                    ));
                }
            };
            (part, end + 1)
        } else {
            let end = format.find(['{', '}']).unwrap_or(format.len());
            (Part::Text(format[..end].into()), end)
        };
        parts.push(part);
        format = &format[length..];
    }
    Ok(parts)
}

/// The absolute form of `path` as part of a URL, if it names a file.
pub(crate) fn target(path: &Path) -> Option<Vec<u8>> {
    let absolute = path.canonicalize().ok()?;
    Some(url_path(absolute.as_os_str().as_encoded_bytes(), cfg!(windows)))
}

fn url_path(absolute: &[u8], is_windows: bool) -> Vec<u8> {
    // Windows writes `\\?\C:\file` and `\\?\UNC\host\share`, and a URL `/C:/file` and `//host/share`.
    let unc = absolute.strip_prefix(br"\\?\UNC");
    let path = unc.or(absolute.strip_prefix(br"\\?\")).unwrap_or(absolute);
    let mut url = if is_windows { vec![b'/'] } else { Vec::new() };
    for &byte in path {
        match byte {
            b'\\' if is_windows => url.push(b'/'),
            b'/' | b':' | b'-' | b'.' | b'_' | b'~' | 0x80.. => url.push(byte),
            _ if byte.is_ascii_alphanumeric() => url.push(byte),
            _ => url.extend(format!("%{byte:02X}").bytes()),
        }
    }
    url
}

#[cfg(test)]
mod tests {
    #[test]
    fn drives_and_network_shares_become_the_paths_of_urls() {
        for (path, is_windows, url) in [
            (r"\\?\C:\my logs\a.log", true, "/C:/my%20logs/a.log"),
            (r"\\?\UNC\host\share\a.log", true, "//host/share/a.log"),
            (r"\\?\C:\UNC\a.log", true, "/C:/UNC/a.log"),
            (r"/logs/a\b#1", false, "/logs/a%5Cb%231"),
        ] {
            assert_eq!(super::url_path(path.as_bytes(), is_windows), url.as_bytes(), "{path}");
        }
    }
}
