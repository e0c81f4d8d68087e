//! From an opened table to its points.

use super::Table;
use super::body::{Body, Reader, Stop};
use super::cells::{self, Separator};
use super::dialect::Evidence;
use super::labels::Labels;
use super::notation::{DecimalMark, Notation};
use super::row::{Fault, RowLayout, Use, date_at};
use crate::formats::error::{ReadError, Result};
use crate::formats::message::{Message, Remedy, message};
use crate::formats::point_file::common::dates::{Dates, nanoseconds};
use crate::formats::point_file::common::loaded::PointFile;
use crate::formats::point_file::common::options::ReadOptions;
use crate::formats::point_file::common::text::{PIECE_BYTES, counted};

impl Table<'_> {
    pub(in crate::formats::point_file) fn load(&self, options: &ReadOptions) -> Result<PointFile> {
        let layouts = [self.layout(options)?];
        let reader = self.reader(&layouts, options)?;
        let mut body = reader.read(PIECE_BYTES).map_err(|stop| reader.explain(stop))?;
        let mut loaded = self.finish(&mut body, 0, &layouts[0])?;
        self.check_count(&body, &loaded)?;
        loaded.warnings = self.warnings(&body, options, &layouts[0].choice, &loaded);
        loaded.warnings.extend(options.warning(&self.columns, &layouts[0].choice, loaded.points.len()));
        Ok(loaded)
    }

    /// The source and the target of a pair table. The warnings are the source's.
    pub(in crate::formats::point_file) fn load_pair(&mut self, options: [&ReadOptions; 2]) -> Result<[PointFile; 2]> {
        if options[0].has_other_columns_than(options[1]) && !self.is_labelled(options)? {
            let (source, mut target) = (self.load(options[0])?, self.load(options[1])?);
            target.warnings.retain(|warning| !source.warnings.contains(warning));
            return Ok([source, target]);
        }
        let column = Labels::mark_column(self)?;
        let layouts = [self.layout(options[0]), self.layout(options[1])];
        if layouts.iter().any(Result::is_err) {
            // That it is no pair table matters more than which of its columns to take.
            Labels::find(self, column)?;
        }
        let [source, target] = layouts;
        let layouts = [source?, target?];
        let (usual, found);
        usual = Labels::usual(column);
        let mut reader = Reader { labels: Some(&usual), ..self.reader(&layouts, options[0])? };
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
        let mut sets = [self.finish(&mut body, 0, &layouts[0])?, self.finish(&mut body, 1, &layouts[1])?];
        sets[0].warnings = self.warnings(&body, options[0], &layouts[0].choice, &sets[0]);
        sets[0].warnings.extend(
            reader
                .labels
                .and_then(|labels| labels.warning(self, options[0].has_other_columns_than(options[1])))
                .map(Message::from),
        );
        Ok(sets)
    }

    pub(super) fn layout(&self, options: &ReadOptions) -> Result<RowLayout> {
        let choice = options.choose(&self.columns).map_err(|error| {
            let (message, is_too_wide) = (error.message(), error.message().remedies().any(|it| it == Remedy::Sliced));
            if is_too_wide && self.has_ambiguous_commas && self.separator == Separator::Comma {
                let remedy = Remedy::DecimalMark(DecimalMark::Comma);
                ReadError::new(message.clone() + "; if its commas mark decimals, give " + remedy)
            } else if is_too_wide && self.rows().nth(1).is_none() {
                ReadError::new(message.clone() + "; if its one row lists the points, transpose it")
            } else {
                error
            }
        })?;
        Ok(RowLayout::new(self, choice, options))
    }

    pub(super) fn reader<'a>(&'a self, layouts: &'a [RowLayout], options: &ReadOptions) -> Result<Reader<'a>> {
        let columns: Vec<usize> = layouts.iter().flat_map(|layout| layout.choice.columns()).collect();
        let notation = self.notation(&columns, options)?;
        Ok(Reader { table: self, layouts, labels: None, groups: None, notation, skip_invalid: options.skip_invalid })
    }

    /// Judges by the sample, and reads on only while the mark is open and a comma may yet come within a cell.
    pub(super) fn notation(&self, columns: &[usize], options: &ReadOptions) -> Result<Notation> {
        let telltale = if self.separator == Separator::Comma { b'"' } else { b',' };
        if options.decimal_mark.is_none() && memchr::memchr(telltale, &self.text[self.start..]).is_none() {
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
        evidence.notation(self.text, self.separator, options.decimal_mark)
    }

    pub(super) fn finish(&self, body: &mut Body, set: usize, layout: &RowLayout) -> Result<PointFile> {
        let mut rows = std::mem::take(&mut body.sets[set]);
        let dates_of = |(slot, &column): (usize, &usize)| {
            let mut dates = matches!(layout.uses[column], Use::Date { .. }).then(Dates::default)?;
            for value in rows.values.iter_mut().skip(slot).step_by(layout.width()) {
                let cell = date_at(self.text, *value);
                dates.push(cell);
                *value = nanoseconds(cell).unwrap_or_default() as f64 / 1e9;
            }
            Some(dates)
        };
        let dates = layout.choice.axes.iter().enumerate().map(dates_of).collect();
        let loaded = PointFile::new(rows.values, &layout.choice, rows.map)?;
        Ok(PointFile {
            column_names: layout.choice.names(&self.columns),
            dates,
            is_spatial: layout.is_spatial,
            ..loaded
        })
    }

    fn check_count(&self, body: &Body, loaded: &PointFile) -> Result<()> {
        let found = loaded.points.len() + body.dropped;
        match self.declared_rows.map(|first| first.saturating_add(body.declared)) {
            Some(declared) if declared != found => {
                let cause = format!("declares {}, but the file has {found}", counted(declared, "point"));
                let first = cells::rows(self.text, 0, self.separator).next().transpose()?.map_or(0, |row| row.start);
                let mut message = message!("{cause}; copy the file again if it was cut, or else delete this line");
                if self.may_start_with_header && self.columns.len() == 2 {
                    message = message + "; if it is a header, give " + Remedy::Header(true);
                }
                Err(ReadError::on_line(self.text, first, message))
            }
            _ => Ok(()),
        }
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
            _ => {
                let mut message = fault.explain(self.table, &cells, self.notation);
                if self.table.may_start_with_header && start == self.table.start {
                    message = message + "; if it is a header, give " + Remedy::Header(true);
                }
                ReadError::on_line(text, start, message)
            }
        }
    }
}
