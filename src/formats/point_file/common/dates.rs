//! Dates and times as positions.

use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;

use super::loaded::PointFile;
use crate::points::Points;

/// No spelling of a date is longer.
pub(crate) const LONGEST_DATE: usize = 63;
const EPOCH: jiff::civil::DateTime = jiff::civil::datetime(1970, 1, 1, 0, 0, 0, 0);

/// The cells of a coordinate that holds dates or times, as they were written.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dates {
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Dates {
    pub(crate) fn push(&mut self, cell: &[u8]) {
        self.text.extend(cell);
        self.ends.push(self.text.len());
    }

    /// The cell of a point. Panics if there is no such point.
    pub fn cell(&self, point: usize) -> &str {
        let start = point.checked_sub(1).map_or(0, |before| self.ends[before]);
        std::str::from_utf8(&self.text[start..self.ends[point]]).unwrap_or_default()
    }

    /// Whether they are times of day, with no date.
    pub fn are_times_of_day(&self) -> bool {
        is_time_of_day(self.cell(0).as_bytes())
    }

    fn nanoseconds(&self) -> impl Iterator<Item = i128> {
        (0..self.ends.len()).map(|point| nanoseconds(self.cell(point).as_bytes()).unwrap_or_default())
    }
}

/// Counts all dates from one start, in units of so many seconds.
///
/// Dates are read as seconds since 1970, which rounds them to a fraction of a microsecond. Here they are read again, and
/// counted from the midnight, in UTC, before the one that is listed first.
pub fn recount_dates<'a>(files: impl IntoIterator<Item = &'a mut PointFile>, seconds: u32) {
    const SECOND: i128 = 1_000_000_000;
    let mut start = None;
    for file in files.into_iter().filter(|file| file.dates.iter().any(Option::is_some)) {
        let (dimension, mut coordinates) = (file.points.dimension(), file.points.coordinates().to_vec());
        for (axis, dates) in file.dates.iter().enumerate().filter_map(|(axis, dates)| Some((axis, dates.as_ref()?))) {
            let first = dates.nanoseconds().next().unwrap_or_default();
            let midnight = first - first.rem_euclid(86_400 * SECOND);
            let start = if dates.are_times_of_day() { 0 } else { *start.get_or_insert(midnight) };
            for (position, time) in coordinates[axis..].iter_mut().step_by(dimension).zip(dates.nanoseconds()) {
                *position = (time - start) as f64 / (i128::from(seconds.max(1)) * SECOND) as f64;
            }
        }
        file.points = Points::from_checked(dimension, coordinates);
    }
}

pub(crate) fn is_time_of_day(cell: &[u8]) -> bool {
    matches!(cell, [b'0'..=b'9', b':', b'0'..=b'9', ..] | [b'0'..=b'9', b'0'..=b'9', b':', b'0'..=b'9', ..])
}

/// Whether a cell that is no number is meant as a date or a time, in any spelling.
pub(crate) fn looks_like_date(cell: &[u8]) -> bool {
    let digits = cell.iter().take_while(|byte| byte.is_ascii_digit()).count();
    match (digits, &cell[digits..]) {
        (8, [b'T', ..]) => true,
        (4, [b'-', b'0' | b'1', b'0'..=b'9']) => true,
        (1..=4, [mark @ (b'-' | b'/' | b'.'), rest @ ..]) => {
            let middle = rest.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
            (1..=3).contains(&middle) && rest.get(middle) == Some(mark)
        }
        _ => is_time_of_day(cell) || names_a_month(cell),
    }
}

/// As `1 Mar 2024` and `March 1, 2024` do.
fn names_a_month(cell: &[u8]) -> bool {
    const MONTHS: [&str; 12] = [
        "january",
        "february",
        "march",
        "april",
        "may",
        "june",
        "july",
        "august",
        "september",
        "october",
        "november",
        "december",
    ];
    let is_month = |word: &[u8]| {
        let starts = |month: &&str| month.as_bytes().get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
        word.len() >= 3 && MONTHS.iter().any(starts)
    };
    let is_number = |word: &[u8]| word.iter().all(u8::is_ascii_digit);
    let mut words = cell.split(|byte| b" ,.".contains(byte)).filter(|word| !word.is_empty());
    let (Some(first), Some(second), Some(year)) = (words.next(), words.next(), words.next()) else { return false };
    year.len() == 4 && is_number(year) && (is_month(first) && is_number(second) || is_number(first) && is_month(second))
}

/// Since 1970, of an ISO 8601 date or time. No offset means UTC.
pub(crate) fn nanoseconds(cell: &[u8]) -> Option<i128> {
    if cell.len() > LONGEST_DATE || !cell.is_ascii() || !looks_like_date(cell) {
        return None;
    }
    // R and BigQuery write the zone so.
    let cell = cell.strip_suffix(b" UTC").unwrap_or(cell);
    let completed = match cell {
        _ if is_time_of_day(cell) => &[b"1970-01-01T", cell].concat(),
        [_, _, _, _, b'-', _, _] => &[cell, b"-01"].concat(),
        _ => cell,
    };
    let pieces = Pieces::parse(completed).ok()?;
    // A zone's name alone would need its rules.
    let offset = pieces.to_numeric_offset().or(pieces.time_zone_annotation().is_none().then_some(Offset::UTC))?;
    let local = pieces.date().to_datetime(pieces.time().unwrap_or_default());
    Some((local.duration_since(EPOCH) - offset.duration_since(Offset::UTC)).as_nanos())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn iso_spellings_are_read_and_no_other_is_guessed() {
        let seconds = |cell: &str| nanoseconds(cell.as_bytes()).map(|time| time as f64 / 1e9);
        for noon in ["2024-02-29T12:00:00Z", "2024-02-29 12:00", "2024-02-29 14:00:00+02", "20240229T063000-0530"] {
            assert_eq!(seconds(noon), Some(1_709_208_000.0), "{noon}");
        }
        assert_eq!(seconds("1969-12-31 23:59:59.5 UTC"), Some(-0.5));
        assert_eq!([seconds("1970-02"), seconds("01:30")], [Some(31.0 * 86_400.0), Some(5400.0)]);
        assert!(!["1 234 5678", "Mark 12 2024", "May 2024"].iter().any(|cell| looks_like_date(cell.as_bytes())));
        let in_words = ["4-Mar-2024", "1 Mar 2024", "Sept. 12, 2024 10:00"];
        let in_digits = ["03/04/2024", "03-04-24", "3.4.2024", "2023-02-29", "2024-01-01T00:00[Europe/Rome]"];
        for other in in_words.into_iter().chain(in_digits) {
            assert!(looks_like_date(other.as_bytes()) && seconds(other).is_none(), "{other}");
        }
    }
}
