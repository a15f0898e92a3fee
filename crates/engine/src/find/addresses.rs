//! Finds the matches of a list of addresses: derivatives find each address, and the list is asked for it.

use std::sync::Arc;

use xgrep_syntax::AddressList;

use super::{Demand, Find, Match};
use crate::dfa::{Subject, Until};
use crate::vector::Sample;

pub(crate) struct ListedAddresses {
    pub(crate) any_address: Box<dyn Find>,
    pub(crate) list: Arc<AddressList>,
}

impl Find for ListedAddresses {
    fn begin(&mut self, subject: &mut Subject, from: usize, _: Demand) {
        self.any_address.begin(subject, from, Demand::All);
    }

    fn next(&mut self, subject: &mut Subject, mut from: usize) -> Option<Match> {
        loop {
            let found = self.any_address.next(subject, from)?;
            let address = &subject.text[found.start..found.end];
            if self.list.contains(address) {
                return Some(found);
            }
            // An IPv6 address may end in an IPv4 one.
            from = if address.contains(&b':') { found.start + 1 } else { found.end };
        }
    }

    fn first(&mut self, subject: &mut Subject, from: usize, _: Until) -> Option<Match> {
        self.list.may_be_in(subject.text).then_some(())?;
        self.begin(subject, from, Demand::First);
        self.next(subject, from)
    }

    fn tune(&mut self, sample: &Sample) {
        self.any_address.tune(sample);
    }
}
