//! The faces of a mesh.

use earcut::{Earcut, utils3d::project3d_to_2d};

use super::loaded::RowMap;
use crate::formats::error::{ReadError, Result};
use crate::points::Points;

/// Polygons, as indices of points.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Faces {
    corners: Vec<u32>,
    ends: Vec<usize>,
}

impl Faces {
    /// An index that no point can have is stored as one that none has, for [`Faces::check`] to find.
    pub(crate) fn push(&mut self, corners: &[f64]) {
        let index = |&corner: &f64| if f64::from(corner as u32) == corner { corner as u32 } else { u32::MAX };
        self.corners.extend(corners.iter().map(index));
        self.ends.push(self.corners.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn get(&self, face: usize) -> &[u32] {
        &self.corners[face.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[face]]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len()).map(|face| self.get(face))
    }

    pub(crate) fn check(&self, vertices: usize) -> Result<()> {
        match self.iter().position(|face| face.iter().any(|&corner| corner as usize >= vertices)) {
            Some(face) => {
                Err(ReadError::new(format!("face {face} has a corner that is no vertex; export the file again")))
            }
            None => Ok(()),
        }
    }

    /// As triangles of 3-D `points`, whose rows the corners name. A face with a skipped corner is left out.
    pub(crate) fn triangles(&self, points: &Points, rows: &RowMap) -> Result<Vec<[u32; 3]>> {
        if self.len() == 0 {
            return Ok(Vec::new());
        }
        let row_count = points.len() + rows.skipped_count();
        self.check(row_count)?;
        let mut point_of_row = vec![None; row_count];
        (0..points.len()).for_each(|point| point_of_row[rows.row(point)] = Some(point as u32));
        let (mut triangles, mut earcut) = (Vec::with_capacity(self.len()), Earcut::new());
        let (mut corners, mut outline, mut flat, mut cut) = (Vec::new(), Vec::new(), Vec::new(), Vec::<usize>::new());
        for face in self.iter() {
            corners.clear();
            corners.extend(face.iter().filter_map(|&row| point_of_row[row as usize]));
            match corners[..] {
                _ if corners.len() < face.len().max(3) => {}
                [a, b, c] => triangles.push([a, b, c]),
                // A fan would cover the notches of a face that is not convex.
                _ => {
                    let offset = |&corner: &u32| {
                        [0, 1, 2]
                            .map(|axis| points.point(corner as usize)[axis] - points.point(corners[0] as usize)[axis])
                    };
                    outline.clear();
                    outline.extend(corners.iter().map(offset));
                    if project3d_to_2d(&outline, outline.len(), &mut flat)
                        && flat.as_flattened().iter().all(|value| value.is_finite())
                    {
                        earcut.earcut_slice(&flat, &[], &mut cut);
                        triangles.extend(cut.as_chunks().0.iter().map(|places| places.map(|place| corners[place])));
                    }
                }
            }
        }
        Ok(triangles)
    }
}
