//! Blocks of IPv4 and IPv6 addresses, in every spelling that `std::net` reads.

use std::net::IpAddr;

use super::fields::{Width, any_of, integers, unless};
use super::neighbours::Neighbours;
use super::{FORMS, Refusal};

/// Not inside a word, nor after a group of a longer address. `addr:2001:db8::1` does hold one.
const V6_START: &str = "(?<![0-9A-Za-z_]|::|(?<![0-9A-Za-z_])[0-9A-Fa-f]{1,4}:)";

/// Not before a group of a longer address.
const NO_MORE_GROUPS: &str = "(?!::|:[0-9A-Fa-f]{1,4}(?![0-9A-Za-z_]))";

const GROUPS: usize = 8;

/// The first group of the two that can be written as an IPv4 address.
const DOTTED: usize = 6;

/// The least and the greatest value of each byte.
#[derive(Clone, Debug)]
pub(crate) struct Block(Vec<(u8, u8)>);

impl Block {
    pub(super) fn parse(text: &str) -> Result<Block, Refusal> {
        let (address, prefix) = text.split_once('/').unwrap_or((text, ""));
        let bytes = match address.parse() {
            Ok(IpAddr::V4(address)) => address.octets().to_vec(),
            Ok(IpAddr::V6(address)) => address.octets().to_vec(),
            Err(_) => {
                return Err(Refusal::new(
                    format!("{address} is not an IPv4 or IPv6 address"),
                    FORMS,
                ));
            }
        };
        let bits = 8 * bytes.len();
        let Some(length) = prefix.parse::<usize>().ok().filter(|&length| length <= bits) else {
            let help = format!("the prefix of this address has from 0 to {bits} bits");
            return Err(Refusal::new(format!("there is no block /{prefix}"), help));
        };
        let limits = |(index, byte): (usize, u8)| {
            let free = (0xff_u16 >> length.saturating_sub(8 * index).min(8)) as u8;
            (byte & !free, byte | free)
        };
        Ok(Block(bytes.into_iter().enumerate().map(limits).collect()))
    }

    pub(super) fn regex(&self, neighbours: &Neighbours) -> String {
        let Neighbours { before, after, .. } = *neighbours;
        let no_point = unless(after.is_one_of(".") || after.is_surely_none_of(""), r"(?!\.[0-9])");
        if self.0.len() == 4 {
            let start = match before.is_one_of(".") {
                _ if before.is_surely_none_of("") => "",
                true => "(?<![0-9])",
                false => r"(?<![0-9]|[0-9]\.)",
            };
            let end = unless(after.is_surely_none_of(""), "(?![0-9])");
            return format!("{start}{}{end}{no_point}", dotted(&self.0));
        }
        let spellings =
            Spellings { bytes: &self.0, end: unless(after.is_one_of(":"), NO_MORE_GROUPS) };
        format!("{V6_START}{}(?![0-9A-Za-z_]){no_point}", spellings.after_groups(0))
    }
}

fn dotted(bytes: &[(u8, u8)]) -> String {
    let part = |&(low, high): &(u8, u8)| integers(low.into(), high.into(), 10, Width::Shortest);
    bytes.iter().map(part).collect::<Vec<_>>().join(r"\.")
}

/// The spellings of the addresses of an IPv6 block.
struct Spellings<'a> {
    bytes: &'a [(u8, u8)],
    /// For the place after the last group. After a dotted end, a colon begins a port.
    end: &'static str,
}

impl Spellings<'_> {
    fn limits(&self, group: usize) -> (u32, u32) {
        let (first, second) = (self.bytes[2 * group], self.bytes[2 * group + 1]);
        (
            u16::from_be_bytes([first.0, second.0]).into(),
            u16::from_be_bytes([first.1, second.1]).into(),
        )
    }

    /// From the group `index` on. `rest` gives what follows a group, from the next one's index.
    fn starting_at(&self, index: usize, rest: impl Fn(usize) -> String) -> String {
        let (low, high) = self.limits(index);
        let hexadecimal = integers(low, high, 16, Width::AtMost(4)) + &rest(index + 1);
        any_of(
            (index == DOTTED)
                .then(|| dotted(&self.bytes[2 * DOTTED..]))
                .into_iter()
                .chain([hexadecimal]),
        )
    }

    /// What follows `count` groups that have no `::` among them.
    fn after_groups(&self, count: usize) -> String {
        if count == GROUPS {
            return self.end.into();
        }
        let written = unless(count == 0, ":").to_owned()
            + &self.starting_at(count, |next| self.after_groups(next));
        let zeros = (count..GROUPS).take_while(|&group| self.limits(group).0 == 0);
        let tails: Vec<_> = zeros.map(|last_zero| self.tail(last_zero + 1, "")).collect();
        any_of(
            [written]
                .into_iter()
                .chain((!tails.is_empty()).then(|| format!("::{}", any_of(tails)))),
        )
    }

    /// The groups from `index` on, all written out, with `lead` before the first.
    fn tail(&self, index: usize, lead: &str) -> String {
        match index {
            GROUPS => self.end.into(),
            _ => lead.to_owned() + &self.starting_at(index, |next| self.tail(next, ":")),
        }
    }
}
