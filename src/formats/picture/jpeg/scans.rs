//! Decoding the scans of a JPEG. Left to itself, the decoder fills in whatever is missing with grey.

use zune_core::bytestream::ZCursor;
use zune_core::colorspace::ColorSpace;
use zune_core::options::DecoderOptions;
use zune_jpeg::JpegDecoder;

use super::frame::Frame;
use super::segments::{END_OF_IMAGE, FIRST_APPLICATION, START_OF_IMAGE, START_OF_SCAN, Segment};
use crate::formats::picture::PictureError;

const COMMENT: u8 = 0xfe;
/// In place of the end marker, after which the decoder would make up zeros. It is more than the decoder reads ahead.
const PADDING: [u8; 16] = [0; 16];

/// The components as stored, pixel after pixel, or with `from_ycbcr` as RGB.
pub(super) fn decode(segments: &[Segment], frame: &Frame, from_ycbcr: bool) -> Result<Vec<u8>, PictureError> {
    let scans: Vec<usize> = (0..segments.len()).filter(|&index| segments[index].marker == START_OF_SCAN).collect();
    if frame.is_progressive() {
        return run_decoder(segments.iter().copied(), &[0xff, END_OF_IMAGE], from_ycbcr);
    }
    if let [only] = scans[..] {
        let is_whole =
            segments[only].content.first().is_some_and(|&count| usize::from(count) == frame.components.len());
        return if is_whole {
            run_decoder(segments[..=only].iter().copied(), &PADDING, from_ycbcr)
        } else {
            Err(PictureError::Cut)
        };
    }
    // The decoder loses rows of a picture that has a scan for each component, so each is decoded as a grey picture.
    let channels = frame.components.len();
    let mut samples = vec![0; frame.width * frame.height * channels];
    for (channel, component) in frame.components.iter().enumerate() {
        let own = scans.iter().find(|&&scan| segments[scan].content.starts_with(&[1, component[0]]));
        let &own = own.ok_or_else(|| PictureError::unsupported("a JPEG with its channels in uneven scans"))?;
        let ((width, header), [across, down]) = (frame.alone(component), frame.ratios(component));
        let tables = segments[..own].iter().filter(|segment| segment.marker != START_OF_SCAN);
        let tables = tables
            .map(|&segment| if Frame::is_header(&segment) { Segment { content: &header, ..segment } } else { segment });
        let plane = run_decoder(tables.chain([segments[own]]), &PADDING, false)?;
        for (y, row) in samples.chunks_exact_mut(frame.width * channels).enumerate() {
            for (x, pixel) in row.chunks_exact_mut(channels).enumerate() {
                pixel[channel] = plane[y * down.0 / down.1 * width + x * across.0 / across.1];
            }
        }
    }
    if from_ycbcr {
        samples.as_chunks_mut().0.iter_mut().for_each(|pixel| *pixel = to_rgb(*pixel));
    }
    Ok(samples)
}

/// The decoder sees no metadata and no stray bytes, at which it would stop when strict.
fn run_decoder<'a>(
    segments: impl Iterator<Item = Segment<'a>>,
    end: &[u8],
    from_ycbcr: bool,
) -> Result<Vec<u8>, PictureError> {
    let mut stream = vec![0xff, START_OF_IMAGE];
    for segment in segments.filter(|segment| !(FIRST_APPLICATION..=COMMENT).contains(&segment.marker)) {
        stream.reserve(4 + segment.content.len() + segment.scan.len() + end.len());
        segment.append_to(&mut stream);
    }
    stream.extend_from_slice(end);
    let options = DecoderOptions::default().set_strict_mode(true).set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(&stream), options);
    decoder.decode_headers().map_err(PictureError::damaged)?;
    let stored = decoder.input_colorspace().filter(|_| !from_ycbcr);
    decoder.set_options(options.jpeg_set_out_colorspace(stored.unwrap_or(ColorSpace::RGB)));
    decoder.decode().map_err(PictureError::damaged)
}

pub(in crate::formats::picture) fn to_rgb([luma, blueness, redness]: [u8; 3]) -> [u8; 3] {
    let colour = [f32::from(luma), f32::from(blueness) - 128.0, f32::from(redness) - 128.0];
    crate::recolor::from_ycbcr(colour).map(|channel| (channel + 0.5) as u8)
}
