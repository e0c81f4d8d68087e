//! The one way to run vector code: on the widest instructions that the processor has, chosen at run time.
//!
//! [`vectorized!`] compiles plain loops for each level, and [`with_simd!`] gives explicit vectors of eight floats.
//! Every level does the same operations in the same order, so all give the same bits. A multiply-add is fused only
//! where the code asks for it, and then at every level.

mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::sync::LazyLock;

pub(crate) use portable::Portable;

pub(crate) const WIDTH: usize = 8;

/// An instruction set that is known to be present.
pub(crate) trait Simd: Copy + Send + Sync {
    type Vector: Copy;
    /// A truth for each lane.
    type Mask: Copy;
    /// Four floats, for code that needs many values in registers at every level.
    type Quad: Copy;
    /// How many vectors the registers hold.
    const REGISTERS: usize;

    /// Runs `work` with this level's instructions. It, and all that it calls with a vector, must be inlined.
    fn enable<R>(self, work: impl FnOnce() -> R) -> R;
    fn pack(self, values: [f64; WIDTH]) -> Self::Vector;
    fn unpack(self, vector: Self::Vector) -> [f64; WIDTH];
    /// Fewer than eight values, then zeros.
    fn load_partial(self, values: &[f64]) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a * b + c`, rounded once.
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// `a` where `a < b`, else `b`.
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a` where `a > b`, else `b`.
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn less(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;
    fn either(self, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    /// `a` and not `b`.
    fn unless(self, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    /// `a` where the mask holds, else `b`.
    fn select(self, mask: Self::Mask, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Bit k is lane k.
    fn bits(self, mask: Self::Mask) -> u32;

    fn pack_quad(self, values: [f64; 4]) -> Self::Quad;
    fn unpack_quad(self, quad: Self::Quad) -> [f64; 4];
    /// The lesser and the greater of each lane.
    fn ordered(self, a: Self::Quad, b: Self::Quad) -> [Self::Quad; 2];
    fn transposed(self, rows: [Self::Quad; 4]) -> [Self::Quad; 4];

    #[inline(always)]
    fn splat(self, value: f64) -> Self::Vector {
        self.pack([value; WIDTH])
    }

    /// The values from `start` on. Panics if fewer than eight are left.
    #[inline(always)]
    fn load(self, values: &[f64], start: usize) -> Self::Vector {
        self.pack(values[start..start + WIDTH].as_chunks().0[0])
    }

    /// The values from `start` on, with zeros past the end.
    #[inline(always)]
    fn load_padded(self, values: &[f64], start: usize) -> Self::Vector {
        if start + WIDTH <= values.len() {
            self.load(values, start)
        } else {
            cold();
            self.load_partial(&values[start.min(values.len())..])
        }
    }

    /// Keeps the first `count` lanes, which must not be negative, and zeroes the rest.
    #[inline(always)]
    fn first(self, vector: Self::Vector, count: usize) -> Self::Vector {
        const OPEN: f64 = f64::INFINITY;
        static CEILINGS: [f64; 2 * WIDTH] =
            [OPEN, OPEN, OPEN, OPEN, OPEN, OPEN, OPEN, OPEN, 0., 0., 0., 0., 0., 0., 0., 0.];
        self.min(self.max(vector, self.splat(0.0)), self.load(&CEILINGS, WIDTH - count.min(WIDTH)))
    }

    #[inline(always)]
    fn sum(self, vector: Self::Vector) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.unpack(vector);
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}

#[cold]
#[inline(always)]
fn cold() {}

/// The choice among the implementations of [`Simd`].
#[derive(Clone, Copy, Debug)]
pub(crate) enum Level {
    Portable(Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
}

impl Level {
    /// The levels of this processor, widest last.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        let levels = std::iter::once(Self::Portable(Portable));
        #[cfg(target_arch = "x86_64")]
        let levels =
            levels.chain(pulp::x86::V3::try_new().map(Self::Avx2)).chain(pulp::x86::V4::try_new().map(Self::Avx512));
        levels
    }

    #[inline]
    pub(crate) fn current() -> Self {
        static WIDEST: LazyLock<Level> =
            LazyLock::new(|| Level::available().last().unwrap_or(Level::Portable(Portable)));
        #[cfg(test)]
        if let Some(level) = FORCED.get() {
            return level;
        }
        *WIDEST
    }

    /// For the few loops that need an instruction which the compiler does not find.
    #[cfg(target_arch = "x86_64")]
    pub(crate) fn avx2(self) -> Option<pulp::x86::V3> {
        match self {
            Self::Portable(_) => None,
            Self::Avx2(simd) => Some(simd),
            Self::Avx512(simd) => Some(*simd),
        }
    }

    /// Runs `work` on a pool whose threads all use this level.
    #[cfg(test)]
    pub(crate) fn force<T: Send>(self, threads: usize, work: impl FnOnce() -> T + Send) -> T {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
        builder.start_handler(move |_| FORCED.set(Some(self))).build().unwrap().install(work)
    }
}

#[cfg(test)]
thread_local! {
    static FORCED: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
}

/// Compiles `$body` once for each level, with `$simd` bound to it, and runs the current one.
macro_rules! with_simd {
    (|$simd:ident| $body:expr) => {
        match $crate::simd::Level::current() {
            $crate::simd::Level::Portable($simd) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx2($simd) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx512($simd) => $body,
        }
    };
}
pub(crate) use with_simd;

/// Evaluates `$body` with the current level's instructions. All that it calls in its loops must be inlined.
macro_rules! vectorized {
    ($body:expr) => {
        $crate::simd::with_simd!(|simd| $crate::simd::Simd::enable(
            simd,
            #[inline(always)]
            || $body
        ))
    };
}
pub(crate) use vectorized;

macro_rules! binary_operations {
    (|$this:ident, $a:ident, $b:ident| $($name:ident => $body:expr),+ $(,)?) => {$(
        #[inline(always)]
        fn $name($this, $a: Self::Vector, $b: Self::Vector) -> Self::Vector {
            $body
        }
    )+};
}
use binary_operations;
