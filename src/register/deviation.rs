//! How far each point lies from a mesh, or from the surface that a cloud samples.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::cloud::{Frame, Patch, SHARP_BELOW};
use super::{Error, Shape, Transform};
use crate::geometry::{Surface, Tree, Vector, spread_rows, vector, vector_at};
use crate::parallel;
use crate::points::PointsView;
use crate::random::Random;
use crate::watch::{Watch, Watcher};

/// Points between two looks at the watcher.
const TASK: usize = 4096;
/// So many points of the target tell its centre and size.
const FRAMING_POINTS: usize = 1000;
/// A noisy patch still has a normal up to this blur.
const SURFACE_BELOW: f64 = 2.0 * SHARP_BELOW;
/// Beyond this many of the target's sizes, single precision cannot search.
const FARTHEST: f64 = 1e17;

/// The distance from each source point, moved by `transform`, to the target's surface, in the target's units.
///
/// To a mesh it is exact, and positive outside. To a cloud it is the distance to a disc around the nearest point, laid
/// along its neighbours, and has a sign only if the target has normals.
///
/// ```
/// use sopt::register::{Shape, Transform, deviations};
/// use sopt::{PointsView, UNWATCHED};
///
/// let floor = Shape::mesh(PointsView::new(3, &[0.0, 0.0, 0.0, 4.0, 0.0, 0.0, 0.0, 4.0, 0.0])?, &[[0, 1, 2]])?;
/// let scan = PointsView::new(3, &[1.0, 1.0, 2.0, 1.0, 1.0, -0.5])?;
/// assert_eq!(deviations(scan, &Transform::identity(3)?, floor, UNWATCHED)?, [2.0, -0.5]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn deviations(
    source: PointsView,
    transform: &Transform,
    target: Shape,
    watcher: &dyn Watcher,
) -> Result<Vec<f64>, Error> {
    let (dimension, count) = (source.dimension(), target.points.len());
    if dimension != target.points.dimension() || !(2..=3).contains(&dimension) {
        return Err(Error::Dimensions(dimension, target.points.dimension()));
    } else if transform.dimension() != dimension {
        return Err(Error::StartDimension(transform.dimension()));
    } else if count == 0 {
        return Err(Error::TooFewPoints { side: crate::Side::Target, distinct: 0, needed: 1 });
    }
    let some = spread_rows(count, FRAMING_POINTS, &mut Random::new(0))
        .map(|row| vector_at(target.points, row))
        .collect::<Vec<_>>();
    let frame = Frame::around(&some);
    let frame = Frame { unit: Some(frame.unit).filter(|unit| unit.is_normal()).unwrap_or(1.0), ..frame };
    let vertex = |index: usize| frame.enter(&vector_at(target.points, index));
    let point = |index: usize| frame.enter(&transform.pose.apply(&vector_at(source, index)));
    if !(0..count)
        .map(vertex)
        .chain((0..source.len()).map(point))
        .all(|point| point.iter().all(|value| value.abs() < FARTHEST))
    {
        return Err(Error::OutOfRange);
    }
    let triangles =
        target.triangles.iter().filter(|_| dimension == 3).map(|corners| corners.map(|at| vertex(at as usize)));
    let (surface, order) = parallel::join(|| Surface::new(triangles), || coherent_order(source.len(), &point));
    let tree = surface.is_none().then(|| Tree::new((0..count).map(vertex)));
    let distance = |point: &Vector| match (&surface, &tree) {
        (Some(surface), _) => surface.signed_distance(point),
        (None, tree) => tree.as_ref().and_then(|tree| to_cloud(point, tree, &vertex, target)).unwrap_or(f64::NAN),
    };

    let (watch, done) = (Watch::new(watcher), AtomicUsize::new(0));
    let parts = parallel::map(order.chunks(TASK), |task| {
        watch.report(done.fetch_add(task.len(), Ordering::Relaxed) as f64 / order.len() as f64)?;
        // Fetched in a loop of their own, the points' cache misses overlap.
        let points = Vec::from_iter(task.iter().map(|&index| point(index as usize)));
        Ok::<_, Error>(Vec::from_iter(points.iter().map(distance)))
    });
    let mut deviations = vec![0.0; source.len()];
    for (task, part) in order.chunks(TASK).zip(parts) {
        task.iter().zip(part?).for_each(|(&index, distance)| deviations[index as usize] = distance * frame.unit);
    }
    Ok(deviations)
}

/// The indices of the points along a Morton curve, so that one search finds in cache what the last one read.
fn coherent_order(count: usize, point: &dyn Fn(usize) -> Vector) -> Vec<u32> {
    let spread = |value: f64| {
        // This brings any coordinate between 0 and 1024, most finely near the centre.
        let cell = (511.9 * (1.0 + value / (2.0 + value.abs()))) as u64;
        [(16, 0x0300_00ff), (8, 0x0300_f00f), (4, 0x030c_30c3), (2, 0x0924_9249)]
            .into_iter()
            .fold(cell, |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    let key = |index: usize| point(index).iter().fold(0, |key, &value| key << 1 | spread(value)) << 32 | index as u64;
    let mut keys: Vec<u64> = (0..count).map(key).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key as u32).collect()
}

fn to_cloud(point: &Vector, tree: &Tree, vertex: &dyn Fn(usize) -> Vector, target: Shape) -> Option<f64> {
    let nearest = tree.nearest(point, f64::INFINITY)?;
    let (centre, plane) = (vertex(nearest), (target.points.dimension() == 2).then(Vector::z));
    let (offset, patch) = (point - centre, Patch::around(&centre, tree.neighbours(&centre).map(vertex)));
    let facet = patch.facet(plane.as_ref());
    let distance = if facet.blur < SURFACE_BELOW {
        // Past the disc's rim lies a hole or the edge.
        libm::hypot(offset.dot(&facet.normal), (offset.cross(&facet.normal).norm() - patch.reach).max(0.0))
    } else {
        offset.norm()
    };
    let outward = target.normals.map_or(Vector::zeros(), |normals| vector(&normals[nearest]));
    let side = if facet.blur < SURFACE_BELOW {
        offset.dot(&facet.normal) * facet.normal.dot(&outward)
    } else {
        offset.dot(&outward)
    };
    Some(if side < 0.0 { 0.0 - distance } else { distance })
}
