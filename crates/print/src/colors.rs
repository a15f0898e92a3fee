//! Colours: reading `{part}:{attribute}:{value}` settings into escape sequences.

pub(crate) const RESET: &[u8] = b"\x1b[0m";

const NAMES: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];

const PARTS: [&str; 5] = ["path", "line", "column", "match", "highlight"];

const STYLES: [&str; 4] = ["bold", "italic", "underline", "intense"];

/// The colours of the terms after the first: yellow, cyan, blue, green, magenta.
const LATER_TERMS: [u8; 5] = [3, 6, 4, 2, 5];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Color {
    Named(u8),
    Indexed(u8),
    Rgb(u8, u8, u8),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Style {
    foreground: Option<Color>,
    background: Option<Color>,
    bold: bool,
    italic: bool,
    underline: bool,
    intense: bool,
}

/// The escape sequence that starts each part of the output.
#[derive(Clone, Debug)]
pub struct Palette {
    pub(crate) path: Vec<u8>,
    pub(crate) line: Vec<u8>,
    pub(crate) column: Vec<u8>,
    /// For the rest of a line that has a match.
    pub(crate) highlight: Option<Vec<u8>>,
    /// One for each term, in rotation.
    pub(crate) terms: Vec<Vec<u8>>,
    /// False after `match:none`.
    pub(crate) marks_matches: bool,
}

impl Palette {
    /// The default colours, changed by each of `settings` in turn.
    ///
    /// # Errors
    ///
    /// A message on the first setting that cannot be read.
    pub fn new(settings: &[String]) -> Result<Palette, String> {
        let colored = |index| Style { foreground: Some(Color::Named(index)), ..Style::default() };
        let (mut path, mut line, mut found) =
            (colored(5), colored(2), Style { bold: true, ..colored(1) });
        let (mut column, mut highlight) = (Style::default(), Style::default());
        for setting in settings {
            let lowered = setting.to_lowercase();
            let fields: Vec<&str> = lowered.split(':').collect();
            let style = match fields[0] {
                _ if !(2..=3).contains(&fields.len()) => return Err(malformed(setting)),
                "path" => &mut path,
                "line" => &mut line,
                "column" => &mut column,
                "match" => &mut found,
                "highlight" => &mut highlight,
                other => return Err(unknown("output type", other, &PARTS.join(", "))),
            };
            match fields[1..] {
                ["none", ..] => *style = Style::default(),
                ["fg", color] => style.foreground = Some(Color::parse(color)?),
                ["bg", color] => style.background = Some(Color::parse(color)?),
                ["style", name] => style.set(name)?,
                ["fg" | "bg" | "style"] => return Err(malformed(setting)),
                _ => return Err(unknown("spec type", fields[1], "fg, bg, style, none")),
            }
        }
        let marks_matches = found != Style::default();
        let later = LATER_TERMS.map(Color::Named).into_iter().filter(|_| marks_matches);
        let later =
            later.filter(|&color| ![found.foreground, found.background].contains(&Some(color)));
        let terms = std::iter::once(found)
            .chain(later.map(|color| Style { foreground: Some(color), ..found }));
        Ok(Palette {
            path: path.escapes(),
            line: line.escapes(),
            column: column.escapes(),
            highlight: (highlight != Style::default()).then(|| highlight.escapes()),
            terms: terms.map(Style::escapes).collect(),
            marks_matches,
        })
    }

    /// Every setting that has no number in it, for a shell to offer.
    #[doc(hidden)]
    pub fn named_settings() -> Vec<String> {
        let colors = ["fg", "bg"].iter().flat_map(|it| NAMES.map(|name| format!("{it}:{name}")));
        let styles = ["", "no"].iter().flat_map(|no| STYLES.map(|it| format!("style:{no}{it}")));
        let changes = colors.chain(styles).chain(["none".into()]);
        changes.flat_map(|change| PARTS.map(|part| format!("{part}:{change}"))).collect()
    }
}

fn malformed(setting: &str) -> String {
    format!(
        "invalid color spec format: '{setting}'. Write PART:fg:COLOR, PART:bg:COLOR, \
         PART:style:STYLE or PART:none, as in match:fg:blue"
    )
}

fn unknown(what: &str, given: &str, choices: &str) -> String {
    format!("unrecognized {what} '{given}'. Choose from: {choices}")
}

impl Style {
    fn set(&mut self, name: &str) -> Result<(), String> {
        let (attribute, on) = name.strip_prefix("no").map_or((name, true), |rest| (rest, false));
        match attribute {
            "bold" => self.bold = on,
            "italic" => self.italic = on,
            "underline" => self.underline = on,
            "intense" => self.intense = on,
            _ => {
                let choices = format!("{}, or one of those after 'no'", STYLES.join(", "));
                return Err(unknown("style attribute", name, &choices));
            }
        }
        Ok(())
    }

    fn escapes(self) -> Vec<u8> {
        let attributes = [(true, 0), (self.bold, 1), (self.italic, 3), (self.underline, 4)];
        let attributes =
            attributes.into_iter().filter(|&(on, _)| on).map(|(_, code)| code.to_string());
        let colors = [(self.foreground, 3), (self.background, 4)].into_iter();
        let colors = colors.filter_map(|(color, layer)| {
            Some(match color? {
                Color::Named(index) if self.intense => format!("{layer}8;5;{}", index + 8),
                Color::Named(index) => format!("{layer}{index}"),
                Color::Indexed(index) => format!("{layer}8;5;{index}"),
                Color::Rgb(red, green, blue) => format!("{layer}8;2;{red};{green};{blue}"),
            })
        });
        attributes.chain(colors).flat_map(|code| format!("\x1b[{code}m").into_bytes()).collect()
    }
}

impl Color {
    fn parse(text: &str) -> Result<Color, String> {
        let number = |text: &str| match text.strip_prefix("0x") {
            Some(digits) => u8::from_str_radix(digits, 16).ok(),
            None => text.parse().ok(),
        };
        let named = (0..).zip(NAMES).find(|&(_, name)| name == text);
        match (named, &text.split(',').map(number).collect::<Vec<_>>()[..]) {
            (Some((index, _)), _) => Ok(Color::Named(index)),
            (_, &[Some(index)]) => Ok(Color::Indexed(index)),
            (_, &[Some(red), Some(green), Some(blue)]) => Ok(Color::Rgb(red, green, blue)),
            _ => Err(unknown("color name", text, &format!("{}, 0-255, R,G,B", NAMES.join(", ")))),
        }
    }
}
