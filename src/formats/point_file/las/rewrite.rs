//! Moving the points of a LAS or LAZ file, with all else kept.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::grid::{Axis, Grid};
use super::layout::{self, Stored};
use super::{Las, extra, write};
use crate::formats::error::WriteError;
use crate::formats::point_file::common::affine::Affine;
use crate::formats::point_file::common::format::Format;
use crate::formats::point_file::common::motion::Moved;
use crate::formats::point_file::common::normals;
use crate::parallel;

impl Las<'_> {
    /// Returns the warnings.
    pub(super) fn write_moved(
        &self,
        matrix: &Affine,
        format: Format,
        output: &mut dyn Write,
    ) -> Result<Vec<String>, WriteError> {
        let (header, mut warnings) = (&self.header, Vec::new());
        let mut points = self.collect(|points| Ok(points.to_vec()))?;
        let positions = Moved::triples(self.read(&points, &[0, 1, 2])?, |point| matrix.move_point(point)).values;
        let positions = positions.as_chunks().0;
        let mut descriptions = header.record(extra::RECORD.0, extra::RECORD.1).unwrap_or_default().to_vec();
        if matrix.turns_or_scales() {
            if let [x, y, z] = normals::fields(self.stored.iter().map(|it| it.name.as_str()), 3)[..] {
                let parts = [x, y, z].map(|at| &self.stored[at]);
                let marks = parts.map(|part| part.field().no_data);
                let turn = |normal: [f64; 3]| {
                    if normals::is_marked(&normal, &marks) { normal } else { matrix.turn_normal(normal) }
                };
                if !self.map_vectors(&mut points, parts, turn) {
                    warnings.push("some turned normals are cut to the range of their fields; write PLY instead".into());
                }
                for part in parts {
                    extra::update_range(&mut descriptions, part, points.chunks(header.point_size));
                }
            }
            if let Some(direction) = layout::waveform_direction(header.point_format) {
                self.map_vectors(&mut points, direction.each_ref(), |vector| matrix.move_vector(vector));
            }
        }
        let old = [0, 1, 2].map(|axis| Axis { scale: header.scales[axis], offset: header.offsets[axis] });
        let grid = Grid::after_move(old, positions, matrix);
        write::assemble(header, &descriptions, points, positions, grid.axes, format, output)?;
        warnings.extend(grid.warning());
        if header.records.iter().chain(&header.extended).any(write::is_spatial_index) {
            warnings.push(format!("left out of the {format} output: the spatial index"));
        }
        if header.has_waveform_file() {
            warnings.push("its waveforms are in a .wdp or .wdz file; give the output a copy under its own name".into());
        }
        Ok(warnings)
    }

    /// Maps the vector in the fields `parts` of every point, if it is finite. Returns whether the fields held all.
    fn map_vectors(
        &self,
        points: &mut [u8],
        parts: [&Stored; 3],
        change: impl Fn([f64; 3]) -> [f64; 3] + Sync,
    ) -> bool {
        let is_cut = AtomicBool::new(false);
        parallel::for_each_row(points, self.header.point_size, |scratch, _, point| {
            let old = parts.map(|part| part.read(point));
            if old.iter().all(|value| value.is_finite()) {
                for (part, value) in parts.iter().zip(change(old)) {
                    if !part.reaches(value) {
                        is_cut.store(true, Relaxed);
                    }
                    part.replace(point, value, scratch);
                }
            }
        });
        !is_cut.into_inner()
    }
}
