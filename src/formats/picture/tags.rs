//! Directories of tagged values, which TIFF files and EXIF are both made of.

pub(super) const SHORT: u16 = 3;
pub(super) const LONG: u16 = 4;
const ENTRY_BYTES: usize = 12;
/// Little-endian, with the first directory next.
const HEADER: &[u8; 8] = b"II*\0\x08\0\0\0";

pub(super) struct Entry {
    pub(super) tag: u16,
    pub(super) value: Value,
}

pub(super) enum Value {
    /// Little-endian values of one of TIFF's types.
    Plain {
        kind: u16,
        bytes: Vec<u8>,
    },
    Directory(Vec<Entry>),
}

impl Entry {
    pub(super) fn new(tag: u16, kind: u16, bytes: impl IntoIterator<Item = u8>) -> Self {
        Self { tag, value: Value::Plain { kind, bytes: bytes.into_iter().collect() } }
    }
}

/// The bytes in one value of a type, and in each number that it is made of.
fn widths(kind: u16) -> Option<(usize, usize)> {
    match kind {
        1 | 2 | 6 | 7 => Some((1, 1)),
        3 | 8 => Some((2, 2)),
        4 | 9 | 11 => Some((4, 4)),
        5 | 10 => Some((8, 4)),
        12 => Some((8, 8)),
        _ => None,
    }
}

/// Reads the directories of a classic TIFF structure. Whatever lies outside the bytes is `None`.
pub(super) struct Reader<'a> {
    bytes: &'a [u8],
    big_endian: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Option<Self> {
        let big_endian = bytes.starts_with(b"MM\0*");
        (big_endian || bytes.starts_with(b"II*\0")).then_some(Self { bytes, big_endian })
    }

    pub(super) fn number(&self, place: usize, width: usize) -> Option<usize> {
        let digits = self.bytes.get(place..)?.get(..width)?.iter();
        let append = |number, &digit| number << 8 | usize::from(digit);
        Some(if self.big_endian { digits.fold(0, append) } else { digits.rfold(0, append) })
    }

    pub(super) fn first_directory(&self) -> Option<usize> {
        self.number(4, 4)
    }

    /// Where a directory's link to the next one is.
    pub(super) fn link(&self, directory: usize) -> Option<usize> {
        Some(directory + 2 + ENTRY_BYTES * self.number(directory, 2)?)
    }

    /// The tag and the place of each entry. Its value, or the place of that, is 8 bytes further on.
    pub(super) fn entries(&self, directory: usize) -> impl Iterator<Item = (u16, usize)> {
        let places = self.link(directory).map_or(0..0, |link| directory + 2..link).step_by(ENTRY_BYTES);
        places.map_while(|place| Some((self.number(place, 2)? as u16, place)))
    }

    /// The value of the entry at `place`, unless it is longer than `budget`, which it uses up.
    pub(super) fn plain(&self, place: usize, budget: &mut usize) -> Option<Value> {
        let kind = self.number(place + 2, 2)? as u16;
        let (width, number_width) = widths(kind)?;
        let length = self.number(place + 4, 4)?.checked_mul(width)?;
        let start = if length <= 4 { place + 8 } else { self.number(place + 8, 4)? };
        let stored = self.bytes.get(start..)?.get(..length)?;
        *budget = budget.checked_sub(length)?;
        let mut bytes = stored.to_vec();
        if self.big_endian {
            bytes.chunks_exact_mut(number_width).for_each(<[u8]>::reverse);
        }
        Some(Value::Plain { kind, bytes })
    }
}

/// A whole structure with one chain of one directory. Its length is even, and does not depend on the values.
pub(super) fn write(entries: &mut [Entry]) -> Vec<u8> {
    let mut bytes = HEADER.to_vec();
    append_directory(&mut bytes, entries);
    bytes
}

fn append_directory(output: &mut Vec<u8>, entries: &mut [Entry]) {
    entries.sort_by_key(|entry| entry.tag);
    output.extend((entries.len() as u16).to_le_bytes());
    let first = output.len();
    output.resize(first + ENTRY_BYTES * entries.len() + 4, 0);
    for (index, Entry { tag, value }) in entries.iter_mut().enumerate() {
        let mut field = (output.len() as u32).to_le_bytes();
        let (kind, count) = match value {
            Value::Directory(children) => {
                append_directory(output, children);
                (LONG, 1)
            }
            Value::Plain { kind, bytes } => {
                if bytes.len() <= 4 {
                    field = std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0));
                } else {
                    output.extend_from_slice(bytes);
                    output.resize(output.len().next_multiple_of(2), 0);
                }
                (*kind, bytes.len() / widths(*kind).map_or(1, |(width, _)| width))
            }
        };
        let entry = [&tag.to_le_bytes()[..], &kind.to_le_bytes(), &(count as u32).to_le_bytes(), &field].concat();
        output[first + ENTRY_BYTES * index..][..ENTRY_BYTES].copy_from_slice(&entry);
    }
}
