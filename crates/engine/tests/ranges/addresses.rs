use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::ops::ControlFlow;

use fastrand::Rng;
use xgrep_engine::lines::{Program, Shown, Tuning};
use xgrep_syntax::{Boundary, Options, Sources, parse, parse_for_search};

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
            if after.starts_with(':') && bits == 32 && text.matches('.').count() == 4 {
                // That is an address with its port, as tcpdump writes it.
                continue;
            }
            pattern
                .finds(&format!("{before}{text}{after}"), &[text.as_str()][..usize::from(is_in)]);
        }
    }
}

#[test]
fn a_span_matches_the_addresses_between_its_ends() {
    let mut random = Rng::with_seed(5);
    for round in 0..40 {
        let is_v4 = round % 4 > 0;
        let address = |bits: u128| match is_v4 {
            true => IpAddr::from(Ipv4Addr::from(bits as u32)),
            false => Ipv6Addr::from(bits).into(),
        };
        let first = if is_v4 { random.u32(..1 << 31).into() } else { sparse(&mut random) >> 1 };
        let last = first + (random.u128(..1 << 30) >> random.u32(..31));
        let mut pattern = Pattern::new(&format!("{{{}..{}}}", address(first), address(last)));
        for _ in 0..100 {
            let step = random.i128(-(1 << 20)..1 << 20) >> random.u32(..21);
            let near = pick(&mut random, &[first, last]).saturating_add_signed(step);
            let text = address(near).to_string();
            pattern.finds(&text, &[text.as_str()][..usize::from((first..=last).contains(&near))]);
        }
    }
}

#[test]
fn a_list_that_is_looked_up_finds_what_its_ranges_do_when_spelt_out() {
    let (mut random, mut selected) = (Rng::with_seed(6), 0);
    for round in 0..12 {
        let v4 = |random: &mut Rng| {
            format!("10.{}.{}.{}", random.u8(..2), random.u8(..12), random.u8(..30))
        };
        let v6 = |random: &mut Rng| {
            u128::from(random.u8(..2)) << 125 | 0xffff_0a00_0000 | u128::from(random.u16(..800))
        };
        let block = |random: &mut Rng| match random.u8(round % 3..8) {
            0 => format!("{{{}/{}}}", Ipv6Addr::from(v6(random)), random.u8(120..=128)),
            1 | 2 => format!("{{{}}}", v4(random)),
            _ => format!("{{{}/{}}}", v4(random), random.u8(23..=32)),
        };
        let mut alternatives: Vec<String> = (0..18).map(|_| block(&mut random)).collect();
        alternatives.insert(pick(&mut random, &[0, 1, 18]), "up".into());
        let not = (round % 2 == 0).then(|| "down".to_owned()).into_iter().collect();
        let (sources, mut options) =
            (Sources { alternatives, and: Vec::new(), not }, Options::default());
        options.boundary =
            pick(&mut random, &[Boundary::None, Boundary::None, Boundary::Word, Boundary::Line]);
        let queries = [parse_for_search, parse].map(|parse| parse(&sources, &options).unwrap());
        assert!(queries[0].has_address_lists() && !queries[1].has_address_lists());
        let mut matchers = queries.map(|query| Program::new(query, Tuning::default()).matcher());
        for _ in 0..300 {
            let mut line = String::new();
            for _ in 0..random.usize(1..4) {
                let bits = v6(&mut random);
                line += pick(&mut random, &["", "", "", "x", "0", "1.", "[", "down "]);
                line += &if random.bool() { v4(&mut random) } else { spell(&mut random, bits) };
                line +=
                    pick(&mut random, &["", "", " ", " ", ":80 ", ".443 > ", ".7 ", "x ", " up"]);
            }
            let [listed, spelt] = matchers.each_mut().map(|matcher| {
                let mut found = Vec::new();
                matcher.matches(line.as_bytes(), Shown::Matches, |it| {
                    found.push(it.start..it.end);
                    ControlFlow::Continue(())
                });
                (matcher.count(line.as_bytes(), false), found)
            });
            selected += spelt.0;
            assert_eq!(listed, spelt, "{line} with {sources:?}");
        }
    }
    assert!(selected > 300, "{selected}");
}

#[test]
fn an_address_may_have_a_port_and_is_not_part_of_a_name() {
    Pattern::new("{::/0}")
        .finds("std::vec ::ffff:10.0.0.1:443 fe80::1%eth0", &["::ffff:10.0.0.1", "fe80::1"]);
    let packet = "10.0.0.1.443 > 2001:db8::5.80: 10.0.0.2.443 10.0.0.3.123456 >";
    Pattern::new("{10.0.0.0/8}|{2001:db8::5}").finds(packet, &["10.0.0.1", "2001:db8::5"]);
    Pattern::new(r"{10.0.0.0/8}\.443").finds("10.0.0.1.443", &["10.0.0.1.443"]);
}
