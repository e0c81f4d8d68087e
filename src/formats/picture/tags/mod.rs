//! Directories of tagged values, which TIFF files and EXIF are both made of.

mod read;
pub(super) mod tag;

pub(super) use read::Reader;

pub(super) const BYTE: u16 = 1;
pub(super) const ASCII: u16 = 2;
pub(super) const SHORT: u16 = 3;
pub(super) const LONG: u16 = 4;
pub(super) const RATIONAL: u16 = 5;
pub(super) const UNDEFINED: u16 = 7;
const OFFSET: u16 = 13;
/// BigTIFF's own types start here.
const LONG8: u16 = 16;
const OFFSET8: u16 = 18;
/// New in EXIF 3.
const UTF8: u16 = 129;

const ENTRY_BYTES: usize = 12;
/// Little-endian, with the first directory next.
const HEADER: &[u8; 8] = b"II*\0\x08\0\0\0";

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Directory {
    pub(super) entries: Vec<Entry>,
    /// The tags whose values lie outside the file, or are of no known type.
    pub(super) unreadable: Vec<u16>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Entry {
    pub(super) tag: u16,
    pub(super) value: Value,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    /// Little-endian values of one of TIFF's types.
    Plain {
        kind: u16,
        bytes: Vec<u8>,
    },
    Directory(Directory),
}

impl Entry {
    pub(super) fn new(tag: u16, kind: u16, bytes: impl IntoIterator<Item = u8>) -> Self {
        Self { tag, value: Value::Plain { kind, bytes: bytes.into_iter().collect() } }
    }

    pub(super) fn shorts(tag: u16, values: &[u16]) -> Self {
        Self::new(tag, SHORT, values.iter().flat_map(|value| value.to_le_bytes()))
    }

    pub(super) fn longs(tag: u16, values: &[usize]) -> Self {
        Self::new(tag, LONG, values.iter().flat_map(|&value| (value as u32).to_le_bytes()))
    }
}

impl Directory {
    fn get(&self, tag: u16) -> Option<&Value> {
        self.entries.iter().find(|entry| entry.tag == tag).map(|entry| &entry.value)
    }

    pub(super) fn child(&self, tag: u16) -> Option<&Self> {
        if let Value::Directory(child) = self.get(tag)? { Some(child) } else { None }
    }

    pub(super) fn bytes(&self, tag: u16) -> Option<&[u8]> {
        if let Value::Plain { bytes, .. } = self.get(tag)? { Some(bytes) } else { None }
    }

    /// Removes an entry, and gives its bytes.
    pub(super) fn take(&mut self, tag: u16) -> Option<Vec<u8>> {
        let index = self.entries.iter().position(|entry| entry.tag == tag)?;
        if let Value::Plain { bytes, .. } = self.entries.remove(index).value { Some(bytes) } else { None }
    }

    /// Whole numbers, taken as unsigned. A fraction is two.
    pub(super) fn numbers(&self, tag: u16) -> Option<Vec<usize>> {
        let Value::Plain { kind, bytes } = self.get(tag)? else { return None };
        let number = |digits: &[u8]| digits.iter().rfold(0, |number, &digit| number << 8 | usize::from(digit));
        Some(bytes.chunks_exact(widths(*kind)?.1).map(number).collect())
    }

    pub(super) fn number(&self, tag: u16) -> Option<usize> {
        self.numbers(tag)?.first().copied()
    }
}

/// Whether values of a type can be copied into a file that is no BigTIFF.
pub(super) fn is_classic(kind: u16) -> bool {
    kind < OFFSET || kind == UTF8
}

/// The bytes in one value of a type, and in each number that it is made of.
fn widths(kind: u16) -> Option<(usize, usize)> {
    match kind {
        BYTE | ASCII | 6 | UNDEFINED | UTF8 => Some((1, 1)),
        SHORT | 8 => Some((2, 2)),
        LONG | 9 | 11 | OFFSET => Some((4, 4)),
        RATIONAL | 10 => Some((8, 4)),
        12 | LONG8..=OFFSET8 => Some((8, 8)),
        _ => None,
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
            Value::Directory(child) => {
                append_directory(output, &mut child.entries);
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
