//! The chunks by which a PNG describes its colours. `cICP` outranks a profile, that `sRGB`, and that `gAMA` and `cHRM`.

use crate::formats::picture::metadata::Metadata;
use crate::formats::picture::profile;
use crate::recolor::Channel;

/// The chromaticities of white, red, green and blue.
const SRGB: [[f64; 2]; 4] = [[0.3127, 0.329], [0.64, 0.33], [0.3, 0.6], [0.15, 0.06]];
/// ITU-T H.273's numbers for sRGB's primaries and curve.
const SRGB_CODES: [u8; 2] = [1, 13];

#[derive(Default)]
pub(super) struct Stated {
    /// Whether black and white are at 16 and 235, as in video. The chunk then says that they no longer are.
    pub(super) is_narrow: bool,
    /// Whether the file states colours for which there is no profile.
    pub(super) is_unusable: bool,
}

/// Sets the profile to the one that the chunks amount to.
pub(super) fn interpret(metadata: &mut Metadata) -> Stated {
    let mut stated = Stated::default();
    let mut implied = None;
    if let Some((_, content)) = metadata.png_colours.iter_mut().find(|(name, _)| name == b"cICP") {
        if let [primaries, transfer, 0, is_full] = &mut content[..] {
            stated.is_narrow = std::mem::replace(is_full, 1) == 0;
            implied = match [*primaries, *transfer] {
                SRGB_CODES => Some(None),
                _ => profile::of_code_points(*primaries, *transfer).map(Some),
            };
        }
        stated.is_unusable = implied.is_none() && metadata.profile.is_none();
    }
    if implied.is_none() && metadata.profile.is_none() {
        implied = of_gamma_and_primaries(metadata);
        stated.is_unusable |= implied.is_none();
    }
    match implied {
        Some(profile) => (metadata.profile, metadata.is_profile_implied) = (profile, true),
        // The encoder writes the profile.
        None => metadata.png_colours.retain(|(name, _)| name != b"iCCP"),
    }
    stated
}

/// `Some(None)` for sRGB.
fn of_gamma_and_primaries(metadata: &Metadata) -> Option<Option<Vec<u8>>> {
    let numbers = |wanted: &[u8; 4]| {
        let (_, content) = metadata.png_colours.iter().find(|(name, _)| name == wanted)?;
        Some(
            content.as_chunks().0.iter().map(|&number| f64::from(u32::from_be_bytes(number)) / 1e5).collect::<Vec<_>>(),
        )
    };
    if numbers(b"sRGB").is_some() {
        return Some(None);
    }
    // ffmpeg writes zeros for what it does not know.
    let stated = |name| numbers(name).filter(|numbers| numbers.iter().any(|&number| number > 0.0));
    let gamma = stated(b"gAMA").map(|numbers| 1.0 / numbers[0]);
    let points: [[f64; 2]; 4] = stated(b"cHRM").map_or(Some(SRGB), |numbers| numbers.as_chunks().0.try_into().ok())?;
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() < 0.001;
    // Many programs mark sRGB in this way alone.
    if gamma.is_none_or(|gamma| (gamma - 2.2).abs() < 0.03)
        && points.as_flattened().iter().zip(SRGB.as_flattened()).all(is_near)
    {
        return Some(None);
    }
    profile::of_primaries(points, gamma).map(Some)
}

pub(super) fn to_full_range<C: Channel>(level: C) -> C {
    let step = (C::WHITE + 1.0) / 256.0;
    let full = (Into::<f32>::into(level) - 16.0 * step) / (219.0 * step) * C::WHITE;
    C::from_low_bits((full + 0.5).min(C::WHITE) as u32)
}
