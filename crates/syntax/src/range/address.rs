//! Blocks and spans of IPv4 and IPv6 addresses, in every spelling that `std::net` reads.

use std::net::IpAddr;

use super::fields::{Width, any_of, integers, unless};
use super::neighbours::Neighbours;
use super::{FORMS, Refusal};

/// Not inside a word, nor after a group of a longer address. `addr:2001:db8::1` does hold one.
const V6_START: &str = "(?<![0-9A-Za-z_]|::|(?<![0-9A-Za-z_])[0-9A-Fa-f]{1,4}:)";

/// Not before a group of a longer address.
const NO_MORE_GROUPS: &str = "(?!::|:[0-9A-Fa-f]{1,4}(?![0-9A-Za-z_]))";

/// Not before a part of a longer number. But tcpdump writes a port so, and then ` >` or `:`.
const NO_MORE_PARTS: &str = r"(?!\.[0-9](?![0-9]{0,4}(?: >|:)))";

const GROUPS: usize = 8;

/// The first group of the two that can be written as an IPv4 address.
const DOTTED: usize = 6;

/// The first and the last of some addresses.
#[derive(Clone, Copy, Debug)]
pub(crate) enum AddressSpan {
    V4(u32, u32),
    V6(u128, u128),
}

/// The addresses whose bytes each lie between a least and a greatest value.
type ByteLimits = Vec<(u8, u8)>;

impl AddressSpan {
    /// A block such as `10.0.0.0/8`, or one address.
    pub(super) fn of_block(text: &str) -> Result<AddressSpan, Refusal> {
        let (address, prefix) = text.split_once('/').map_or((text, None), |(a, b)| (a, Some(b)));
        let Ok(parsed) = address.parse::<IpAddr>() else {
            return Err(Refusal::new(format!("{address} is not an IPv4 or IPv6 address"), FORMS));
        };
        let bits = if parsed.is_ipv4() { 32 } else { 128 };
        let Some(length) = prefix.map_or(Some(bits), |it| it.parse().ok()).filter(|&it| it <= bits)
        else {
            let help = format!("the prefix of this address has from 0 to {bits} bits");
            return Err(Refusal::new(
                format!("there is no block /{}", prefix.unwrap_or_default()),
                help,
            ));
        };
        Ok(match parsed {
            IpAddr::V4(address) => {
                let free = u32::MAX.unbounded_shr(length);
                AddressSpan::V4(address.to_bits() & !free, address.to_bits() | free)
            }
            IpAddr::V6(address) => {
                let free = u128::MAX.unbounded_shr(length);
                AddressSpan::V6(address.to_bits() & !free, address.to_bits() | free)
            }
        })
    }

    /// The bounds are of one kind, and one may be open.
    pub(super) fn between(first: Option<IpAddr>, last: Option<IpAddr>) -> AddressSpan {
        let bits = |address| match address {
            IpAddr::V4(address) => address.to_bits().into(),
            IpAddr::V6(address) => address.to_bits(),
        };
        let (low, high) = (first.map_or(0, bits), last.map_or(u128::MAX, bits));
        match first.or(last) {
            Some(IpAddr::V4(_)) => AddressSpan::V4(low as u32, high as u32),
            _ => AddressSpan::V6(low, high),
        }
    }

    pub(super) fn regex(self, neighbours: &Neighbours) -> String {
        let Neighbours { before, after, .. } = *neighbours;
        let no_point = unless(after.is_one_of(".") || after.is_surely_none_of(""), NO_MORE_PARTS);
        match self {
            AddressSpan::V4(first, last) => {
                let start = match before.is_one_of(".") {
                    _ if before.is_surely_none_of("") => "",
                    true => "(?<![0-9])",
                    false => r"(?<![0-9]|[0-9]\.)",
                };
                let all = split(&first.to_be_bytes(), &last.to_be_bytes());
                let end = unless(after.is_surely_none_of(""), "(?![0-9])");
                format!("{start}{}{end}{no_point}", any_of(all.iter().map(|bytes| dotted(bytes))))
            }
            AddressSpan::V6(first, last) => {
                let end = unless(after.is_one_of(":"), NO_MORE_GROUPS);
                let all = split(&first.to_be_bytes(), &last.to_be_bytes());
                let spellings =
                    any_of(all.iter().map(|bytes| Spellings { bytes, end }.after_groups(0)));
                format!("{V6_START}{spellings}(?![0-9A-Za-z_]){no_point}")
            }
        }
    }
}

/// The addresses from `low` to `high`. In each part, all bytes after one that varies take any value.
fn split(low: &[u8], high: &[u8]) -> Vec<ByteLimits> {
    let (Some((&first, low)), Some((&last, high))) = (low.split_first(), high.split_first()) else {
        return vec![Vec::new()];
    };
    let (least, greatest) = (&vec![0; low.len()][..], &vec![u8::MAX; low.len()][..]);
    let part = |limits: (u8, u8), low, high| {
        split(low, high).into_iter().map(move |later| [vec![limits], later].concat())
    };
    if first == last {
        return part((first, last), low, high).collect();
    }
    // The first bytes that any later ones may follow.
    let (from, to) = (first + u8::from(low != least), last - u8::from(high != greatest));
    let parts = [
        (first < from).then(|| part((first, first), low, greatest)),
        (from <= to).then(|| part((from, to), least, greatest)),
        (to < last).then(|| part((last, last), least, high)),
    ];
    parts.into_iter().flatten().flatten().collect()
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
