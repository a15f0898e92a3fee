//! A list of addresses and blocks as one term: any address, and a table to look it up in. Spelt out,
//! each block is a regex of its own, which for IPv6 takes about 100 KB.

use std::net::IpAddr;
use std::ops::Range;

use crate::range::{self, AddressSpan};
use crate::{Options, Query};

/// Fewer blocks are left to the automaton, which has their digits to search by.
const FEWEST_BLOCKS: usize = 16;

/// Those of an IPv6 address without `::`, whose end is written as an IPv4 address.
const FEWEST_COLONS: usize = 6;

/// The addresses of a list.
#[derive(Debug, Default)]
pub struct AddressList {
    /// The first and the last address of spans that are sorted and do not overlap.
    v4: Vec<(u32, u32)>,
    v6: Vec<(u128, u128)>,
}

impl AddressList {
    /// Whether `text` is an address that is on the list.
    pub fn contains(&self, text: &[u8]) -> bool {
        match str::from_utf8(text).map(str::parse) {
            Ok(Ok(IpAddr::V4(address))) => covers(&self.v4, address.to_bits()),
            Ok(Ok(IpAddr::V6(address))) => covers(&self.v6, address.to_bits()),
            _ => false,
        }
    }

    /// False if `line` surely has no address that is on the list. This is several times as fast as
    /// finding its addresses, since it takes any four numbers with dots between for one.
    pub fn may_be_in(&self, line: &[u8]) -> bool {
        let has_v4 = || {
            let mut dots = memchr::memchr_iter(b'.', line);
            dots.any(|dot| {
                dotted_around(line, dot).is_some_and(|address| covers(&self.v4, address))
            })
        };
        let has_v6 = || {
            let mut colons = memchr::memchr_iter(b':', line).enumerate();
            colons.any(|(count, at)| count + 1 >= FEWEST_COLONS || line.get(at + 1) == Some(&b':'))
        };
        (!self.v4.is_empty() && has_v4()) || (!self.v6.is_empty() && has_v6())
    }

    /// A pattern for every address of the kinds that it has.
    pub(crate) fn any_address(&self) -> &'static str {
        match (self.v4.is_empty(), self.v6.is_empty()) {
            (_, true) => "(?&){0.0.0.0/0}",
            (true, _) => "(?&){::/0}",
            _ => "(?&){0.0.0.0/0}|{::/0}",
        }
    }

    /// Each long run of `patterns` that are nothing but a range of addresses, with its list.
    pub(crate) fn runs(patterns: &[String], options: &Options) -> Vec<(Range<usize>, AddressList)> {
        let (mut runs, mut start) = (Vec::new(), 0);
        while start + FEWEST_BLOCKS <= patterns.len() {
            let mut list = AddressList::default();
            for span in
                patterns[start..].iter().map_while(|text| range::lone_addresses(text, options))
            {
                match span {
                    AddressSpan::V4(first, last) => list.v4.push((first, last)),
                    AddressSpan::V6(first, last) => list.v6.push((first, last)),
                }
            }
            let end = start + list.v4.len() + list.v6.len();
            if end - start >= FEWEST_BLOCKS {
                runs.push((start..end, AddressList { v4: joined(list.v4), v6: joined(list.v6) }));
            }
            start = end + 1;
        }
        runs
    }
}

/// The IPv4 address whose first dot is at `dot`.
fn dotted_around(line: &[u8], dot: usize) -> Option<u32> {
    let digits = line[..dot].iter().rev().take(3).take_while(|byte| byte.is_ascii_digit()).count();
    let (mut rest, mut address) = (&line[dot - digits..], 0);
    for part in 0..4 {
        rest = if part == 0 { rest } else { rest.strip_prefix(b".")? };
        let (digits, later) =
            rest.split_at(rest.iter().take(3).take_while(|it| it.is_ascii_digit()).count());
        let value = digits
            .iter()
            .map(|digit| u32::from(digit - b'0'))
            .reduce(|all, digit| 10 * all + digit)?;
        (rest, address) = (later, address << 8 | value & 0xFF);
    }
    Some(address)
}

fn joined<T: Copy + Ord>(mut spans: Vec<(T, T)>) -> Vec<(T, T)> {
    spans.sort_unstable();
    spans.dedup_by(|next, kept| {
        let overlaps = next.0 <= kept.1;
        kept.1 = if overlaps { kept.1.max(next.1) } else { kept.1 };
        overlaps
    });
    spans.shrink_to_fit();
    spans
}

fn covers<T: Copy + Ord>(spans: &[(T, T)], address: T) -> bool {
    spans[..spans.partition_point(|span| span.0 <= address)]
        .last()
        .is_some_and(|span| address <= span.1)
}

impl Query {
    /// The addresses of `term`, if it stands for a list of them. Its tree matches any address.
    #[doc(hidden)]
    pub fn address_list(&self, term: usize) -> Option<&std::sync::Arc<AddressList>> {
        let index = self.address_lists.binary_search_by_key(&term, |(own, _)| *own).ok()?;
        Some(&self.address_lists[index].1)
    }

    /// Whether any term has an [address list](Query::address_list).
    #[doc(hidden)]
    pub fn has_address_lists(&self) -> bool {
        !self.address_lists.is_empty()
    }
}
