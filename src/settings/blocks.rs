//! `--blocks`: a list of addresses and blocks as it is published, turned into patterns.

use std::net::IpAddr;

/// The address or block on a line of such a list. None if it has only a comment.
pub(crate) fn listed_block(line: &str) -> Result<Option<&str>, String> {
    let block = line.split(['#', ';']).next().unwrap_or_default().trim();
    let (address, prefix) = block.split_once('/').unwrap_or((block, "0"));
    let bits = address.parse().map(|address: IpAddr| if address.is_ipv4() { 32 } else { 128 });
    match (bits, prefix.parse::<u8>()) {
        _ if block.is_empty() => Ok(None),
        (Ok(bits), Ok(length)) if length <= bits => Ok(Some(block)),
        _ => Err(format!(
            "'{}' is not an address or a CIDR block; put one on each line, as 203.0.113.7, \
             10.0.0.0/8 or 2001:db8::/32, with any comment after # or ;",
            block.chars().take(100).flat_map(char::escape_debug).collect::<String>()
        )),
    }
}

/// The range for a [`listed_block`]. With `is_marked` it is one in every syntax.
pub(super) fn pattern(block: &str, is_marked: bool) -> String {
    match (is_marked, block.contains('/'), block.contains(':')) {
        (false, ..) => ["{", block, "}"].concat(),
        (true, true, _) => ["(?&){", block, "}"].concat(),
        (true, false, is_v6) => ["(?&){", block, if is_v6 { "/128}" } else { "/32}" }].concat(),
    }
}
