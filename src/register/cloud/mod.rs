//! Clouds made ready for registration: sampled, centred, cleaned, and with the local shape of every point.

mod coarse;
mod neighbourhoods;
mod patch;
mod sample;
mod thin;

use crate::geometry::{NEIGHBOURS, Spread, Tree, Vector, median, spread_rows};
use crate::parallel;
use crate::points::Points;
use crate::random::Random;
use crate::register::Error;
pub(crate) use neighbourhoods::Neighbourhoods;
pub(crate) use patch::{Facet, Patch};
pub(crate) use sample::{FARTHEST, Frame, MOST_PARTNERS, Sample};
pub(crate) use thin::Subsample;

/// This many probes measure an overlap to about one part in a hundred.
const PROBES: usize = 1500;
/// A normal is trusted up to this blur. Scattered points have about 0.5.
pub(crate) const SHARP_BELOW: f64 = 0.2;

/// What is known of the cloud around one point.
#[derive(Clone, Copy)]
pub(crate) struct Surfel {
    /// Its sign is arbitrary.
    pub(crate) normal: Vector,
    pub(crate) roughness: f64,
    pub(crate) blur: f64,
    /// The distance within which the point has its neighbours.
    pub(crate) reach: f64,
    pub(crate) is_edge: bool,
}

/// Many points of a cloud, with no local shape and with their clutter.
pub(crate) struct Partners {
    pub(crate) points: Vec<Vector>,
    pub(crate) tree: Tree,
}

impl Partners {
    pub(crate) fn new(points: Vec<Vector>) -> Self {
        let (tree, points) = Tree::reordering(&points);
        Self { points, tree }
    }

    pub(crate) fn nearest(&self, point: &Vector) -> Option<Vector> {
        self.tree.nearest(point, f64::INFINITY).map(|index| self.points[index])
    }
}

pub(crate) struct Cloud {
    /// Near points are mostly next to each other.
    pub(crate) points: Vec<Vector>,
    pub(crate) surfels: Vec<Surfel>,
    pub(crate) tree: Tree,
    /// A larger sample, if `points` are not the whole cloud.
    pub(crate) partners: Option<Partners>,
    /// Evenly spread and in random order.
    pub(crate) probes: Subsample,
    /// Of the probes.
    pub(crate) spread: Spread,
    /// The normal of the cloud's plane, if both clouds lie in one.
    pub(crate) plane: Option<Vector>,
    /// Whether most normals are sharp. If not, the points fill a region or trace a curve in space.
    pub(crate) has_normals: bool,
    /// Medians over the probes.
    pub(crate) roughness: f64,
    pub(crate) reach: f64,
}

impl Cloud {
    pub(crate) fn pair([source, target]: [Neighbourhoods; 2], dimension: usize, seed: u64) -> [Self; 2] {
        let planes = if dimension == 2 { Some((Vector::z(), Vector::z())) } else { source.plane().zip(target.plane()) };
        let (source_plane, target_plane) = planes.unzip();
        parallel::join(|| Self::new(source, source_plane, seed), || Self::new(target, target_plane, seed)).into()
    }

    /// `plane` is the normal of the plane that it lies in, if outlines are to take the place of surfaces.
    pub(crate) fn new(Neighbourhoods { points, patches }: Neighbourhoods, plane: Option<Vector>, seed: u64) -> Self {
        let tree = Tree::new(points.iter().copied());
        // On a surface, an even subset spaced by the patches' reach keeps about one point in six.
        let sparser = (points.len() as f64 / (6 * PROBES) as f64).sqrt();
        let guess = median(patches.iter().map(|patch| patch.reach)) * sparser;
        let mut probes = Subsample::about(&points, &tree, PROBES, guess);
        let facets = sharpest_facets(&points, &patches, &probes, plane.as_ref());
        let has_normals = points.len() > 2 * NEIGHBOURS
            && median(probes.indices.iter().map(|&index| facets[index].blur)) < SHARP_BELOW;
        if has_normals {
            // A lone ring shows where the scanner stood, and would pull the two scanners together.
            probes.indices.retain(|&index| !facets[index].is_line);
        }
        Random::new(seed).shuffle(&mut probes.indices);
        let surfel = |(facet, patch): (&Facet, &Patch)| Surfel {
            normal: facet.normal,
            roughness: facet.roughness,
            blur: facet.blur,
            reach: patch.reach,
            is_edge: patch.is_edge(),
        };
        let surfels: Vec<Surfel> = facets.iter().zip(&patches).map(surfel).collect();
        Self {
            spread: Spread::of(probes.indices.iter().map(|&index| points[index])),
            roughness: median(probes.indices.iter().map(|&index| surfels[index].roughness)),
            reach: median(probes.indices.iter().map(|&index| surfels[index].reach)),
            points,
            surfels,
            tree,
            partners: None,
            probes,
            plane,
            has_normals,
        }
    }

    /// The spacing at which about `count` points cover a surface of the cloud's area.
    pub(crate) fn spacing_for(&self, count: f64) -> f64 {
        self.probes.spacing * (PROBES as f64 / count).sqrt()
    }

    /// About `count` evenly spread points.
    pub(crate) fn thinned(&self, count: usize) -> Subsample {
        let guess = self.probes.spacing * (self.probes.indices.len() as f64 / count as f64).sqrt();
        Subsample::about(&self.points, &self.tree, count, guess)
    }

    /// `count` points, or all, as dense as the cloud is in each place.
    pub(crate) fn subset(&self, count: usize) -> Vec<Vector> {
        spread_rows(self.points.len(), count, &mut Random::new(0)).map(|index| self.points[index]).collect()
    }

    /// A length that grows with the square root of a surface's area, or with the length of an outline.
    pub(crate) fn extent(&self) -> f64 {
        let count = self.probes.indices.len() as f64;
        let spacing = self.probes.spacing.max(0.3 * self.reach);
        spacing * if self.plane.is_some() { count } else { count.sqrt() }
    }

    pub(crate) fn probes_in_file(&self, frame: &Frame, dimension: usize) -> Result<Points, Error> {
        let in_file = self.probes.indices.iter().map(|&index| frame.leave(&self.points[index]).data.0[0]);
        Points::new(dimension, in_file.flat_map(|point| point.into_iter().take(dimension)).collect())
            .map_err(|_| Error::OutOfRange)
    }

    pub(crate) fn radius(&self) -> f64 {
        self.spread.radius()
    }
}

/// Each point's own facet, or a wider one where noise or a scan line blurs it.
fn sharpest_facets(points: &[Vector], patches: &[Patch], probes: &Subsample, plane: Option<&Vector>) -> Vec<Facet> {
    let probes: Vec<Vector> = probes.indices.iter().map(|&index| points[index]).collect();
    let tree = Tree::new(probes.iter().copied());
    let around = |probe| Patch::around(probe, tree.neighbours(probe).map(|index| probes[index])).facet(plane);
    let wide: Vec<Facet> = parallel::tabulate(probes.len(), |at| around(&probes[at]));
    let sharpest = |(point, patch): (&Vector, &Patch)| {
        let own = patch.facet(plane);
        let wider = (own.blur > SHARP_BELOW).then(|| tree.nearest(point, f64::INFINITY)).flatten();
        wider.map(|index| wide[index]).filter(|wide| wide.blur < own.blur / 2.0).unwrap_or(own)
    };
    parallel::tabulate(points.len(), |at| sharpest((&points[at], &patches[at])))
}
