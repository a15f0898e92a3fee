//! Writes any kind of expression as a pattern that reads back as the same language.

use xgrep_algebra::{Algebra, Expr, Kind, Node, Place, Places};
use xgrep_syntax::{Look, Set};

use crate::classes::{Classes, Dialect, Reader};
use crate::limit::Budget;
use crate::pointed::Points;
use crate::space::factors;
use crate::{Result, Space};

/// The outermost form of an expression, as far as writing it goes.
pub(crate) enum Form<Id> {
    /// One of the symbols with these indexes.
    Class(Set),
    Assertion(&'static str),
    Sequence(Vec<Id>),
    Or(Vec<Id>),
    /// One of these, or the empty text.
    Optional(Vec<Id>),
    And(Vec<Id>),
    Not(Id),
    Repeat(Id, u32, Option<u32>),
    /// From a least number of symbols of this class on.
    Run(Set, u32),
}

/// A store of expressions that can be written.
pub(crate) trait Forms {
    type Id: Copy;

    fn form(&self, id: Self::Id) -> Form<Self::Id>;

    /// The greatest count that the reader takes on a repetition of `id`.
    fn greatest_count(&self, _id: Self::Id) -> u32 {
        100_000
    }
}

/// How tightly the surroundings bind.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Within {
    Group,
    Or,
    And,
    Sequence,
    Repeat,
}

/// What is written beside each letter.
#[derive(Clone, Copy)]
enum Decoration<'a> {
    None,
    Points(&'a Points),
    Positions,
}

pub(crate) struct Writer<'a, F> {
    forms: &'a F,
    classes: &'a mut Classes,
    budget: &'a mut Budget,
    decoration: Decoration<'a>,
    letters: u32,
    text: String,
}

impl<'a, F: Forms> Writer<'a, F> {
    pub(crate) fn new(forms: &'a F, classes: &'a mut Classes, budget: &'a mut Budget) -> Self {
        Writer {
            forms,
            classes,
            budget,
            decoration: Decoration::None,
            letters: 0,
            text: String::new(),
        }
    }

    pub(crate) fn expression(mut self, id: F::Id) -> Result<String> {
        self.operand(id, Within::Group)?;
        // A command line would take it for a flag.
        if self.text.starts_with('-') {
            let is_ere = self.classes.reader == Reader::Other(Dialect::Ere);
            self.text.replace_range(..1, if is_ere { "[-]" } else { r"\-" });
        }
        Ok(self.text)
    }

    /// The expression with a `•` before each pointed letter, and one at the end if it accepts.
    pub(crate) fn pointed(mut self, id: F::Id, points: &'a Points) -> Result<String> {
        self.decoration = Decoration::Points(points);
        self.write(id, if points.accepts() { Within::Sequence } else { Within::Group })?;
        self.text.extend(points.accepts().then_some('•'));
        Ok(self.text)
    }

    /// The expression with its position after each letter, as in `a₁b₂*`.
    pub(crate) fn marked(mut self, id: F::Id) -> Result<String> {
        self.decoration = Decoration::Positions;
        self.expression(id)
    }

    /// Writes `id` where a space at either end could be taken for layout, or go unseen.
    fn operand(&mut self, id: F::Id, within: Within) -> Result<()> {
        let start = self.text.len();
        self.write(id, within)?;
        if self.classes.reader == Reader::Xgrep {
            if self.text[start..].ends_with(' ') {
                self.text.replace_range(self.text.len() - 1.., "[ ]");
            }
            if self.text[start..].starts_with(' ') {
                self.text.replace_range(start..=start, "[ ]");
            }
        }
        Ok(())
    }

    fn write(&mut self, id: F::Id, within: Within) -> Result<()> {
        match self.forms.form(id) {
            Form::Class(symbols) => self.class(&symbols, within),
            Form::Assertion(text) => self.group(within == Within::Repeat, |this| this.put(text)),
            Form::Sequence(parts) => match parts[..] {
                [] if within == Within::Or => Ok(()),
                [] => self.put("()"),
                [only] => self.write(only, within),
                _ => self.group(within > Within::Sequence, |this| {
                    parts.iter().try_for_each(|&part| this.write(part, Within::Sequence))
                }),
            },
            Form::Or(parts) => {
                self.group(within > Within::Or, |this| this.list(&parts, Within::Or))
            }
            Form::And(parts) => self
                .group(within != Within::Group && within != Within::And, |this| {
                    this.list(&parts, Within::And)
                }),
            Form::Optional(parts) => self.group(within == Within::Repeat, |this| {
                match parts[..] {
                    [only] => this.write(only, Within::Repeat)?,
                    _ => this.group(true, |this| this.list(&parts, Within::Or))?,
                }
                this.put("?")
            }),
            Form::Not(inner) => self.group(within == Within::Repeat, |this| {
                this.put("~")?;
                this.group(true, |this| this.operand(inner, Within::Group))
            }),
            Form::Repeat(inner, min, max) => {
                self.group(within == Within::Repeat, |this| this.repeat(inner, min, max))
            }
            Form::Run(symbols, min) => self.group(within == Within::Repeat, |this| {
                this.class(&symbols, Within::Repeat)?;
                this.put(&count(min, None))
            }),
        }
    }

    fn class(&mut self, symbols: &Set, within: Within) -> Result<()> {
        let pointed = matches!(self.decoration, Decoration::Points(it) if it.has(self.letters));
        self.letters += 1;
        let class = self.classes.of(symbols);
        self.group(pointed && within == Within::Repeat, |this| {
            this.put(if pointed { "•" } else { "" })?;
            this.put(&class.regex)?;
            match this.decoration {
                Decoration::Positions => this.put(&subscript(this.letters)),
                _ => Ok(()),
            }
        })
    }

    /// A count past what the reader takes is split into several.
    fn repeat(&mut self, inner: F::Id, mut min: u32, mut max: Option<u32>) -> Result<()> {
        let greatest = self.forms.greatest_count(inner).max(1);
        while max.unwrap_or(min) > greatest {
            let least = min.min(greatest);
            self.repeat(inner, least, Some(greatest))?;
            (min, max) = (min - least, max.map(|max| max - greatest));
        }
        let start = self.text.len();
        self.write(inner, Within::Repeat)?;
        let (round, count) = (self.text[start..].to_owned(), count(min, max));
        // `aa` and `aa+` are easier on the eye than `a{2}` and `a{2,}`.
        match (min, max) {
            (2..=4, Some(max)) if max == min && round.len() * (min as usize - 1) <= count.len() => {
                self.put(&round.repeat(min as usize - 1))
            }
            (2, None) if round.len() < count.len() => self.put(&(round + "+")),
            (1, Some(1)) => Ok(()),
            _ => self.put(&count),
        }
    }

    fn list(&mut self, parts: &[F::Id], within: Within) -> Result<()> {
        for (index, &part) in parts.iter().enumerate() {
            if index > 0 {
                self.put(if within == Within::Or { "|" } else { " & " })?;
            }
            self.operand(part, within)?;
        }
        Ok(())
    }

    fn group(&mut self, needed: bool, inside: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if !needed {
            return inside(self);
        }
        self.put("(")?;
        let start = self.text.len();
        inside(self)?;
        if self.classes.reader == Reader::Xgrep && self.text[start..].starts_with(' ') {
            self.text.replace_range(start..=start, "[ ]");
        }
        self.put(")")
    }

    fn put(&mut self, text: &str) -> Result<()> {
        self.text.push_str(text);
        self.budget.spend(text.len())
    }
}

fn subscript(number: u32) -> String {
    let lowered = |digit: char| ('₀'..='₉').nth(digit.to_digit(10)? as usize);
    number.to_string().chars().filter_map(lowered).collect()
}

pub(crate) fn count(min: u32, max: Option<u32>) -> String {
    match (min, max) {
        (0, None) => "*".into(),
        (1, None) => "+".into(),
        (0, Some(1)) => "?".into(),
        (_, None) => format!("{{{min},}}"),
        (_, Some(max)) if max == min => format!("{{{min}}}"),
        (_, Some(max)) => format!("{{{min},{max}}}"),
    }
}

impl Space {
    /// `expr` as a pattern that, matched against a whole text, has the same language.
    /// Look-around is compiled away.
    ///
    /// # Errors
    /// It is longer than the limit allows.
    pub fn write(&mut self, expr: Expr) -> Result<String> {
        let expr = self.without_look_around(expr)?;
        let all = Set::new(self.symbols.last().map(|last| (0, last.index() as u32)));
        let forms = Normal { algebra: &self.algebra, all };
        Writer::new(&forms, &mut self.classes, &mut self.budget).expression(expr)
    }
}

struct Normal<'a> {
    algebra: &'a Algebra,
    all: Set,
}

impl Forms for Normal<'_> {
    type Id = Expr;

    fn form(&self, expr: Expr) -> Form<Expr> {
        let algebra = self.algebra;
        match algebra.node(expr) {
            Node::Nothing => Form::Class(Set::default()),
            Node::Epsilon => Form::Sequence(Vec::new()),
            Node::Look(places) => {
                assertion(places).map_or(Form::Sequence(Vec::new()), Form::Assertion)
            }
            Node::Class(class) => Form::Class(symbol_set(algebra, class)),
            Node::Concat(..) => {
                let mut factors = factors(algebra, expr);
                factors.retain(|&factor| match algebra.node(factor) {
                    Node::Look(places) => assertion(places).is_some(),
                    _ => true,
                });
                Form::Sequence(factors)
            }
            Node::Repeat(inner, min, max) => Form::Repeat(inner, min, max),
            Node::Or(list) => match algebra.parts(list) {
                [Expr::EPSILON, others @ ..] => Form::Optional(others.to_vec()),
                parts => Form::Or(parts.to_vec()),
            },
            Node::And(list) => Form::And(algebra.parts(list).to_vec()),
            Node::Not(Expr::NOTHING) => Form::Run(self.all.clone(), 0),
            Node::Not(Expr::EPSILON) => Form::Run(self.all.clone(), 1),
            Node::Not(inner) => Form::Not(inner),
        }
    }
}

pub(crate) fn symbol_set(algebra: &Algebra, class: xgrep_algebra::List) -> Set {
    Set::new(algebra.members(class).map(|symbol| (symbol.index() as u32, symbol.index() as u32)))
}

/// The assertion that holds at `places` within a line. The algebra has one more, which keeps a
/// match from starting inside a character; that holds everywhere here, and has no spelling.
pub(crate) fn assertion(places: Places) -> Option<&'static str> {
    const KINDS: [Kind; 5] =
        [Kind::Edge, Kind::Cr, Kind::AsciiWord, Kind::UnicodeWord, Kind::Other];
    const SPELLINGS: [(Look, &str); 16] = [
        (Look::Start, "^"),
        (Look::End, "$"),
        (Look::WordUnicode, r"\b"),
        (Look::WordUnicodeNegate, r"\B"),
        (Look::WordStartUnicode, r"\b{start}"),
        (Look::WordEndUnicode, r"\b{end}"),
        (Look::WordStartHalfUnicode, r"\b{start-half}"),
        (Look::WordEndHalfUnicode, r"\b{end-half}"),
        (Look::WordAscii, r"(?-u:\b)"),
        (Look::WordAsciiNegate, r"(?-u:\B)"),
        (Look::WordStartAscii, r"(?-u:\b{start})"),
        (Look::WordEndAscii, r"(?-u:\b{end})"),
        (Look::WordStartHalfAscii, r"(?-u:\b{start-half})"),
        (Look::WordEndHalfAscii, r"(?-u:\b{end-half})"),
        (Look::StartCRLF, "(?R:^)"),
        (Look::EndCRLF, "(?R:$)"),
    ];
    let same = |other: Places| {
        let all = KINDS.iter().flat_map(|&before| KINDS.map(|after| Place { before, after }));
        all.into_iter().all(|place| places.contains(place) == other.contains(place))
    };
    SPELLINGS.iter().find(|(look, _)| same(Places::of_look(*look))).map(|(_, text)| *text)
}
