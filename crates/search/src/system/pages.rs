//! Memory in whole pages, which grows without a copy where the system can do that.

use std::io;

use memmap2::MmapMut;

/// From this size on, memory comes in huge pages where the system has them.
const HUGE_PAGE: usize = 2 << 20;

/// Zeroed bytes that start on a page boundary. A page costs nothing until it is touched.
#[derive(Default)]
pub(crate) struct Pages(Option<MmapMut>);

impl Pages {
    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        self.0.as_deref().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        self.0.as_deref_mut().unwrap_or_default()
    }

    /// Grows to at least `size` bytes, keeping its contents.
    pub(crate) fn grow(&mut self, size: usize) -> io::Result<()> {
        // Linux aligns a mapping to huge pages only if its length is a multiple of one.
        let size = if size > HUGE_PAGE { size.next_multiple_of(HUGE_PAGE) } else { size };
        match &mut self.0 {
            Some(pages) => resize(pages, size),
            None => MmapMut::map_anon(size).map(|pages| self.0 = Some(pages)),
        }
    }
}

#[cfg(target_os = "linux")]
fn resize(pages: &mut MmapMut, size: usize) -> io::Result<()> {
    // SAFETY: the mapping has no file behind it, so all of its new length is valid.
    unsafe { pages.remap(size, memmap2::RemapOptions::new().may_move(true))? };
    if size > HUGE_PAGE {
        // A line of 100 MB would otherwise spend most of its search on page faults.
        let _ = pages.advise(memmap2::Advice::HugePage);
    }
    Ok(())
}

#[cfg(not(target_os = "linux"))]
fn resize(pages: &mut MmapMut, size: usize) -> io::Result<()> {
    let mut larger = MmapMut::map_anon(size)?;
    larger[..pages.len()].copy_from_slice(pages);
    *pages = larger;
    Ok(())
}
