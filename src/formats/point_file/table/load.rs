//! From an opened table to its points.

use super::Table;
use super::body::{Body, Reader, Stop};
use super::cells::{self, Separator};
use super::dialect::Evidence;
use super::labels::Labels;
use super::notation::Notation;
use super::row::{Fault, Plan};
use crate::formats::point_file::error::{ReadError, Result};
use crate::formats::point_file::loaded::Loaded;
use crate::formats::point_file::selection::{Purpose, Role, Selection, title};
use crate::formats::point_file::text::{self, PIECE_BYTES, counted};

impl Table<'_> {
    pub(in crate::formats::point_file) fn load(&self, selection: &Selection) -> Result<Loaded> {
        let plans = [self.plan(selection)?];
        let reader = self.reader(&plans, selection)?;
        let mut body = reader.read(PIECE_BYTES).map_err(|stop| reader.explain(stop))?;
        let mut loaded = self.finish(&mut body, 0, &plans[0])?;
        self.check_count(&body, &loaded)?;
        loaded.warnings = self.warnings(&body, selection);
        loaded.warnings.extend(selection.doubt(&self.columns, &plans[0].choice, loaded.points.len()));
        Ok(loaded)
    }

    /// The source and the target of a pair table. The warnings are the source's.
    pub(in crate::formats::point_file) fn load_pair(&mut self, selections: [&Selection; 2]) -> Result<[Loaded; 2]> {
        let column = Labels::mark_column(self)?;
        let plans = [self.plan(selections[0]), self.plan(selections[1])];
        if plans.iter().any(Result::is_err) {
            // That it is no pair table matters more than which of its columns to take.
            Labels::find(self, column)?;
        }
        let [source, target] = plans;
        let plans = [source?, target?];
        let (usual, found);
        usual = Labels::usual(column);
        let mut reader = Reader { labels: Some(&usual), ..self.reader(&plans, selections[0])? };
        let mut body = reader.read(PIECE_BYTES);
        let lacks_a_set = |body: &Body| body.sets.iter().any(|set| set.values.is_empty());
        if matches!(body, Err(Stop::Row(_, Fault::UnknownLabel))) || body.as_ref().is_ok_and(lacks_a_set) {
            found = Labels::find(self, column)?;
            reader.labels = Some(&found);
            let again = reader.read(PIECE_BYTES);
            match again {
                // Where both usual labels occur, the fault is the row with neither.
                Err(Stop::Row(start, Fault::UnknownLabel)) if reader.has_usual_label(start) => {
                    reader.labels = Some(&usual)
                }
                _ => body = again,
            }
        }
        let mut body = body.map_err(|stop| reader.explain(stop))?;
        let mut sets = [self.finish(&mut body, 0, &plans[0])?, self.finish(&mut body, 1, &plans[1])?];
        sets[0].warnings = self.warnings(&body, selections[0]);
        sets[0].warnings.extend(reader.labels.and_then(|labels| labels.doubt(self)));
        Ok(sets)
    }

    pub(super) fn plan(&self, selection: &Selection) -> Result<Plan> {
        let choice = selection.choose(&self.columns).map_err(|error| match self.has_doubtful_commas {
            true if self.separator == Separator::Comma && selection.purpose == Purpose::Line => {
                ReadError::new(format!("{error}, or give --decimal comma if its commas mark decimals"))
            }
            _ => error,
        })?;
        Ok(Plan::new(self, choice))
    }

    pub(super) fn reader<'a>(&'a self, plans: &'a [Plan], selection: &Selection) -> Result<Reader<'a>> {
        let columns: Vec<usize> = plans.iter().flat_map(|plan| plan.choice.columns()).collect();
        let notation = self.notation(&columns, selection)?;
        Ok(Reader { table: self, plans, labels: None, notation, skip_invalid: selection.skip_invalid })
    }

    /// Judges by the sample, and reads on only while the mark is open and a comma may yet come within a cell.
    pub(super) fn notation(&self, columns: &[usize], selection: &Selection) -> Result<Notation> {
        let telltale = if self.separator == Separator::Comma { b'"' } else { b',' };
        if selection.decimal_mark.is_none() && memchr::memchr(telltale, &self.text[self.start..]).is_none() {
            return Ok(Notation::PLAIN);
        }
        let mut evidence = Evidence::default();
        for row in self.rows() {
            let row = row?;
            if row.start >= self.sample_end && evidence.is_settled() {
                break;
            }
            evidence.add(&row, columns);
        }
        evidence.notation(self.text, self.separator, selection.decimal_mark)
    }

    fn finish(&self, body: &mut Body, side: usize, plan: &Plan) -> Result<Loaded> {
        let rows = std::mem::take(&mut body.sets[side]);
        let loaded = Loaded::new(rows.values, &plan.choice, rows.map)?;
        Ok(Loaded { column_names: plan.choice.names(&self.columns), ..loaded })
    }

    fn check_count(&self, body: &Body, loaded: &Loaded) -> Result<()> {
        let found = loaded.points.len() + body.dropped;
        match self.declared_rows.map(|first| first.saturating_add(body.declared)) {
            Some(declared) if declared != found => {
                let cause = format!("declares {}, but the file has {found}", counted(declared, "point"));
                let first = cells::rows(self.text, 0, self.separator).next().transpose()?.map_or(0, |row| row.start);
                let remedy = "copy the file again if it was cut, or else delete this line";
                Err(ReadError::on_line(self.text, first, format!("{cause}; {remedy}")))
            }
            _ => Ok(()),
        }
    }

    fn warnings(&self, body: &Body, selection: &Selection) -> Vec<String> {
        let mut warnings = self.warnings.clone();
        if self.has_doubtful_commas && self.separator == Separator::Space {
            warnings.push(
                "its commas are read as parts of numbers; if they separate columns, give --separator comma".into(),
            );
        }
        if selection.columns.is_empty() {
            let left_out = (0..self.columns.len()).filter(|&column| self.columns[column].role == Role::Other);
            let mut doubts =
                left_out.filter_map(|at| Some((at, self.tallies[at].doubt(!self.columns[at].name.is_empty())?)));
            if let Some((column, doubt)) = doubts.next() {
                let more = Some(doubts.count()).filter(|&more| more > 0).map(|more| format!(", like {more} more"));
                let (title, more) = (title(&self.columns, column), more.unwrap_or_default());
                warnings.push(format!("column {title} {doubt} and is left out{more}; --columns picks the coordinates"));
            }
        }
        if let Some(start) = body.first_dropped {
            let line = text::line_number(self.text, start);
            warnings.push(format!("skipped {}, the first on line {line}", counted(body.dropped, "invalid row")));
        }
        warnings
    }
}

impl Reader<'_> {
    fn has_usual_label(&self, start: usize) -> bool {
        let row = cells::rows(self.table.text, start, self.table.separator).next().and_then(Result::ok);
        row.zip(self.labels).is_some_and(|(row, labels)| labels.is_completed_by(row.cells[labels.column]))
    }

    pub(super) fn explain(&self, stop: Stop) -> ReadError {
        let (start, fault) = match stop {
            Stop::Row(start, fault) => (start, fault),
            Stop::Error(error) => return error,
        };
        let (text, mut cells) = (self.table.text, Vec::new());
        match (cells::split(text, start, self.table.separator, &mut cells), self.labels) {
            (Err(error), _) => error,
            (_, Some(labels)) if fault == Fault::UnknownLabel => labels.third_label(text, start, cells[labels.column]),
            _ => ReadError::on_line(text, start, fault.explain(self.table, &cells, self.notation)),
        }
    }
}
