//! Taking the chosen values from the cells of one row, and saying why that fails.

use super::Table;
use super::cells::Separator;
use super::notation::{DecimalMark, Notation, readings};
use crate::formats::message::{Message, Remedy, message};
use crate::formats::point_file::common::selection::{Choice, Role, title};
use crate::formats::point_file::common::text::{counted, shown};

/// What becomes of a column's cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Use {
    /// The place of the value among those of its row.
    Value(usize),
    Label,
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    /// Too many cells, or too few.
    Ragged,
    /// The cell of this column is no finite number.
    Cell(usize),
    NegativeWeight(usize),
    NoLabel,
    UnknownLabel,
}

pub(super) struct RowLayout {
    pub(super) choice: Choice,
    /// One for each column of the table.
    pub(super) uses: Vec<Use>,
    /// The columns of the values.
    columns: Vec<usize>,
    /// A row may end early only where that cannot have shifted a number: before text that ends the row.
    least_cells: usize,
}

impl RowLayout {
    pub(super) fn new(table: &Table, choice: Choice) -> Self {
        let usual = |role| if role == Role::Label { Use::Label } else { Use::Nothing };
        let mut uses: Vec<Use> = table.columns.iter().map(|column| usual(column.role)).collect();
        let columns = choice.columns();
        columns.iter().enumerate().for_each(|(slot, &column)| uses[column] = Use::Value(slot));
        let last_needed = table.columns.iter().rposition(|column| column.role != Role::Other);
        Self { choice, uses, columns, least_cells: last_needed.map_or(0, |last| last + 1) }
    }

    pub(super) fn width(&self) -> usize {
        self.columns.len()
    }

    /// A weight that is also a coordinate fills two places, which `uses` cannot say.
    pub(super) fn repeats_a_column(&self) -> bool {
        self.choice.weight.is_some_and(|weight| self.choice.axes.contains(&weight))
    }

    #[inline(always)]
    pub(super) fn negative_weight(&self, row: &[f64]) -> Option<usize> {
        self.choice.weight.filter(|_| row[self.choice.axes.len()] < 0.0)
    }

    pub(super) fn read(
        &self,
        table: &Table,
        cells: &[&[u8]],
        notation: Notation,
        row: &mut [f64],
    ) -> Result<(), Fault> {
        let has_more = cells.iter().skip(table.columns.len()).any(|cell| !cell.is_empty());
        if has_more || cells.len() < self.least_cells {
            return Err(Fault::Ragged);
        }
        for (value, &column) in row.iter_mut().zip(&self.columns) {
            let number = cells.get(column).and_then(|cell| notation.read(cell));
            *value = number.filter(|number| number.is_finite()).ok_or(Fault::Cell(column))?;
        }
        self.negative_weight(row).map_or(Ok(()), |column| Err(Fault::NegativeWeight(column)))
    }
}

impl Fault {
    /// The cause and the remedy.
    pub(super) fn explain(self, table: &Table, cells: &[&[u8]], notation: Notation) -> Message {
        let cell = |column: usize| cells.get(column).copied().unwrap_or_default();
        let within = |column| format!("{} in column {}", shown(cell(column)), title(&table.columns, column));
        let cause = match self {
            Self::Ragged if table.separator == Separator::Space && table.columns.len() == 1 => {
                format!("{} is not a number", shown(cells.join(&b' ')))
            }
            Self::Ragged => format!("has {}, but the table has {}", counted(cells.len(), "cell"), table.columns.len()),
            Self::Cell(column) if cell(column).is_empty() => {
                format!("column {} is empty", title(&table.columns, column))
            }
            Self::Cell(column) if notation.read(cell(column)).is_some() => format!("{} is not finite", within(column)),
            Self::Cell(column) if readings(cell(column), true) != [None, None] => {
                let mark = if notation.mark == DecimalMark::Point { "point" } else { "comma" };
                let cause = format!("{} does not fit the decimal {mark} of the other rows", within(column));
                let message = message!("{cause}; write all numbers one way");
                let is_grouped = Notation { grouped: true, ..notation }.read(cell(column)).is_some();
                let or = Remedy::DecimalMark(notation.mark);
                return if is_grouped { message + ", or allow thousands with " + or } else { message };
            }
            Self::Cell(column) => format!("{} is not a number", within(column)),
            Self::NegativeWeight(column) => format!("the weight {} is negative", within(column)),
            Self::NoLabel | Self::UnknownLabel => "has no label to say which set it belongs to".to_owned(),
        };
        message!("{cause}; correct it, or drop such rows with ") + Remedy::SkipInvalid
    }
}
