//! Many scans, in any order and pose, in one frame.
//!
//! Each scan is described once. Pairs that look alike are registered, groups grow along the links that bear each other out,
//! and all poses are then adjusted at once, so that error does not pile up along a chain.

mod adjust;
mod groups;
mod links;
mod resemblance;

use std::collections::HashSet;
use std::sync::Arc;

use groups::Groups;
use links::{Link, Survey};

use super::cloud::{Cloud, Frame, Neighbourhoods, Partners, Sample};
use super::paint::Paint;
use super::{Error, Options, Shape, Transform, Verdict};
use crate::geometry::{Pose, Vector};
use crate::parallel;
use crate::points::{Points, Side};
use crate::watch::{Watch, Watcher};

/// The most scans that can be joined.
pub const MAX_SCANS: usize = 500;
/// A scan keeps so many points, in about 3 MB.
const PARTNERS: usize = 40_000;
/// In the first rounds every scan tries the next that looks most like it. Then only those outside the largest group go on.
const ROUNDS_FOR_ALL: usize = 2;
const ROUNDS: usize = 32;
/// A scan that descriptors leave out is registered in full against so many others.
const LAST_RESORTS: usize = 3;

/// A sample of a scan, made ready to be joined. It does not borrow the points, so many scans need not be held at once.
pub struct Scan {
    cloud: Arc<Cloud>,
    frame: Frame,
    paint: Option<Paint>,
    probes: Points,
}

impl Scan {
    /// From a cloud or a mesh in 2-D or 3-D.
    pub fn new(shape: Shape, seed: u64) -> Result<Self, Error> {
        let dimension = shape.points.dimension();
        if !(2..=3).contains(&dimension) {
            return Err(Error::Dimensions(dimension, dimension));
        }
        let Sample { frame, distinct, partners } = Sample::draw(shape, Side::Source, PARTNERS, seed)?;
        let (mut cloud, partners) = parallel::join(
            || Cloud::new(Neighbourhoods::of(&distinct, 1.0), (dimension == 2).then(Vector::z), seed),
            || partners.map(Partners::new),
        );
        cloud.partners = partners;
        let probes = cloud.probes_in_file(&frame, dimension)?;
        Ok(Self { cloud: Arc::new(cloud), frame, paint: Paint::draw(shape, &frame, seed), probes })
    }

    /// Evenly spread points of it, without clutter.
    pub fn probes(&self) -> &Points {
        &self.probes
    }
}

/// Where one scan lies.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// Leads from its coordinates to the common ones. None if the verdict is [`Verdict::Poor`].
    pub transform: Option<Transform>,
    /// Whether it can be trusted. A scan that is joined only by way of an ambiguous link is ambiguous too.
    pub verdict: Verdict,
}

/// Places 2 to [`MAX_SCANS`] scans in the frame of the first. The time grows about linearly with their number.
///
/// If the first fits no other, the first of the largest group sets the frame. Of the options, the model, the vertical and
/// the seed count.
pub fn together(scans: &[Scan], options: &Options, watcher: &dyn Watcher) -> Result<Vec<Placement>, Error> {
    if !(2..=MAX_SCANS).contains(&scans.len()) {
        return Err(Error::ScanCount(scans.len()));
    }
    let (dimension, watch) = (scans[0].probes.dimension(), Watch::new(watcher));
    if let Some(other) = scans.iter().find(|scan| scan.probes.dimension() != dimension) {
        return Err(Error::Dimensions(dimension, other.probes.dimension()));
    }
    let survey = Survey::new(scans, options.freedom(dimension)?, options.seed, &watch)?;
    let (groups, links) = grow(&survey, &watch)?;
    let anchor = groups.anchor();
    let mut poses = groups.poses_in_frame_of(anchor);
    let links = survey.overlaps(&poses, &links, &watch)?;
    adjust::adjust(&survey, &links, anchor, &mut poses);

    let place = |(scan, pose): (usize, Option<Pose>)| {
        let in_files = |pose: Pose| match scan == anchor {
            true => Pose::identity(),
            false => Frame::file_pose([scans[scan].frame, scans[anchor].frame], &survey.freedom.plumbed(pose)),
        };
        let verdict = match pose {
            None => Verdict::Poor,
            Some(_) if groups.is_sure_between(scan, anchor) => Verdict::Good,
            Some(_) => Verdict::Ambiguous,
        };
        Ok(Placement {
            transform: pose.map(|pose| Transform::checked(dimension, in_files(pose))).transpose()?,
            verdict,
        })
    };
    poses.into_iter().enumerate().map(place).collect()
}

/// Registers promising pairs, round by round, until all scans are in one group or have had their tries.
fn grow(survey: &Survey, watch: &Watch) -> Result<(Groups, Vec<Link>), Error> {
    let (count, ranked) = (survey.scans.len(), resemblance::ranked(&survey.described, survey.seed));
    let (mut links, mut groups) = (Vec::new(), Groups::of(survey, &[]));
    // A free scale needs descriptors of many sizes, which only the full search makes.
    let passes = if survey.freedom.scales { &[(true, ROUNDS)][..] } else { &[(false, ROUNDS), (true, LAST_RESORTS)] };
    for &(is_full, rounds) in passes {
        let mut tried = HashSet::new();
        for round in 0..rounds {
            let (is_for_all, largest) = (round < ROUNDS_FOR_ALL && is_full == survey.freedom.scales, groups.largest());
            let mut pair_of = |scan: usize| {
                let mut others = ranked[scan].iter().filter(|&&other| is_for_all || !groups.are_joined(scan, other));
                others.find_map(|&other| Some([scan.max(other), scan.min(other)]).filter(|pair| tried.insert(*pair)))
            };
            let seeking = (0..count).filter(|&scan| is_for_all || !groups.are_joined(scan, largest));
            let pairs: Vec<[usize; 2]> = seeking.filter_map(&mut pair_of).collect();
            for link in parallel::map(pairs, |pair| survey.link(pair, is_full, watch)) {
                links.extend(link?);
            }
            groups = Groups::of(survey, &links);
        }
    }
    Ok((groups, links))
}
