//! Colour as the eye sees it, for sRGB: luminance, CIELAB and the CIEDE2000 difference.

use std::sync::LazyLock;

use super::space::{Rgb, clipped};

/// From linear sRGB to XYZ, with the white point D65 divided out.
const TO_XYZ: [Rgb; 3] =
    [[0.433_953, 0.376_219, 0.189_828], [0.212_673, 0.715_152, 0.072_175], [0.017_757, 0.109_468, 0.872_775]];

/// For a level from 0 to 1, to within 1e-6.
fn linear(level: f32) -> f32 {
    const STEPS: usize = 1024;
    static TABLE: LazyLock<[f32; STEPS + 2]> = LazyLock::new(|| {
        let exact =
            |level: f32| if level <= 0.04045 { level / 12.92 } else { libm::powf((level + 0.055) / 1.055, 2.4) };
        std::array::from_fn(|step| exact(step as f32 / STEPS as f32))
    });
    let (place, table) = (level * STEPS as f32, &*TABLE);
    let step = place as u32 as usize;
    table[step] + (place - step as f32) * (table[step + 1] - table[step])
}

fn weighted(weights: Rgb, colour: Rgb) -> f32 {
    (0..3).map(|channel| weights[channel] * linear(colour[channel])).sum()
}

/// The colour made lighter or darker until, once clipped, it has the lightness L* of `like`.
pub(super) fn as_light_as(colour: Rgb, like: Rgb) -> Rgb {
    let (shifted, wanted) = (|shift: f32| clipped(colour.map(|channel| channel + shift)), weighted(TO_XYZ[1], like));
    let (mut low, mut high) =
        (-colour.into_iter().fold(f32::MIN, f32::max), 1.0 - colour.into_iter().fold(f32::MAX, f32::min));
    // Luminance rises with the shift, and this many halvings find it to a tenth of an 8-bit level.
    for _ in 0..12 {
        let middle = (low + high) / 2.0;
        *(if weighted(TO_XYZ[1], shifted(middle)) < wanted { &mut low } else { &mut high }) = middle;
    }
    shifted((low + high) / 2.0)
}

pub(super) fn lab(colour: Rgb) -> [f32; 3] {
    let bent =
        |value: f32| if value > 216.0 / 24389.0 { libm::cbrtf(value) } else { (24389.0 / 27.0 * value + 16.0) / 116.0 };
    let [x, y, z] = TO_XYZ.map(|weights| bent(weighted(weights, colour)));
    [116.0 * y - 16.0, 500.0 * (x - y), 200.0 * (y - z)]
}

/// 1 is about the least difference that an eye can see.
pub(super) fn ciede2000(first: Rgb, second: Rgb) -> f32 {
    between(lab(first), lab(second))
}

/// As set out by Sharma, Wu and Dalal, Color Research and Application 30, 2005.
fn between(first: [f32; 3], second: [f32; 3]) -> f32 {
    let vividness = |chroma: f32| (chroma.powi(7) / (chroma.powi(7) + 25f32.powi(7))).sqrt();
    let stretch = 1.5 - 0.5 * vividness((libm::hypotf(first[1], first[2]) + libm::hypotf(second[1], second[2])) / 2.0);
    let polar = |[_, a, b]: [f32; 3]| (libm::hypotf(a * stretch, b), libm::atan2f(b, a * stretch).to_degrees());
    let ((first_chroma, first_hue), (second_chroma, second_hue)) = (polar(first), polar(second));
    let turn = (second_hue - first_hue + 180.0).rem_euclid(360.0) - 180.0;
    let (hue, chroma) = ((first_hue + turn / 2.0).rem_euclid(360.0), (first_chroma + second_chroma) / 2.0);
    let (sin, cos) = (|degrees: f32| libm::sinf(degrees.to_radians()), |degrees: f32| libm::cosf(degrees.to_radians()));
    let by_hue = 1.0 - 0.17 * cos(hue - 30.0) + 0.24 * cos(2.0 * hue) + 0.32 * cos(3.0 * hue + 6.0)
        - 0.2 * cos(4.0 * hue - 63.0);
    let off_middle = ((first[0] + second[0]) / 2.0 - 50.0).powi(2);
    let in_lightness = (second[0] - first[0]) / (1.0 + 0.015 * off_middle / (20.0 + off_middle).sqrt());
    let in_chroma = (second_chroma - first_chroma) / (1.0 + 0.045 * chroma);
    let in_hue = 2.0 * (first_chroma * second_chroma).sqrt() * sin(turn / 2.0) / (1.0 + 0.015 * chroma * by_hue);
    let rotation = 2.0 * vividness(chroma) * sin(60.0 * libm::expf(-((hue - 275.0) / 25.0).powi(2)));
    (in_lightness * in_lightness + in_chroma * in_chroma + in_hue * in_hue - rotation * in_chroma * in_hue)
        .max(0.0)
        .sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn published_differences_are_met() {
        assert!((between([50.0, 2.6772, -79.7751], [50.0, 0.0, -82.7485]) - 2.0425).abs() < 1e-3);
        assert!((between([50.0, 2.5, 0.0], [73.0, 25.0, -18.0]) - 27.1492).abs() < 1e-3);
        assert!(lab([1.0, 0.0, 0.0]).iter().zip([53.24, 80.09, 67.20]).all(|(got, want)| (got - want).abs() < 0.02));
    }

    #[test]
    fn any_colour_can_be_given_any_lightness() {
        let mut random = Random::new(7);
        for _ in 0..2000 {
            let (colour, like) =
                ([(); 3].map(|()| random.between(-1.0, 2.0) as f32), [(); 3].map(|()| random.unit() as f32));
            assert!((lab(as_light_as(colour, like))[0] - lab(like)[0]).abs() < 0.1, "{colour:?} to {like:?}");
        }
    }
}
