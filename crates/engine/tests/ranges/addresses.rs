use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use fastrand::Rng;

use crate::{Pattern, pick};

/// An address with many groups of zeros, so that `::` has places to stand.
fn sparse(random: &mut Rng) -> u128 {
    (0..8).fold(0, |all, _| {
        all << 16 | u128::from(random.u16(..) >> pick(random, &[0, 6, 12, 15, 15]) & !1)
    })
}

/// Any spelling, or now and then something close to one.
fn spell(random: &mut Rng, address: u128) -> String {
    let group = |value: u16| {
        let text = format!("{value:0width$x}", width = random.usize(1..5));
        if random.bool() { text.to_uppercase() } else { text }
    };
    let mut groups = Ipv6Addr::from(address).segments().map(group).to_vec();
    if random.u8(..4) == 0 {
        groups.splice(6.., [Ipv4Addr::from(address as u32).to_string()]);
    }
    let start = random.usize(..groups.len());
    let zeros =
        groups[start..].iter().take_while(|it| it.bytes().all(|digit| digit == b'0')).count();
    match random.u8(..12) {
        0 => groups[1..].join(":"),
        1 => groups.join(":") + "0",
        2.. if zeros > 0 => {
            let end = start + random.usize(1..=zeros);
            format!("{}::{}", groups[..start].join(":"), groups[end..].join(":"))
        }
        _ => groups.join(":"),
    }
}

#[test]
fn a_block_matches_what_std_net_reads_as_an_address_in_it() {
    let mut random = Rng::with_seed(4);
    for round in 0..60 {
        let (bits, base) =
            if round % 2 == 0 { (32, random.u32(..).into()) } else { (128, sparse(&mut random)) };
        let length = random.u32(..=bits);
        let network = |address: u128| address.checked_shr(bits - length).unwrap_or(0);
        let written = if bits == 32 {
            Ipv4Addr::from(base as u32).to_string()
        } else {
            Ipv6Addr::from(base).to_string()
        };
        let mut pattern = Pattern::new(&format!("{{{written}/{length}}}"));
        for _ in 0..100 {
            let noise = if bits == 32 { random.u32(..).into() } else { sparse(&mut random) };
            let kept = (length + 2).saturating_sub(random.u32(..4));
            let address = base ^ (noise.checked_shr(kept).unwrap_or(0));
            let text = match (bits, random.u8(..8)) {
                (32, 0) => {
                    format!("{}{}", Ipv4Addr::from(address as u32), pick(&mut random, &["0", ".1"]))
                }
                (32, 1) => format!(
                    "{}{}",
                    pick(&mut random, &["0", "1", "1."]),
                    Ipv4Addr::from(address as u32)
                ),
                (32, _) => Ipv4Addr::from(address as u32).to_string(),
                _ => spell(&mut random, address),
            };
            let is_in = text.parse().is_ok_and(|parsed| match parsed {
                IpAddr::V4(parsed) => network(u32::from(parsed).into()) == network(base),
                IpAddr::V6(parsed) => network(parsed.into()) == network(base),
            });
            let (before, after) = pick(
                &mut random,
                &[("", ""), ("from ", "."), ("[", "]:443"), ("addr:", ": up"), ("=", "/24")],
            );
            pattern
                .finds(&format!("{before}{text}{after}"), &[text.as_str()][..usize::from(is_in)]);
        }
    }
}

#[test]
fn an_address_may_have_a_port_and_is_not_part_of_a_name() {
    Pattern::new("{::/0}")
        .finds("std::vec ::ffff:10.0.0.1:443 fe80::1%eth0", &["::ffff:10.0.0.1", "fe80::1"]);
    Pattern::new(r"{10.0.0.0/8}\.443").finds("10.0.0.1.443", &["10.0.0.1.443"]);
}
