//! ICC colour profiles. No profile means sRGB.

use moxcms::{ColorProfile, Layout, TransformOptions};

use crate::parallel;
use crate::recolor::Channel;

/// Pixels converted at once.
const BLOCK: usize = 1 << 12;
/// Where a profile's header says when it was made.
const DATE: std::ops::Range<usize> = 24..36;
/// Where it names its illuminant, and the exact D50 that libpng expects there.
const ILLUMINANT: std::ops::Range<usize> = 68..80;
const D50: [u8; 12] = [0, 0, 0xf6, 0xd6, 0, 1, 0, 0, 0, 0, 0xd3, 0x2d];

/// What kind of pixels a profile describes: `RGB `, `GRAY` or `CMYK`.
pub(super) fn space(profile: &[u8]) -> &[u8] {
    profile.get(16..20).unwrap_or_default()
}

fn parse(profile: Option<&[u8]>) -> Option<ColorProfile> {
    profile.map_or_else(|| Some(ColorProfile::new_srgb()), |bytes| ColorProfile::new_from_slice(bytes).ok())
}

/// Converts colours between two RGB profiles. `None`, with nothing changed, if a profile cannot be used.
pub(crate) fn convert_colours(colours: &mut [[f32; 3]], from: Option<&[u8]>, to: Option<&[u8]>) -> Option<()> {
    // Twelve bits are plenty for a sample, and their tables are quick to build.
    const WHITE: f32 = 4095.0;
    let transform =
        parse(from)?.create_transform_12bit(Layout::Rgb, &parse(to)?, Layout::Rgb, TransformOptions::default());
    let before: Vec<u16> = colours.as_flattened().iter().map(|channel| (channel * WHITE + 0.5) as u16).collect();
    let mut after = vec![0; before.len()];
    transform.ok()?.transform(&before, &mut after).ok()?;
    colours.as_flattened_mut().iter_mut().zip(after).for_each(|(channel, level)| *channel = f32::from(level) / WHITE);
    Some(())
}

/// Replaces the first three channels of RGB or CMYK pixels by sRGB. `None` if the profile cannot be used.
pub(super) fn to_srgb<C: Channel>(samples: &mut [C], channels: usize, profile: &[u8]) -> Option<()> {
    // moxcms knows four inks as RGBA.
    let (layout, inks) = if space(profile) == b"CMYK" { (Layout::Rgba, 4) } else { (Layout::Rgb, 3) };
    let transform =
        parse(Some(profile))?.create_transform_16bit(layout, &parse(None)?, Layout::Rgb, TransformOptions::default());
    let (transform, widening) = (transform.ok()?, 65535 / C::WHITE as u32);
    parallel::map(samples.chunks_mut(BLOCK * channels), |block| {
        let levels = block.chunks_exact(channels).flat_map(|pixel| &pixel[..inks]);
        let before: Vec<u16> = levels.map(|&level| (Into::<u32>::into(level) * widening) as u16).collect();
        let mut after = vec![0; before.len() / inks * 3];
        transform.transform(&before, &mut after).ok()?;
        for (level, wide) in block.chunks_exact_mut(channels).flat_map(|pixel| &mut pixel[..3]).zip(after) {
            *level = C::from_low_bits((u32::from(wide) + widening / 2) / widening);
        }
        Some(())
    })
    .into_iter()
    .collect()
}

/// An RGB profile with sRGB's primaries under which greys look as they did under a grey profile.
pub(super) fn widened(grey: &[u8]) -> Option<Vec<u8>> {
    let ColorProfile { gray_trc: curve @ Some(_), description, .. } = parse(Some(grey))? else { return None };
    let mut wide = ColorProfile::new_srgb();
    (wide.red_trc, wide.green_trc, wide.blue_trc) = (curve.clone(), curve.clone(), curve);
    (wide.description, wide.cicp) = (description, None);
    let mut bytes = wide.encode().ok()?;
    // The encoder stamps the time of day, which would make every run's output differ.
    bytes.get_mut(DATE)?.copy_from_slice(&grey[DATE]);
    bytes.get_mut(ILLUMINANT)?.copy_from_slice(&D50);
    // It also leaves the length unpadded, for which libpng drops the profile.
    let length = bytes.len().next_multiple_of(4);
    bytes.resize(length, 0);
    bytes[..4].copy_from_slice(&(length as u32).to_be_bytes());
    Some(bytes)
}
