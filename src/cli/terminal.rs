//! Keeping users' text from steering a terminal.

use std::fmt::Display;
use std::io::{self, Write};

/// A control character, or one that reorders the text around it.
pub(super) fn is_active(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// One line of a message, with active characters spelt out.
pub(super) fn inert(line: impl Display) -> String {
    spelt_out(&line.to_string(), &[])
}

fn spelt_out(text: &str, spared: &[char]) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match is_active(character) && !spared.contains(&character) {
            true => safe.extend(character.escape_default()),
            false => safe.push(character),
        }
    }
    safe
}

/// The same for a text result, which keeps its tabs and line ends. A line is shown once it is whole, or flushed.
pub(super) struct Inert<'a> {
    terminal: &'a mut dyn Write,
    /// Held back, since a write may end within a character.
    unshown: Vec<u8>,
}

impl<'a> Inert<'a> {
    pub(super) fn new(terminal: &'a mut dyn Write) -> Self {
        Self { terminal, unshown: Vec::new() }
    }

    fn show(&mut self, length: usize) -> io::Result<()> {
        let text = String::from_utf8_lossy(&self.unshown[..length]).replace("\r\n", "\n");
        self.unshown.drain(..length);
        self.terminal.write_all(spelt_out(&text, &['\t', '\n']).as_bytes())
    }
}

impl Write for Inert<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unshown.extend_from_slice(bytes);
        if let Some(rest) = bytes.iter().rev().position(|&byte| byte == b'\n') {
            self.show(self.unshown.len() - rest)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.show(self.unshown.len())?;
        self.terminal.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_spelt_out_wherever_the_writes_end() {
        let text = "é\u{1b}[31m\t\u{9b}2J\r\nb\u{202e}\rc";
        for length in 1..text.len() {
            let mut shown = Vec::new();
            let mut terminal = Inert::new(&mut shown);
            text.as_bytes().chunks(length).try_for_each(|part| terminal.write_all(part)).unwrap();
            terminal.flush().unwrap();
            assert_eq!(String::from_utf8(shown).unwrap(), "é\\u{1b}[31m\t\\u{9b}2J\nb\\u{202e}\\rc");
        }
        assert_eq!(inert("a\nb"), "a\\nb");
    }
}
