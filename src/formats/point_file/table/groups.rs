//! A table whose rows fall into named groups.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::Xxh3DefaultBuilder;

use super::Table;
use super::body::Reader;
use super::cells;
use crate::formats::error::{ReadError, Result};
use crate::formats::lines::line_number;
use crate::formats::message::{Remedy, message};
use crate::formats::point_file::common::loaded::PointFile;
use crate::formats::point_file::common::options::ReadOptions;
use crate::formats::point_file::common::selection::{Role, one_column, title};
use crate::formats::point_file::common::text::{PIECE_BYTES, listed, shown};

/// The most groups of a table: as many as can be compared in pairs.
pub const MAX_GROUPS: usize = 2000;

pub(super) struct Groups {
    pub(super) column: usize,
    pub(super) names: Vec<String>,
    /// By each name in Unicode's composed form, as labels that differ only in how they store accents are the same.
    numbers: HashMap<Vec<u8>, usize, Xxh3DefaultBuilder>,
    by_folded_name: HashMap<String, usize, Xxh3DefaultBuilder>,
    /// Whether these were asked for, so that other rows are passed over.
    pub(super) are_chosen: bool,
}

impl Groups {
    fn new(column: usize, are_chosen: bool) -> Self {
        Self { column, names: Vec::new(), numbers: HashMap::default(), by_folded_name: HashMap::default(), are_chosen }
    }

    fn add(&mut self, name: String) {
        self.numbers.insert(composed(&name), self.names.len());
        self.by_folded_name.insert(folded(&name), self.names.len());
        self.names.push(name);
    }

    /// Those of the table, in the order of their first rows. The search stops once there are too many.
    fn find(table: &Table, column: usize) -> Result<Self> {
        let mut groups = Self::new(column, false);
        for row in table.rows() {
            match row?.cells.get(column) {
                _ if groups.names.len() > MAX_GROUPS => break,
                Some(cell) if !cell.is_empty() && groups.of_cell(cell).is_none() => groups.add(cells::string(cell)),
                _ => {}
            }
        }
        Ok(groups)
    }

    /// The group of a cell that is spelled just as its name.
    #[inline]
    pub(super) fn of_plain(&self, cell: &[u8]) -> Option<usize> {
        self.numbers.get(cell).copied()
    }

    pub(super) fn of_cell(&self, cell: &[u8]) -> Option<usize> {
        self.of_plain(cell).or_else(|| self.of_plain(&composed(&cells::string(cell))))
    }

    /// The group whose name differs from a cell only as one label does when two people type it.
    pub(super) fn much_like(&self, cell: &[u8]) -> Option<usize> {
        self.by_folded_name.get(&folded(&cells::string(cell))).copied()
    }

    fn list(&self) -> String {
        if self.names.is_empty() { "no label".to_owned() } else { listed(self.names.iter().map(shown)) }
    }
}

fn composed(label: &str) -> Vec<u8> {
    if label.is_ascii() { label.into() } else { label.nfc().collect::<String>().into_bytes() }
}

/// Without letter case, a closing full stop, or the choice among Unicode's variants of one letter.
fn folded(label: &str) -> String {
    let label = label.trim().trim_end_matches('.');
    if label.is_ascii() { label.to_ascii_lowercase() } else { label.nfkc().collect::<String>().to_lowercase() }
}

impl Table<'_> {
    /// The first group is read with the first options, and all others with the second. The warnings are the first's.
    pub(in crate::formats::point_file) fn load_groups(
        &mut self,
        by: &str,
        chosen: &[String],
        options: [&ReadOptions; 2],
    ) -> Result<Vec<(String, PointFile)>> {
        let column = one_column(by, &self.columns, Remedy::By)?;
        self.columns[column].role = Role::Label;
        let title = title(&self.columns, column);
        let mut groups = if chosen.is_empty() { Groups::find(self, column)? } else { Groups::new(column, true) };
        chosen.iter().for_each(|name| groups.add(name.clone()));
        let fault = match groups.names.len() {
            count if count > groups.numbers.len() => Some("a group is named twice; give ".to_owned()),
            count if count > MAX_GROUPS => Some(format!("column {title} has over {MAX_GROUPS} labels; pick two with ")),
            _ => None,
        };
        if let Some(cause) = fault {
            return Err(ReadError::new(message!("{cause}") + Remedy::Groups));
        } else if groups.names.len() < 2 {
            return Err(ReadError::new(
                message!("column {title} holds only {}; give ", groups.list()) + Remedy::By + " another",
            ));
        }
        let layouts = [self.layout(options[0])?, self.layout(options[1])?];
        let reader = Reader { groups: Some(&groups), ..self.reader(&layouts, options[0])? };
        let mut body = reader.read(PIECE_BYTES).map_err(|stop| reader.explain(stop))?;
        let mut sets = Vec::new();
        for (number, name) in groups.names.iter().enumerate() {
            if body.sets[number].values.is_empty() {
                let (name, found) = (shown(name), Groups::find(self, column)?.list());
                let cause = message!("the group {name} has no valid row, and column {title} holds {found}; check ");
                return Err(ReadError::new(cause + Remedy::Groups));
            }
            sets.push((name.clone(), self.finish(&mut body, number, reader.layout(number))?));
        }
        sets[0].1.warnings = self.warnings(&body, options[0], &layouts[0].choice, &sets[0].1);
        if let Some((start, group)) = body.first_misspelt {
            let (line, name) = (line_number(self.text, start), shown(&groups.names[group]));
            sets[0].1.warnings.push(message!(
                "line {line} is passed over, as its label is like {name} but not the same; if it belongs there, spell all alike"
            ));
        }
        Ok(sets)
    }
}
