//! Chooses the instruction set that kernels run on: the processor's best, unless the environment
//! variable `XGREP_SIMD` names a lower one.

use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::LazyLock;

use super::portable::Portable;
#[cfg(target_arch = "x86_64")]
use super::x86::{Avx2, Avx512, Ssse3};
use super::{Bound, Kernel, Search, Simd};

/// An instruction set that this processor has.
#[derive(Clone, Copy)]
enum Backend {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Ssse3(Ssse3),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

/// Each with its name, the best first.
fn available() -> impl Iterator<Item = (&'static str, Backend)> {
    let backends = [
        #[cfg(target_arch = "x86_64")]
        Avx512::detect().map(|simd| ("avx512", Backend::Avx512(simd))),
        #[cfg(target_arch = "x86_64")]
        Avx2::detect().map(|simd| ("avx2", Backend::Avx2(simd))),
        #[cfg(target_arch = "x86_64")]
        Ssse3::detect().map(|simd| ("ssse3", Backend::Ssse3(simd))),
        Some(("portable", Backend::Portable)),
    ];
    backends.into_iter().flatten()
}

static CHOSEN: LazyLock<Backend> = LazyLock::new(|| {
    let wanted = std::env::var_os("XGREP_SIMD").unwrap_or_default();
    let named = available().find(|(name, _)| wanted == *name);
    let why = if named.is_some() { "XGREP_SIMD names it" } else { "it is this processor's best" };
    let (name, backend) = named.or(available().next()).unwrap_or(("portable", Backend::Portable));
    log::debug!("vector instructions: {name}, because {why}");
    backend
});

thread_local! {
    /// [`CHOSEN`], once this thread has read it. A test sets its own.
    static CURRENT: Cell<Option<Backend>> = const { Cell::new(None) };
}

#[cold]
fn first_use() -> Backend {
    CURRENT.set(Some(*CHOSEN));
    *CHOSEN
}

#[inline]
pub(crate) fn run<K: Kernel>(kernel: K) -> K::Output {
    /// Out of line, as the x86 versions are, so that a caller holds only the choice.
    #[inline(never)]
    fn portably<K: Kernel>(kernel: K) -> K::Output {
        kernel.run(Portable)
    }
    match CURRENT.get().unwrap_or_else(first_use) {
        Backend::Portable => portably(kernel),
        #[cfg(target_arch = "x86_64")]
        Backend::Ssse3(simd) => simd.run(kernel),
        #[cfg(target_arch = "x86_64")]
        Backend::Avx2(simd) => simd.run(kernel),
        #[cfg(target_arch = "x86_64")]
        Backend::Avx512(simd) => simd.run(kernel),
    }
}

/// `K` for the instruction set that [`run`] uses.
pub(crate) fn bind<K: Search>() -> Bound<K::Needle> {
    struct Bind<K>(PhantomData<K>);
    impl<K: Search> Kernel for Bind<K> {
        type Output = Bound<K::Needle>;
        fn run<S: Simd>(self, simd: S) -> Bound<K::Needle> {
            simd.bind::<K>()
        }
    }
    run(Bind::<K>(PhantomData))
}

/// Reads the constants of the instruction set.
struct Traits;

impl Kernel for Traits {
    type Output = (f32, f32);

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> (f32, f32) {
        (S::SLOWNESS, S::LOOK_UP_SLOWNESS)
    }
}

/// Roughly how many times longer a kernel takes here than with AVX2.
pub(crate) fn slowness() -> f32 {
    run(Traits).0
}

/// Like [`slowness`], for a kernel that is mostly table look-ups.
pub(crate) fn look_up_slowness() -> f32 {
    run(Traits).1
}

/// Runs `check` on each instruction set of this processor, and gives it the set's name.
#[cfg(test)]
pub(crate) fn at_each_level(mut check: impl FnMut(&str)) {
    for (name, backend) in available() {
        CURRENT.set(Some(backend));
        check(name);
    }
    CURRENT.set(None);
}
