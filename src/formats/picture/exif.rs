//! EXIF: tidying it, and moving it into and out of a TIFF file's own directory.

use super::tags::{Entry, Reader, Value};

/// What precedes EXIF in a JPEG, and by mistake in some PNG and WebP files.
pub(super) const PREFIX: &[u8] = b"Exif\0\0";

/// The tags of a first directory that describe the photo and not how it is stored.
const DESCRIPTIVE: [u16; 16] =
    [269, 270, 271, 272, 305, 306, 315, 316, 18246, 18249, 33432, 40091, 40092, 40093, 40094, 40095];
const EXIF_DIRECTORY: u16 = 34665;
const GPS_DIRECTORY: u16 = 34853;
const INTEROPERABILITY_DIRECTORY: u16 = 40965;
/// It holds offsets in each maker's own layout, so it cannot be moved.
const MAKER_NOTE: u16 = 37500;
/// Real EXIF is far smaller. Entries may share their bytes, so copies could otherwise outgrow the file.
const MOST_BYTES: usize = 1 << 20;
const MOST_ENTRIES: usize = 1000;

/// EXIF as found in a file, less the link to its thumbnail, which would show the old colours.
pub(super) fn tidied(found: &[u8]) -> Option<Vec<u8>> {
    let mut exif = found.strip_prefix(PREFIX).unwrap_or(found).to_vec();
    let reader = Reader::new(&exif)?;
    let link = reader.link(reader.first_directory()?)?;
    if let Some(link) = exif.get_mut(link..link + 4) {
        link.fill(0);
    }
    Some(exif)
}

/// The descriptive entries of EXIF or of a TIFF file. Damaged ones are passed over.
pub(super) fn entries(bytes: &[u8]) -> Vec<Entry> {
    let mut budget = MOST_BYTES;
    let Some(reader) = Reader::new(bytes) else { return Vec::new() };
    reader.first_directory().map_or_else(Vec::new, |first| read_directory(&reader, first, 0, &mut budget))
}

fn read_directory(reader: &Reader, directory: usize, depth: usize, budget: &mut usize) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    for (tag, place) in reader.entries(directory).take(MOST_ENTRIES) {
        let value = match (depth, tag) {
            _ if entries.iter().any(|entry| entry.tag == tag) => None,
            (0, EXIF_DIRECTORY | GPS_DIRECTORY) | (1, INTEROPERABILITY_DIRECTORY) => {
                let children =
                    reader.number(place + 8, 4).map(|start| read_directory(reader, start, depth + 1, budget));
                children.filter(|children| !children.is_empty()).map(Value::Directory)
            }
            (0, _) if !DESCRIPTIVE.contains(&tag) => None,
            (_, MAKER_NOTE) => None,
            _ => reader.plain(place, budget),
        };
        entries.extend(value.map(|value| Entry { tag, value }));
    }
    entries
}
