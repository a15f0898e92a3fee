//! The values that a shell offers for flags which take others too.

use xgrep_print::{Hyperlink, Palette};

use crate::command::Command;
use crate::flags::table::Flag;
use crate::settings::built_in_types;

/// A name for each encoding of the WHATWG standard, and the usual other names.
const ENCODINGS: &str = "auto none ascii big5 euc-jp euc-kr gb18030 gbk ibm866 iso-2022-jp iso-8859-1 \
    iso-8859-2 iso-8859-3 iso-8859-4 iso-8859-5 iso-8859-6 iso-8859-7 iso-8859-8 iso-8859-8-i iso-8859-9 \
    iso-8859-10 iso-8859-13 iso-8859-14 iso-8859-15 iso-8859-16 koi8-r koi8-u latin1 latin2 macintosh \
    shift_jis utf-8 utf-16 utf-16be utf-16le windows-874 windows-1250 windows-1251 windows-1252 \
    windows-1253 windows-1254 windows-1255 windows-1256 windows-1257 windows-1258 x-mac-cyrillic";

pub(super) fn suggestions(command: Command, flag: &Flag) -> Vec<String> {
    match flag.long {
        "type" | "type-not" => [vec!["all".into()], built_in_types(command)].concat(),
        "type-clear" => built_in_types(command),
        "encoding" => ENCODINGS.split(' ').map(String::from).collect(),
        "top" => vec!["all".into()],
        "colors" => Palette::named_settings(),
        "hyperlink-format" => Hyperlink::aliases().map(String::from).collect(),
        _ => flag.choices.iter().map(|&choice| choice.into()).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flags::args::Args;
    use crate::flags::table::{self, Action};
    use crate::flags::values::Value;

    #[test]
    fn each_flag_takes_every_value_that_is_offered_for_it() {
        let mut tried = 0;
        for flag in table::all() {
            let Action::Value { set, .. } = flag.action else { continue };
            for value in suggestions(Command::Xgrep, flag) {
                let mut args = Args::default();
                assert_eq!(set(&mut args, Value(value.clone().into())), Ok(()), "{value}");
                assert_eq!(args.unknown_encoding, None);
                tried += 1;
            }
        }
        assert!(tried > 800, "{tried}");
    }
}
