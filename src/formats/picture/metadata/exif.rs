//! EXIF: tidying it, and moving it into and out of a TIFF file's own directory.

use super::Resolution;
use crate::formats::picture::tags::{self, ASCII, BYTE, Directory, Entry, LONG, Reader, SHORT, UNDEFINED, Value, tag};

/// What precedes EXIF in a JPEG, and by mistake in some PNG and WebP files.
pub(in crate::formats::picture) const PREFIX: &[u8] = b"Exif\0\0";

/// EXIF as found in a file, less the link to its thumbnail, which would show the old colours.
pub(in crate::formats::picture) fn tidied(found: &[u8]) -> Option<Vec<u8>> {
    let mut exif = found.strip_prefix(PREFIX).unwrap_or(found).to_vec();
    let reader = Reader::new(&exif)?;
    let link = reader.link(reader.first_directory()?)?;
    if let Some(link) = exif.get_mut(link..link + 4) {
        link.fill(0);
    }
    Some(exif)
}

/// The stated orientation, in whose place it writes "upright".
pub(super) fn take_orientation(exif: &mut [u8]) -> Option<u8> {
    let reader = Reader::new(exif)?;
    let mut fields = reader.fields(reader.first_directory()?);
    let field = fields.find(|field| field.tag == tag::ORIENTATION && matches!(field.kind, SHORT | LONG))?;
    drop(fields);
    let place = field.place?;
    let orientation = u8::try_from(reader.number(place.start, place.len().min(4))?).ok()?;
    // It is the one byte that is not zero, in either byte order.
    exif[place].iter_mut().for_each(|byte| *byte = u8::from(*byte != 0));
    Some(orientation)
}

pub(in crate::formats::picture) fn resolution(exif: &[u8]) -> Option<Resolution> {
    Resolution::from_tags(&Directory::read(exif)?)
}

/// Cameras embed no profile. They call the colours uncalibrated and name the option file of DCF, or use the value 2.
pub(in crate::formats::picture) fn says_adobe_rgb(exif: &[u8]) -> bool {
    let says = || {
        let first = Directory::read(exif)?;
        let camera = first.child(tag::EXIF_DIRECTORY)?;
        let rules =
            camera.child(tag::INTEROPERABILITY_DIRECTORY).and_then(|rules| rules.bytes(tag::INTEROPERABILITY_INDEX));
        Some(match camera.number(tag::COLOUR_SPACE) {
            Some(1) => false,
            Some(2) => true,
            _ => rules?.starts_with(b"R03"),
        })
    };
    says() == Some(true)
}

/// The entries of a first directory that hold in another file, and the tags of those that may not or cannot be read.
/// Those that tell how the pixels are stored are in neither.
pub(in crate::formats::picture) fn portable(mut first: Directory) -> (Vec<Entry>, Vec<u16>) {
    let is_storage = |number| tag::is_storage(number) || number == tag::PADDING;
    first.entries.retain(|entry| !is_storage(entry.tag));
    first.unreadable.retain(|&number| !is_storage(number));
    let mut left = Vec::new();
    sift(&mut first, true, &mut left);
    (first.entries, left)
}

fn sift(directory: &mut Directory, is_first: bool, left: &mut Vec<u16>) {
    left.append(&mut directory.unreadable);
    directory.entries.retain_mut(|Entry { tag, value }| match value {
        Value::Directory(child) => {
            sift(child, false, left);
            !child.entries.is_empty()
        }
        Value::Plain { kind, .. } => {
            let is_portable = match (*tag, *kind) {
                // The first holds offsets in each maker's own layout, and the second depends on the depth.
                (tag::MAKER_NOTE | tag::TRANSFER_FUNCTION, _) => false,
                (tag::WINDOWS_TITLE..=tag::WINDOWS_SUBJECT, BYTE | UNDEFINED) | (_, ASCII) => true,
                // A private tag of these types may be an offset, or hold some.
                (_, BYTE | UNDEFINED | LONG) => !is_first,
                (_, kind) => tags::is_classic(kind),
            };
            left.extend((!is_portable).then_some(*tag));
            is_portable
        }
    });
}
