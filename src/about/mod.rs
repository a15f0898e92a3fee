//! What a command says of itself.

mod generate;
mod help;
mod introduction;
mod suggestions;
mod version;

pub(crate) use self::generate::generate;
use crate::command::Command;
use crate::flags::args::About;

pub(crate) fn about(command: Command, about: About) -> String {
    match about {
        About::ShortHelp => help::short(command),
        About::LongHelp => help::long(command),
        About::ShortVersion => version::short(command),
        About::LongVersion => version::long(command),
        About::Pcre2Version => version::pcre2(),
    }
}
