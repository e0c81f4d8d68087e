//! AVX2 with FMA, and AVX-512.

use std::arch::x86_64::{__m256d, __m512d, _CMP_LT_OQ};

use pulp::x86::{V3, V4};

use super::{Simd, WIDTH, binary_operations};

macro_rules! shared_operations {
    () => {
        type Quad = __m256d;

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

        #[inline(always)]
        fn pack_quad(self, values: [f64; 4]) -> Self::Quad {
            pulp::cast(values)
        }

        #[inline(always)]
        fn unpack_quad(self, quad: Self::Quad) -> [f64; 4] {
            pulp::cast(quad)
        }

        #[inline(always)]
        fn ordered(self, a: Self::Quad, b: Self::Quad) -> [Self::Quad; 2] {
            // Each gives its second operand on a tie, so both zeros keep their signs.
            [self.avx._mm256_min_pd(a, b), self.avx._mm256_max_pd(b, a)]
        }

        #[inline(always)]
        fn transposed(self, [a, b, c, d]: [Self::Quad; 4]) -> [Self::Quad; 4] {
            let avx = self.avx;
            let (ac_low, bd_low) = (avx._mm256_permute2f128_pd::<0x20>(a, c), avx._mm256_permute2f128_pd::<0x20>(b, d));
            let (ac_high, bd_high) =
                (avx._mm256_permute2f128_pd::<0x31>(a, c), avx._mm256_permute2f128_pd::<0x31>(b, d));
            [
                avx._mm256_unpacklo_pd(ac_low, bd_low),
                avx._mm256_unpackhi_pd(ac_low, bd_low),
                avx._mm256_unpacklo_pd(ac_high, bd_high),
                avx._mm256_unpackhi_pd(ac_high, bd_high),
            ]
        }
    };
}

impl Simd for V3 {
    type Vector = [__m256d; 2];
    const REGISTERS: usize = 8;

    shared_operations!();

    binary_operations! { |self, a, b|
        add => [self.avx._mm256_add_pd(a[0], b[0]), self.avx._mm256_add_pd(a[1], b[1])],
        sub => [self.avx._mm256_sub_pd(a[0], b[0]), self.avx._mm256_sub_pd(a[1], b[1])],
        mul => [self.avx._mm256_mul_pd(a[0], b[0]), self.avx._mm256_mul_pd(a[1], b[1])],
        min => [self.avx._mm256_min_pd(a[0], b[0]), self.avx._mm256_min_pd(a[1], b[1])],
        max => [self.avx._mm256_max_pd(a[0], b[0]), self.avx._mm256_max_pd(a[1], b[1])],
    }

    #[inline(always)]
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector {
        [self.fma._mm256_fmadd_pd(a[0], b[0], c[0]), self.fma._mm256_fmadd_pd(a[1], b[1], c[1])]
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
    const REGISTERS: usize = 32;

    shared_operations!();

    binary_operations! { |self, a, b|
        add => self.avx512f._mm512_add_pd(a, b),
        sub => self.avx512f._mm512_sub_pd(a, b),
        mul => self.avx512f._mm512_mul_pd(a, b),
        min => self.avx512f._mm512_min_pd(a, b),
        max => self.avx512f._mm512_max_pd(a, b),
    }

    #[inline(always)]
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector {
        self.avx512f._mm512_fmadd_pd(a, b, c)
    }

    #[inline(always)]
    fn less(self, a: Self::Vector, b: Self::Vector) -> u32 {
        self.avx512f._mm512_cmp_pd_mask::<_CMP_LT_OQ>(a, b).into()
    }
}
