//! The macro that defines, in both `text` and `bytes`, the aliases of the generic types and the
//! replacement API. Each module has its own `Replacer` trait, so that `impl Replacer for …` needs
//! no type argument.

/// `$module` is the name of the module, and `$b` what its string literals begin with.
macro_rules! interface {
    ($module:literal, $b:literal, $text:ty, $owned:ty) => {
        use std::borrow::Cow;

        pub use super::generic::{
            CaptureLocations, CaptureNames, Error, ErrorKind, SetMatches, SetMatchesIntoIter,
            SetMatchesIter, SyntaxError, escape,
        };

        interface!(@aliases $text:
            Regex, RegexBuilder, RegexSet, RegexSetBuilder, Match<'h>, Matches<'r, 'h>, Captures<'h>,
            CaptureMatches<'r, 'h>, SubCaptureMatches<'c, 'h>, Split<'r, 'h>, SplitN<'r, 'h>
        );

        /// What takes the place of a match: a template for [`Captures::expand`], a [`NoExpand`],
        /// or a function of the match's groups.
        ///
        #[doc = concat!(
            "```\n# use xgrep_engine::", $module, "::*;\n",
            "let twice = |groups: &Captures| groups[0].repeat(2);\n",
            "assert_eq!(*Regex::new(\"a\").unwrap().replace(", $b, "\"ab\", twice), *", $b, "\"aab\");\n```"
        )]
        pub trait Replacer {
            /// Appends to `out` what takes the place of this match.
            fn replace_append(&mut self, groups: &Captures<'_>, out: &mut $owned);

            /// The replacement, if it is the same for every match. No groups are then worked out.
            fn no_expansion(&mut self) -> Option<Cow<'_, $text>> {
                None
            }

            /// This replacer for one use, without giving it up.
            fn by_ref(&mut self) -> ReplacerRef<'_, Self> {
                ReplacerRef(self)
            }
        }

        impl<F: FnMut(&Captures<'_>) -> R, R: AsRef<$text>> Replacer for F {
            fn replace_append(&mut self, groups: &Captures<'_>, out: &mut $owned) {
                append(out, self(groups).as_ref());
            }
        }

        /// What [`Replacer::by_ref`] gives.
        ///
        #[doc = concat!(
            "```\n# use xgrep_engine::", $module, "::*;\n",
            "let (regex, mut dash) = (Regex::new(\"a\").unwrap(), NoExpand(", $b, "\"-\"));\n",
            "let once = regex.replace(", $b, "\"aa\", dash.by_ref());\n",
            "assert_eq!(*regex.replace(&once, dash), *", $b, "\"--\");\n```"
        )]
        #[derive(Debug)]
        pub struct ReplacerRef<'a, R: ?Sized>(&'a mut R);

        impl<R: Replacer + ?Sized> Replacer for ReplacerRef<'_, R> {
            fn replace_append(&mut self, groups: &Captures<'_>, out: &mut $owned) {
                self.0.replace_append(groups, out);
            }

            fn no_expansion(&mut self) -> Option<Cow<'_, $text>> {
                self.0.no_expansion()
            }
        }

        /// A replacement in which `$` is an ordinary character.
        ///
        #[doc = concat!(
            "```\n# use xgrep_engine::", $module, "::*;\n",
            "let price = Regex::new(\"x\").unwrap().replace(", $b, "\"x\", NoExpand(", $b, "\"$1\"));\n",
            "assert_eq!(*price, *", $b, "\"$1\");\n```"
        )]
        #[derive(Clone, Debug)]
        pub struct NoExpand<'s>(pub &'s $text);

        impl Replacer for NoExpand<'_> {
            fn replace_append(&mut self, _: &Captures<'_>, out: &mut $owned) {
                append(out, self.0);
            }

            fn no_expansion(&mut self) -> Option<Cow<'_, $text>> {
                Some(Cow::Borrowed(self.0))
            }
        }

        interface!(@templates $text, $owned:
            [] &$text, [] &$owned, [] $owned, [] Cow<'_, $text>, [] &Cow<'_, $text>
        );

        impl Regex {
            /// `haystack` with its leftmost match replaced. It is borrowed if there is none.
            ///
            #[doc = concat!(
                "```\n# use xgrep_engine::", $module, "::*;\n",
                "let pair = Regex::new(r\"(\\w)=(?<value>\\d)\").unwrap();\n",
                "assert_eq!(*pair.replace(", $b, "\"a=1 b=2\", ", $b, "\"$value:$1\"), *", $b, "\"1:a b=2\");\n```"
            )]
            pub fn replace<'h, R: Replacer>(&self, haystack: &'h $text, replacer: R) -> Cow<'h, $text> {
                self.replacen(haystack, 1, replacer)
            }

            /// `haystack` with every match replaced.
            ///
            #[doc = concat!(
                "```\n# use xgrep_engine::", $module, "::*;\n",
                "let spaces = Regex::new(\" +\").unwrap();\n",
                "assert_eq!(*spaces.replace_all(", $b, "\"a  b c\", ", $b, "\"-\"), *", $b, "\"a-b-c\");\n```"
            )]
            pub fn replace_all<'h, R: Replacer>(&self, haystack: &'h $text, replacer: R) -> Cow<'h, $text> {
                self.replacen(haystack, 0, replacer)
            }

            /// `haystack` with its first `limit` matches replaced, or all of them for 0.
            ///
            #[doc = concat!(
                "```\n# use xgrep_engine::", $module, "::*;\n",
                "let letter = Regex::new(\"a\").unwrap();\n",
                "assert_eq!(*letter.replacen(", $b, "\"aaa\", 2, ", $b, "\"b\"), *", $b, "\"bba\");\n```"
            )]
            pub fn replacen<'h, R: Replacer>(
                &self,
                haystack: &'h $text,
                limit: usize,
                mut replacer: R,
            ) -> Cow<'h, $text> {
                let limit = if limit == 0 { usize::MAX } else { limit };
                if let Some(fixed) = replacer.no_expansion() {
                    let matches = self.find_iter(haystack).take(limit);
                    return spliced(haystack, matches, |found| *found, |_, out| append(out, &fixed));
                }
                let matches = self.captures_iter(haystack).take(limit);
                spliced(haystack, matches, Captures::get_match, |groups, out| {
                    replacer.replace_append(groups, out)
                })
            }
        }

        /// `haystack` with what `replace` appends in the `place` of each of `matches`.
        fn spliced<'h, M>(
            haystack: &'h $text,
            matches: impl Iterator<Item = M>,
            place: impl Fn(&M) -> Match<'h>,
            mut replace: impl FnMut(&M, &mut $owned),
        ) -> Cow<'h, $text> {
            let (mut spliced, mut done) = (None, 0);
            for found in matches {
                let out = spliced.get_or_insert_with(|| <$owned>::with_capacity(haystack.len()));
                append(out, &haystack[done..place(&found).start()]);
                replace(&found, out);
                done = place(&found).end();
            }
            let Some(mut out) = spliced else { return Cow::Borrowed(haystack) };
            append(&mut out, &haystack[done..]);
            Cow::Owned(out)
        }
    };

    (@aliases $text:ty: $($name:ident $(<$($lifetime:lifetime),+>)?),+) => {$(
        #[doc = concat!(
            "[`generic::", stringify!($name), "`](super::generic::", stringify!($name), ") for `",
            stringify!($text), "`, where its examples are."
        )]
        pub type $name$(<$($lifetime),+>)? = super::generic::$name<$($($lifetime,)+)? $text>;
    )+};

    (@templates $text:ty, $owned:ty: $([$($generics:tt)*] $template:ty),+) => {$(
        impl<$($generics)*> Replacer for $template {
            fn replace_append(&mut self, groups: &Captures<'_>, out: &mut $owned) {
                groups.expand(&self[..], out);
            }

            fn no_expansion(&mut self) -> Option<Cow<'_, $text>> {
                let template: &$text = &self[..];
                let bytes: &[u8] = template.as_ref();
                (!bytes.contains(&b'$')).then_some(Cow::Borrowed(template))
            }
        }
    )+};
}

pub(super) use interface;

/// The body of both `regex!` macros.
#[doc(hidden)]
#[macro_export]
macro_rules! __static_regex {
    ($regex:ty, $pattern:literal) => {{
        static COMPILED: ::std::sync::LazyLock<$regex> = ::std::sync::LazyLock::new(|| {
            <$regex>::new($pattern).unwrap_or_else(|error| ::std::panic!("{}", error))
        });
        &*COMPILED
    }};
}
