//! The one way to run vector code: on the widest instructions that the processor has, chosen at run time.
//!
//! [`vectorized!`] compiles plain loops for each level, and [`with_simd!`] gives explicit vectors of eight floats.
//! Every level does the same operations in the same order, with no fused multiply-add, so all give the same bits.

use std::sync::LazyLock;

pub(crate) const WIDTH: usize = 8;

/// An instruction set that is known to be present.
pub(crate) trait Simd: Copy + Send + Sync {
    type Vector: Copy;

    /// Runs `work` with this level's instructions. It, and all that it calls with a vector, must be inlined.
    fn enable<R>(self, work: impl FnOnce() -> R) -> R;
    fn pack(self, values: [f64; WIDTH]) -> Self::Vector;
    fn unpack(self, vector: Self::Vector) -> [f64; WIDTH];
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a` where `a < b`, else `b`.
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a` where `a > b`, else `b`.
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Bit k says whether `a < b` in lane k.
    fn less(self, a: Self::Vector, b: Self::Vector) -> u32;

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
        if start + WIDTH <= values.len() { self.load(values, start) } else { self.pack(padded(values, start)) }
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
fn padded(values: &[f64], start: usize) -> [f64; WIDTH] {
    std::array::from_fn(|lane| values.get(start + lane).copied().unwrap_or(0.0))
}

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

/// Plain loops, which the compiler turns into SSE2 or NEON.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

macro_rules! binary_operations {
    (|$this:ident, $a:ident, $b:ident| $($name:ident => $body:expr),+ $(,)?) => {$(
        #[inline(always)]
        fn $name($this, $a: Self::Vector, $b: Self::Vector) -> Self::Vector {
            $body
        }
    )+};
}

impl Simd for Portable {
    type Vector = [f64; WIDTH];

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn pack(self, values: [f64; WIDTH]) -> Self::Vector {
        values
    }

    #[inline(always)]
    fn unpack(self, vector: Self::Vector) -> [f64; WIDTH] {
        vector
    }

    binary_operations! { |self, a, b|
        add => std::array::from_fn(|k| a[k] + b[k]),
        sub => std::array::from_fn(|k| a[k] - b[k]),
        mul => std::array::from_fn(|k| a[k] * b[k]),
        min => std::array::from_fn(|k| if a[k] < b[k] { a[k] } else { b[k] }),
        max => std::array::from_fn(|k| if a[k] > b[k] { a[k] } else { b[k] }),
    }

    #[inline(always)]
    fn less(self, a: Self::Vector, b: Self::Vector) -> u32 {
        (0..WIDTH).fold(0, |bits, k| bits | u32::from(a[k] < b[k]) << k)
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{__m256d, __m512d, _CMP_LT_OQ};

    use pulp::x86::{V3, V4};

    use super::{Simd, WIDTH};

    macro_rules! conversions {
        () => {
            #[inline(always)]
            fn enable<R>(self, work: impl FnOnce() -> R) -> R {
                self.vectorize(work)
            }

            #[inline(always)]
            fn pack(self, values: [f64; WIDTH]) -> Self::Vector {
                pulp::cast(values)
            }

            #[inline(always)]
            fn unpack(self, vector: Self::Vector) -> [f64; WIDTH] {
                pulp::cast(vector)
            }
        };
    }

    impl Simd for V3 {
        type Vector = [__m256d; 2];

        conversions!();

        binary_operations! { |self, a, b|
            add => [self.avx._mm256_add_pd(a[0], b[0]), self.avx._mm256_add_pd(a[1], b[1])],
            sub => [self.avx._mm256_sub_pd(a[0], b[0]), self.avx._mm256_sub_pd(a[1], b[1])],
            mul => [self.avx._mm256_mul_pd(a[0], b[0]), self.avx._mm256_mul_pd(a[1], b[1])],
            min => [self.avx._mm256_min_pd(a[0], b[0]), self.avx._mm256_min_pd(a[1], b[1])],
            max => [self.avx._mm256_max_pd(a[0], b[0]), self.avx._mm256_max_pd(a[1], b[1])],
        }

        #[inline(always)]
        fn less(self, a: Self::Vector, b: Self::Vector) -> u32 {
            let low = self.avx._mm256_movemask_pd(self.avx._mm256_cmp_pd::<_CMP_LT_OQ>(a[0], b[0]));
            let high = self.avx._mm256_movemask_pd(self.avx._mm256_cmp_pd::<_CMP_LT_OQ>(a[1], b[1]));
            (low | high << 4) as u32
        }
    }

    impl Simd for V4 {
        type Vector = __m512d;

        conversions!();

        binary_operations! { |self, a, b|
            add => self.avx512f._mm512_add_pd(a, b),
            sub => self.avx512f._mm512_sub_pd(a, b),
            mul => self.avx512f._mm512_mul_pd(a, b),
            min => self.avx512f._mm512_min_pd(a, b),
            max => self.avx512f._mm512_max_pd(a, b),
        }

        #[inline(always)]
        fn less(self, a: Self::Vector, b: Self::Vector) -> u32 {
            self.avx512f._mm512_cmp_pd_mask::<_CMP_LT_OQ>(a, b).into()
        }
    }
}
