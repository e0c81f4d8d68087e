//! Statements that a backslash continues on the next line.

use std::borrow::Cow;

use crate::formats::point_file::common::text;

/// The line without its backslash, if it is continued. One that ends a comment may end a Windows path.
fn continued(line: &[u8]) -> Option<&[u8]> {
    line.trim_ascii_end().strip_suffix(b"\\").filter(|start| !start.contains(&b'#'))
}

/// With each vertex, normal and face on one line. Blank lines follow it, so that errors name the file's own lines.
pub(super) fn for_reading(text: &[u8]) -> Cow<'_, [u8]> {
    joined(text, &[b"v", b"vn", b"f"], b"\r\n")
}

/// With only the statements that move on one line.
pub(super) fn for_rewriting(text: &[u8]) -> Cow<'_, [u8]> {
    joined(text, &[b"v", b"vn"], b"")
}

/// Joins the statements of `keywords`, and puts `filler` after each for every line that it lost.
fn joined<'a>(text: &'a [u8], keywords: &[&[u8]], filler: &[u8]) -> Cow<'a, [u8]> {
    let ends_line =
        |at: usize| text[at + 1..].iter().find(|&&it| !text::is_blank(it)).is_none_or(|&it| text::is_line_end(it));
    if !memchr::memchr_iter(b'\\', text).any(ends_line) {
        return Cow::Borrowed(text);
    }
    let (mut result, mut lost_lines) = (Vec::with_capacity(text.len()), 0);
    for line in text::lines(text, 0) {
        let is_wanted = |start: &&[u8]| {
            text::words(start).next().is_some_and(|word| keywords.iter().any(|it| it.eq_ignore_ascii_case(word)))
        };
        if let Some(start) = continued(line.text).filter(|start| lost_lines > 0 || is_wanted(start)) {
            result.extend_from_slice(start.trim_ascii());
            result.push(b' ');
            lost_lines += 1;
        } else {
            let whole = &text[line.start..line.next];
            let indent = if lost_lines > 0 { line.text.len() - line.text.trim_ascii_start().len() } else { 0 };
            result.extend_from_slice(&whole[indent..]);
            result.extend(filler.repeat(std::mem::take(&mut lost_lines)));
        }
    }
    Cow::Owned(result)
}
