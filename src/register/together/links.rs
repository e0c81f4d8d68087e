//! What ties two scans: a pose between them, and how far it can be trusted.

use std::collections::HashMap;

use super::Scan;
use crate::geometry::{Freedom, Pose, median};
use crate::parallel;
use crate::register::features::{Described, ENOUGH, Features, KEYPOINTS};
use crate::register::finish::Judged;
use crate::register::pairing::Pairing;
use crate::register::problem::Problem;
use crate::register::refine::refine;
use crate::register::score::Scored;
use crate::register::verdict::{Verdict, coincides, is_copy, slides};
use crate::register::{partial, search};
use crate::watch::{Cancelled, Watch};

/// A link this weak is no proof, but a few that agree around a loop are.
const LEAST_STRENGTH: f64 = ENOUGH / 6.0;
/// Links agree if they put a scan within this many of its radii of one place.
pub(super) const AGREEING_WITHIN: f64 = 0.2;
/// Each placed scan is tied to at most so many of those that it overlaps most, by at least this share of so many probes.
const NEIGHBOURS: usize = 6;
const LEAST_OVERLAP: f64 = 0.2;
const OVERLAP_PROBES: usize = 50;
const STEPS: usize = 20;
/// The shares of the progress at which the scans are described, and linked.
const DESCRIBED_AT: f64 = 0.1;
const LINKED_AT: f64 = 0.75;

#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The source and the target.
    pub(super) scans: [usize; 2],
    pub(super) pose: Pose,
    /// On the scale of the evidence of a pair.
    pub(super) strength: f64,
    pub(super) is_ambiguous: bool,
    /// Whether it needs no more refinement, which without its colours might even spoil it.
    pub(super) is_finished: bool,
}

/// The scans, described at one spacing.
pub(super) struct Survey<'a> {
    pub(super) scans: &'a [Scan],
    pub(super) described: Vec<Described>,
    pub(super) freedom: Freedom,
    pub(super) seed: u64,
}

impl<'a> Survey<'a> {
    pub(super) fn new(scans: &'a [Scan], freedom: Freedom, seed: u64, watch: &Watch) -> Result<Self, Cancelled> {
        let own = |scan: &Scan| scan.cloud.spacing_for(KEYPOINTS).max(scan.cloud.finest_spacing());
        let common = median(scans.iter().map(|scan| own(scan) * scan.frame.unit));
        let described = parallel::map(scans, |scan| {
            watch.report(watch.done() + DESCRIBED_AT / scans.len() as f64)?;
            Ok(Described::new(&scan.cloud, if freedom.scales { own(scan) } else { common / scan.frame.unit }, seed))
        });
        Ok(Self { scans, described: described.into_iter().collect::<Result<_, _>>()?, freedom, seed })
    }

    pub(super) fn problem(&self, pair: [usize; 2]) -> Problem {
        let scans = pair.map(|scan| &self.scans[scan]);
        Problem {
            clouds: scans.map(|scan| scan.cloud.clone()),
            frames: scans.map(|scan| scan.frame),
            freedom: self.freedom,
            seed: self.seed,
        }
    }

    fn features(&self, pair: [usize; 2], problem: &Problem, scale: f64, matched: bool) -> Features {
        Features::of(problem, pair.map(|scan| self.described[scan].clone()), scale, matched)
    }

    /// By the descriptors at hand, or if `is_full`, by all that a pair alone would be given.
    pub(super) fn link(&self, scans: [usize; 2], is_full: bool, watch: &Watch) -> Result<Option<Link>, Cancelled> {
        // How many pairs are needed is not known beforehand, but it is about three a scan.
        watch.report(watch.done() + (LINKED_AT - watch.done()) / (1.5 * self.scans.len() as f64))?;
        let problem = self.problem(scans);
        if is_full {
            let stop = |_: f64| watch.check().map_or(std::ops::ControlFlow::Break(()), std::ops::ControlFlow::Continue);
            return self.full_link(scans, &problem, &Watch::new(&stop));
        }
        let features = self.features(scans, &problem, problem.unmoved().scale, true);
        let found = partial::by_features(&problem, features, LEAST_STRENGTH).filter(|found| found.evidence.is_clear());
        Ok(found.map(|found| {
            let is_ambiguous = found.best.len() > 1 || slides(&problem, &found.best[0]);
            Link { scans, pose: found.best[0], strength: found.evidence.strength(), is_ambiguous, is_finished: false }
        }))
    }

    fn full_link(&self, scans: [usize; 2], problem: &Problem, watch: &Watch) -> Result<Option<Link>, Cancelled> {
        let mut judged = Judged::finished(problem, search::from_anywhere(problem, 1.0, watch)?);
        if let ([Some(source), Some(target)], false) =
            (scans.map(|scan| self.scans[scan].paint.as_ref()), judged.is_settled(problem))
        {
            judged = judged.with_paint(problem, [source, target], None, watch)?;
        }
        let (pose, is_ambiguous) = (judged.best.pose, judged.verdict == Verdict::Ambiguous);
        Ok((judged.verdict != Verdict::Poor).then_some(Link {
            scans,
            pose,
            strength: 2.0 * ENOUGH,
            is_ambiguous,
            is_finished: true,
        }))
    }

    /// Whether two poses of a pair are the same, but for drift.
    pub(super) fn agree(&self, pair: [usize; 2], a: &Pose, b: &Pose) -> bool {
        self.problem(pair).separation(a, b) < AGREEING_WITHIN
    }

    /// Finished links between placed scans: those that are `known` and agree with the poses, and others that the poses show.
    pub(super) fn overlaps(
        &self,
        poses: &[Option<Pose>],
        known: &[Link],
        watch: &Watch,
    ) -> Result<Vec<Link>, Cancelled> {
        let between = |[source, target]: [usize; 2]| Some(poses[source]?.then(&poses[target]?.inverse()));
        // A link that closes a long loop disagrees by all the drift along it.
        let is_kept = |link: &&Link| {
            between(link.scans)
                .is_some_and(|pose| self.problem(link.scans).separation(&pose, &link.pose) < 3.0 * AGREEING_WITHIN)
        };
        let mut starts: HashMap<[usize; 2], Option<Link>> =
            known.iter().filter(is_kept).map(|link| (link.scans, Some(*link))).collect();
        let neighbours = parallel::map(0..poses.len(), |scan| {
            let share = |other: usize| Some((self.overlap([scan, other], &between([scan, other])?), other));
            let mut found = Vec::from_iter(
                (0..poses.len())
                    .filter(|&other| other != scan)
                    .filter_map(share)
                    .filter(|pair| pair.0 >= LEAST_OVERLAP),
            );
            found.sort_by(|a, b| b.0.total_cmp(&a.0));
            Vec::from_iter(found.into_iter().take(NEIGHBOURS).map(|(_, other)| [scan.max(other), scan.min(other)]))
        });
        neighbours.into_iter().flatten().for_each(|pair| _ = starts.entry(pair).or_default());
        let mut starts = Vec::from_iter(starts);
        starts.sort_by_key(|(pair, _)| *pair);
        let finished = parallel::map(&starts, |&(scans, link)| {
            watch.report(watch.done().max(LINKED_AT) + (1.0 - LINKED_AT) / starts.len() as f64)?;
            Ok(match link {
                Some(link) if link.is_finished => Some(link),
                Some(link) => Some(Link { pose: self.closely(scans, &link.pose), ..link }),
                None => between(scans).and_then(|pose| self.confirmed(scans, &pose)),
            })
        });
        finished.into_iter().filter_map(Result::transpose).collect()
    }

    /// The share of some probes of the source that lie near the target.
    fn overlap(&self, pair: [usize; 2], pose: &Pose) -> f64 {
        let [source, target] = pair.map(|scan| &self.scans[scan].cloud);
        let (probes, reach) = (source.probes.indices.iter().take(OVERLAP_PROBES), 2.0 * target.probes.spacing);
        probes.filter_map(|&index| target.tree.nearest(&pose.apply(&source.points[index]), reach)).count() as f64
            / OVERLAP_PROBES as f64
    }

    fn closely(&self, pair: [usize; 2], pose: &Pose) -> Pose {
        let problem = self.problem(pair);
        refine(
            &problem,
            &refine(&problem, pose, 0.0, Pairing::Probes(usize::MAX), STEPS),
            0.0,
            Pairing::Interiors,
            STEPS / 4,
        )
    }

    /// The link that refinement finds from a predicted pose, if the surfaces then fit and it has not wandered off.
    fn confirmed(&self, scans: [usize; 2], predicted: &Pose) -> Option<Link> {
        let problem = self.problem(scans);
        let features = self.features(scans, &problem, predicted.scale, false);
        let pose = self.closely(scans, &features.refined(predicted));
        let (evidence, scored) = (features.evidence(&pose), Scored::new(&problem, &pose, OVERLAP_PROBES * 10));
        let fits = evidence.is_clear() && evidence.likeness > 0.0
            || coincides(&problem, &scored)
            || is_copy(&problem, &scored);
        (fits && !slides(&problem, &pose) && self.agree(scans, predicted, &pose)).then_some(Link {
            scans,
            pose,
            strength: ENOUGH,
            is_ambiguous: false,
            is_finished: false,
        })
    }
}
