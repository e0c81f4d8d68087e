//! Whether the types that held a cloud's coordinates still hold them after a move.

use super::affine::Affine;
use super::format::Format;
use super::scalar::Scalar;

/// The rounding, as a share of the cloud's size, that single precision costs within a few sizes of the origin.
const SHARE_OF_SIZE: f64 = 1.0 / (1 << 22) as f64;
/// The same within 64 sizes, for PCD, whose usual readers take doubles for zeros.
const SHARE_OF_SIZE_IN_PCD: f64 = 1.0 / (1 << 18) as f64;
/// A turn can nearly double a coordinate, and so its rounding, and a shift as long doubles it again.
const GROWTH: f64 = 4.0;
/// How many coordinates show whether text that is declared as `float` has more digits than that.
const TELLING_VALUES: usize = 3000;

/// Whether `value` is a single-precision number, or what one prints as with some number of digits.
fn spells_single(value: f64) -> bool {
    let single = f64::from(value as f32);
    single == value || {
        let digits = format!("{value:e}").bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count();
        format!("{single:.0$e}", digits - 1).parse() == Ok(value)
    }
}

/// How much single precision may round moved coordinates.
#[derive(Clone, Copy)]
pub(crate) struct Tolerance {
    /// The rounding that the source had already, in the units of the result.
    inherited: f64,
}

impl Tolerance {
    /// For `positions` of these types, before `matrix` moves them.
    pub(crate) fn new<'a>(
        scalars: &[Scalar],
        positions: impl Iterator<Item = &'a [f64]> + Clone,
        matrix: &Affine,
    ) -> Self {
        let values = positions.flatten().copied().filter(|value| value.is_finite());
        let mut farthest = 0.0f64;
        if scalars.iter().all(|&scalar| scalar == Scalar::F32) && values.clone().take(TELLING_VALUES).all(spells_single)
        {
            farthest = values.fold(0.0, |farthest, value| farthest.max(value.abs()));
        }
        let spacing = f64::from(farthest as f32 - (farthest as f32).next_down());
        let stretch = (0..scalars.len()).map(|axis| matrix.stretch(axis)).fold(f64::INFINITY, f64::min);
        let inherited = Some(spacing / 2.0 * stretch).filter(|it| it.is_finite()).unwrap_or(0.0);
        Self { inherited }
    }

    pub(crate) fn allows_single<'a>(self, format: Format, positions: impl Iterator<Item = &'a [f64]>) -> bool {
        self.allows(format, &[Scalar::F32; 3], positions)
    }

    /// Whether coordinates of these types hold the moved `positions`, in a file of `format`.
    pub(crate) fn allows<'a>(
        self,
        format: Format,
        scalars: &[Scalar],
        positions: impl Iterator<Item = &'a [f64]>,
    ) -> bool {
        let scalars: Vec<Scalar> = scalars.iter().map(|scalar| scalar.common()).collect();
        if scalars.iter().all(|&scalar| scalar == Scalar::F64) {
            return true;
        }
        let (mut low, mut high, mut rounding) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3], 0.0f64);
        for position in positions.filter(|position| position.iter().all(|value| value.is_finite())) {
            for (axis, (&value, &scalar)) in position.iter().zip(&scalars).enumerate() {
                (low[axis], high[axis]) = (low[axis].min(value), high[axis].max(value));
                match scalar {
                    Scalar::F32 => rounding = rounding.max((f64::from(value as f32) - value).abs()),
                    Scalar::F64 => {}
                    whole if whole.holds_whole(value) => {}
                    _ => return false,
                }
            }
        }
        let size = (0..scalars.len()).map(|axis| high[axis] - low[axis]).fold(0.0, f64::max);
        let share = if format == Format::Pcd { SHARE_OF_SIZE_IN_PCD } else { SHARE_OF_SIZE };
        rounding.is_finite() && rounding <= (share * size).max(GROWTH * self.inherited)
    }
}
