//! The colour spaces that the fit works in.

/// Red, green and blue, from 0 to 1.
pub(crate) type Rgb = [f32; 3];
/// Brightness, from 0 to 1, and the blueness and redness of YCbCr.
pub(super) type Shade = [f32; 3];

const RED_LUMA: f32 = 0.299;
const BLUE_LUMA: f32 = 0.114;
const GREEN_LUMA: f32 = 1.0 - RED_LUMA - BLUE_LUMA;
/// With this weight, pure red and pure blue are as bright as the greys that give as much light in sRGB.
const GLOW: f32 = 0.75;
/// No colour's luma is a smaller share of its brightness. Past the RGB cube, this keeps the way back from being steep.
const LEAST_LUMA_SHARE: f32 = 0.38;

/// Luma (0 to 1) and two chroma values (-0.5 to 0.5), as JPEG defines them.
pub(super) fn to_ycbcr([red, green, blue]: Rgb) -> [f32; 3] {
    let luma = RED_LUMA * red + GREEN_LUMA * green + BLUE_LUMA * blue;
    [luma, (blue - luma) * (0.5 / (1.0 - BLUE_LUMA)), (red - luma) * (0.5 / (1.0 - RED_LUMA))]
}

pub(crate) fn from_ycbcr([luma, blueness, redness]: [f32; 3]) -> Rgb {
    let (red, blue) = (redness * (2.0 * (1.0 - RED_LUMA)), blueness * (2.0 * (1.0 - BLUE_LUMA)));
    [luma + red, luma - red * (RED_LUMA / GREEN_LUMA) - blue * (BLUE_LUMA / GREEN_LUMA), luma + blue]
}

/// What chroma adds to the square of brightness.
fn glow(blueness: f32, redness: f32) -> f32 {
    let [red, green, blue] = from_ycbcr([0.0, blueness, redness]);
    GLOW * (RED_LUMA * red * red + GREEN_LUMA * green * green + BLUE_LUMA * blue * blue)
}

/// Luma alone rates vivid colours too dark: red leaves that are made grey would lose their detail.
pub(super) fn to_shade(colour: Rgb) -> Shade {
    let [luma, blueness, redness] = to_ycbcr(colour);
    // The flow may step a little below black, which must not count as brighter.
    [(luma * luma + glow(blueness, redness)).sqrt() + 2.0 * luma.min(0.0), blueness, redness]
}

pub(super) fn from_shade([brightness, blueness, redness]: Shade) -> Rgb {
    let luma = (brightness * brightness - glow(blueness, redness)).max(0.0).sqrt();
    from_ycbcr([luma.max(LEAST_LUMA_SHARE * brightness), blueness, redness])
}

pub(super) fn clipped(colour: Rgb) -> Rgb {
    colour.map(|channel| channel.clamp(0.0, 1.0))
}

/// The colour made lighter or darker until, once clipped, it has this luma.
pub(super) fn clipped_keeping_luma(colour: Rgb, luma: f32) -> Rgb {
    let shifted = |shift: f32| clipped(colour.map(|channel| channel + shift));
    // Luma is linear in the shift between those at which a channel starts or stops clipping.
    let mut knots = [-colour[0], -colour[1], -colour[2], 1.0 - colour[0], 1.0 - colour[1], 1.0 - colour[2]];
    knots.sort_unstable_by(f32::total_cmp);
    let lumas = knots.map(|shift| to_ycbcr(shifted(shift))[0]);
    let after = (1..5).find(|&knot| lumas[knot] >= luma).unwrap_or(5);
    let share = (luma - lumas[after - 1]) / (lumas[after] - lumas[after - 1]).max(f32::EPSILON);
    shifted(knots[after - 1] + share * (knots[after] - knots[after - 1]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn every_colour_comes_back_from_its_shade() {
        let mut random = Random::new(6);
        for colour in (0..2000).map(|_| [(); 3].map(|()| random.between(-0.5, 1.5).clamp(0.0, 1.0) as f32)) {
            let back = from_shade(to_shade(colour));
            assert!((0..3).all(|channel| (back[channel] - colour[channel]).abs() < 1e-5), "{colour:?}");
        }
    }

    #[test]
    fn any_colour_can_be_clipped_to_any_luma() {
        let mut random = Random::new(7);
        for _ in 0..2000 {
            let (colour, luma) = ([(); 3].map(|()| random.between(-1.0, 2.0) as f32), random.below(11) as f32 / 10.0);
            assert!((to_ycbcr(clipped_keeping_luma(colour, luma))[0] - luma).abs() < 1e-5, "{colour:?} to {luma}");
        }
    }
}
