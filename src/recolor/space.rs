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
    colour.map(|channel| if channel > 0.0 { channel.min(1.0) } else { 0.0 })
}

pub(super) fn distance(a: Rgb, b: Rgb) -> f32 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2)).sqrt()
}

/// The mean of some vectors, and their RMS distance from it.
pub(super) fn mean_and_spread(colours: &[Rgb]) -> (Rgb, f32) {
    let count = colours.len().max(1) as f64;
    let mean = [0, 1, 2].map(|axis| (colours.iter().map(|colour| f64::from(colour[axis])).sum::<f64>() / count) as f32);
    (mean, (colours.iter().map(|&colour| f64::from(distance(colour, mean).powi(2))).sum::<f64>() / count).sqrt() as f32)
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
}
