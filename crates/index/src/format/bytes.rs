//! Numbers and strings as bytes: LEB128, and little-endian words for hashes.

/// Appends to what is being encoded.
pub(crate) trait Put {
    fn number(&mut self, number: impl Into<u64>);
    fn word(&mut self, word: u64);
    /// With its length before it.
    fn string(&mut self, bytes: &[u8]);
}

impl Put for Vec<u8> {
    fn number(&mut self, number: impl Into<u64>) {
        let mut rest = number.into();
        while rest >= 0x80 {
            self.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        self.push(rest as u8);
    }

    fn word(&mut self, word: u64) {
        self.extend(word.to_le_bytes());
    }

    fn string(&mut self, bytes: &[u8]) {
        self.number(bytes.len() as u64);
        self.extend_from_slice(bytes);
    }
}

/// What is still to be decoded. Each method gives `None` for bytes that no writer makes.
pub(crate) struct Reader<'a>(pub(crate) &'a [u8]);

impl<'a> Reader<'a> {
    #[inline]
    pub(crate) fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    #[inline(always)]
    pub(crate) fn number<T: TryFrom<u64>>(&mut self) -> Option<T> {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7F).checked_shl(shift)?;
            if byte < 0x80 {
                return number.try_into().ok();
            }
            shift += 7;
        }
    }

    #[inline]
    pub(crate) fn word(&mut self) -> Option<u64> {
        self.0.split_off(..8)?.try_into().ok().map(u64::from_le_bytes)
    }

    #[inline]
    pub(crate) fn string(&mut self) -> Option<&'a [u8]> {
        let length = self.number()?;
        self.0.split_off(..length)
    }

    /// A count, and as many items. Each takes a byte at least, which bounds the memory.
    pub(crate) fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let count = self.number().filter(|&count| count <= self.0.len())?;
        let mut items = Vec::with_capacity(count);
        (0..count).try_for_each(|_| item(self).map(|it| items.push(it)))?;
        Some(items)
    }
}
