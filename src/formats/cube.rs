//! `.cube` files: a 3-D table as text.

use std::io::{self, Write};

use super::error::{Place, ReadError};
use super::message::{Remedy, message};
use crate::recolor::Lut;

/// Entries and domains far outside 0..1 mean a table of integer levels, or damage.
const LARGEST: f32 = 100.0;
const NARROWEST_DOMAIN: f32 = 1e-3;

/// Writes a table as a `.cube` file of the same size, for colours from 0 to 1.
///
/// It holds only what every reader accepts: comments first, no other keyword, and no exponent.
pub fn write_cube(table: &Lut, output: &mut dyn Write) -> io::Result<()> {
    writeln!(output, "# Made by sopt recolor\nLUT_3D_SIZE {}", table.size())?;
    let table = table.on_grid(table.size());
    let rows = table.entries().iter().map(|entry| entry.map(|value| if value < 1e-6 { 0.0 } else { value.min(1.0) }));
    rows.into_iter().try_for_each(|[red, green, blue]| writeln!(output, "{red} {green} {blue}"))
}

fn no_size() -> ReadError {
    let cause = "is neither a Hald picture nor a .cube table, which starts with LUT_3D_SIZE";
    ReadError::new(message!("{cause}; make one with ") + Remedy::SaveLut)
}

/// Whether the start of a long file could be that of a table.
pub(crate) fn check_head(head: &[u8]) -> Result<(), ReadError> {
    memchr::memmem::find(head, b"LUT_").map(drop).ok_or_else(no_size)
}

/// Reads a 3-D table in the `.cube` format of Adobe or DaVinci Resolve.
pub fn read_cube(bytes: &[u8]) -> Result<Lut, ReadError> {
    check_head(bytes)?;
    let (mut size, mut entries, mut domain) = (None::<usize>, Vec::new(), [[0.0; 3], [1.0; 3]]);
    let text = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    for (line, number) in text.split(|&byte| byte == line_end).zip(1..) {
        let line = line.split(|&byte| byte == b'#').next().unwrap_or_default();
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let row = words.clone();
        let place = Place::Line(number);
        let expected =
            |what| ReadError::at(place, format!("expected {what}; mend the line, or export the table again"));
        let three = || expected("three numbers from -100 to 100");
        match words.next() {
            // The two flags of DaVinci Resolve are about its own video levels.
            None | Some(b"TITLE" | b"LUT_IN_VIDEO_RANGE" | b"LUT_OUT_VIDEO_RANGE") => {}
            Some(b"LUT_1D_SIZE" | b"LUT_1D_INPUT_RANGE") => {
                return Err(ReadError::at(
                    place,
                    "this is a 1-D table or has a 1-D shaper; export it as a plain 3-D table",
                ));
            }
            Some(b"LUT_3D_SIZE") if size.is_none() => {
                let stated = words.next().and_then(|word| str::from_utf8(word).ok()?.parse().ok());
                let stated = stated.filter(|size| (2..=Lut::MAX_SIZE).contains(size) && words.next().is_none());
                size = Some(stated.ok_or_else(|| expected("a size from 2 to 256"))?);
            }
            Some(b"DOMAIN_MIN") => domain[0] = numbers(words).ok_or_else(three)?,
            Some(b"DOMAIN_MAX") => domain[1] = numbers(words).ok_or_else(three)?,
            Some(b"LUT_3D_INPUT_RANGE") => {
                domain = numbers(words).ok_or_else(|| expected("two numbers from -100 to 100"))?.map(|end| [end; 3]);
            }
            Some(_) => {
                if entries.len() == size.ok_or_else(|| expected("LUT_3D_SIZE before the rows"))?.pow(3) {
                    return Err(expected("no more rows than LUT_3D_SIZE calls for"));
                }
                entries.push(numbers(row).ok_or_else(three)?);
            }
        }
    }
    let (size, found, [first, last]): (_, _, [[f32; 3]; 2]) = (size.ok_or_else(no_size)?, entries.len(), domain);
    if (0..3).any(|axis| last[axis] - first[axis] < NARROWEST_DOMAIN) {
        return Err(ReadError::new("DOMAIN_MIN is not below DOMAIN_MAX; mend them, or export the table again"));
    }
    let miscounted = |_| {
        let cause = format!("has {found} rows, but LUT_3D_SIZE {size} needs {}", size.pow(3));
        ReadError::new(cause + "; copy or export it again")
    };
    Ok(Lut::new(size, entries).map_err(miscounted)?.with_domain(first, last))
}

/// Exactly `N` numbers.
fn numbers<'a, const N: usize>(mut words: impl Iterator<Item = &'a [u8]>) -> Option<[f32; N]> {
    let mut values = [0.0; N];
    for value in &mut values {
        *value = fast_float2::parse(words.next()?).ok().filter(|value: &f32| value.abs() <= LARGEST)?;
    }
    words.next().is_none().then_some(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROWS: &str = "0 0 0\n1 0 0\n0 1 0\n1 1 0\n0 0 1\n1 0 1\n0 1 1\n1 1 1\n";

    fn written() -> (Lut, Vec<u8>) {
        let table = Lut::from_fn(3, |[red, green, blue]| [red / 3.0, green * blue, 1e-5 * blue]);
        let mut text = Vec::new();
        write_cube(&table, &mut text).unwrap();
        (table, text)
    }

    #[test]
    fn a_written_table_reads_back_exactly_and_has_no_exponent() {
        let (table, text) = written();
        assert_eq!(read_cube(&text), Ok(table));
        assert!(String::from_utf8(text).unwrap().lines().skip(2).all(|row| !row.contains('e')));
    }

    #[test]
    fn titles_domains_comments_and_any_line_end_are_accepted() {
        for keywords in ["DOMAIN_MIN 0 0 0\nDOMAIN_MAX 2 2.0 2E0", "LUT_3D_INPUT_RANGE\t0 +2 # log"] {
            for line_end in ["\n", "\r\n", "\r"] {
                let text = format!("\u{feff}# é\nTITLE \"a look\"\n\n LUT_3D_SIZE 2\n{keywords}\n{ROWS}")
                    .replace('\n', line_end);
                assert_eq!(read_cube(text.as_bytes()).unwrap().map([1.0, 0.5, 0.0]), [0.5, 0.25, 0.0]);
            }
        }
    }

    #[test]
    fn each_fault_is_named_with_its_line() {
        let cases = [
            (ROWS.to_owned(), "is neither"),
            ("LUT_1D_SIZE 2".to_owned(), "line 1: this is a 1-D"),
            ("\nLUT_3D_SIZE 257".to_owned(), "line 2: expected a size from 2 to 256"),
            ("LUT_3D_SIZE 2\n0 nan 0".to_owned(), "line 2: expected three numbers"),
            ("LUT_3D_SIZE 2\n0 0 1023".to_owned(), "line 2: expected three numbers"),
            ("LUT_3D_SIZE 2\n0 0 0 0".to_owned(), "line 2: expected three numbers"),
            (format!("LUT_3D_SIZE 3\n{ROWS}"), "has 8 rows, but LUT_3D_SIZE 3"),
            (format!("LUT_3D_SIZE 2\n{ROWS}0 0 0"), "line 10: expected no more rows"),
            (format!("LUT_3D_SIZE 2\nDOMAIN_MIN 0 1 0\n{ROWS}"), "DOMAIN_MIN is not below"),
        ];
        for (text, start) in cases {
            assert!(read_cube(text.as_bytes()).unwrap_err().to_string().starts_with(start), "{start}");
        }
    }

    #[test]
    fn fuzz_cube() {
        let keywords =
            format!("TITLE \"x\"\nLUT_3D_SIZE 2\nDOMAIN_MIN 0 0 0\nDOMAIN_MAX 1 1 1\nLUT_3D_INPUT_RANGE 0 1\n{ROWS}");
        crate::mutation::fuzz("cube", &[written().1, keywords.into_bytes()], |bytes| {
            if let Ok(table) = read_cube(bytes) {
                table.apply(&mut [[0u8, 255, 7], [255; 3]]);
            }
        });
    }
}
