//! The colours of a cloud, and their depth in each format.

use super::attributes::colour_fields;
use super::cloud::Cloud;
use super::field::Field;
use super::motion;
use super::scalar::Scalar;

/// One of 256 levels, saved as a share with three decimals, is off by less than this part of a level.
const ON_LEVEL: f64 = 0.13;

impl Cloud {
    pub(crate) fn colour(&self) -> Option<[usize; 3]> {
        let found = colour_fields(motion::names(&self.fields).into_iter())?;
        // A point without a colour has NaN.
        found
            .iter()
            .all(|&at| !self.column(at).any(|value| !value.is_nan() && !(0.0..=65535.0).contains(&value)))
            .then_some(found)
    }

    /// Scales any colour to a whole number of `scalar`, from 0..1, 0..255 or 0..65535, whichever it seems to be in.
    pub(crate) fn set_colour_depth(&mut self, scalar: Scalar) {
        let Some(channels) = self.colour() else { return };
        let largest = channels.iter().flat_map(|&at| self.column(at)).fold(0.0, f64::max);
        let is_share = largest <= 1.0 && self.fields[channels[0]].scalar.kind() == b'f';
        let old = if is_share {
            1.0
        } else if largest <= 255.0 {
            255.0
        } else {
            65535.0
        };
        let new = if scalar == Scalar::U8 { 255.0 } else { 65535.0 };
        let (mut is_coarser, mut is_rounded) = (false, false);
        for row in self.values.chunks_exact_mut(self.fields.len()) {
            for at in channels {
                let value = row[at].max(0.0);
                // Scanners widen 8 bits to 16 by a factor of 256 or of 257, and the high byte undoes both.
                is_coarser |= old > new && value % 256.0 != 0.0 && value % 257.0 != 0.0;
                row[at] = if old > new { (value / 256.0).floor() } else { (value * new / old).round() };
                is_rounded |= old <= new && (value * new / old - row[at]).abs() > ON_LEVEL * new / 255.0;
            }
        }
        self.lost.extend(is_coarser.then(|| "the low 8 bits of the colours".to_owned()));
        self.lost.extend(is_rounded.then(|| "the shades between 256 levels of colour".to_owned()));
        for (at, name) in channels.into_iter().zip(["red", "green", "blue"]) {
            self.fields[at] = Field::new(name, scalar);
        }
    }
}
