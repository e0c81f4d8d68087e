//! The two prepared clouds, and how a point of one meets the other.

use std::sync::Arc;

use super::cloud::{Cloud, Frame, SHARP_BELOW, Surfel};
use crate::geometry::{Freedom, Matrix3, Pose, Spread, Vector, times};

/// Everything that the stages share. Poses lead from the source's working coordinates to the target's.
pub(super) struct Problem {
    /// The source and the target.
    pub(super) clouds: [Arc<Cloud>; 2],
    pub(super) frames: [Frame; 2],
    pub(super) freedom: Freedom,
    pub(super) seed: u64,
}

impl Problem {
    /// The pose that leaves the file's coordinates as they are.
    pub(super) fn unmoved(&self) -> Pose {
        Frame::working_pose(self.frames, &Pose::identity())
    }

    /// The pose with this rotation that lays centre on centre and, if the scale is free, radius on radius.
    pub(super) fn laying(&self, [source, target]: &[Spread; 2], rotation: Matrix3) -> Pose {
        let scale = if self.freedom.scales { target.radius() / source.radius() } else { self.unmoved().scale };
        Pose::taking(&source.centre, &target.centre, rotation, scale)
    }

    /// Whether distances are taken along normals, or else between points.
    pub(super) fn has_normals(&self) -> bool {
        self.clouds.iter().any(|cloud| cloud.has_normals)
    }

    /// The centre and radius of the smaller cloud, in the target's coordinates.
    pub(super) fn smaller(&self, pose: &Pose) -> (Vector, f64) {
        let [source, target] = &self.clouds;
        match source.radius() * pose.scale {
            radius if radius < target.radius() => (pose.apply(&source.spread.centre), radius),
            _ => (target.spread.centre, target.radius()),
        }
    }

    /// How far apart two poses are, in radii of the smaller cloud.
    pub(super) fn separation(&self, pose: &Pose, other: &Pose) -> f64 {
        let (centre, radius) = self.smaller(pose);
        Pose::identity().distance(&pose.inverse().then(other), &centre, radius) / radius
    }

    /// The first `count` poses that are more than `apart` radii from all earlier ones.
    pub(super) fn distinct(&self, poses: impl Iterator<Item = Pose>, apart: f64, count: usize) -> Vec<Pose> {
        let mut kept = Vec::new();
        for pose in poses {
            if kept.len() < count && kept.iter().all(|earlier| self.separation(earlier, &pose) > apart) {
                kept.push(pose);
            }
        }
        kept
    }

    /// From the source to the target, and back. Looking both ways is what keeps a source from shrinking to a dot.
    pub(super) fn views(&self, pose: &Pose) -> [View<'_>; 2] {
        let [source, target] = &self.clouds;
        let radius = self.smaller(pose).1;
        [
            View { from: source, to: target, pose: *pose, radius },
            View { from: target, to: source, pose: pose.inverse(), radius: radius / pose.scale },
        ]
    }
}

/// One cloud moved into the coordinates of the other.
pub(super) struct View<'a> {
    pub(super) from: &'a Cloud,
    pub(super) to: &'a Cloud,
    pub(super) pose: Pose,
    /// Of the smaller cloud.
    pub(super) radius: f64,
}

/// A moved point and the nearest point of the other cloud, in the latter's coordinates.
pub(super) struct Correspondence {
    pub(super) point: Vector,
    pub(super) partner: Vector,
    pub(super) own: Surfel,
    pub(super) other: Surfel,
}

impl View<'_> {
    /// The correspondence of a point of `from`, if a partner lies within `reach`.
    #[inline]
    pub(super) fn correspondence(&self, index: usize, reach: f64) -> Option<Correspondence> {
        let point = self.pose.apply(&self.from.points[index]);
        let nearest = self.to.tree.nearest(&point, reach)?;
        Some(Correspondence {
            point,
            partner: self.to.points[nearest],
            own: self.surfel(index),
            other: self.to.surfels[nearest],
        })
    }

    #[inline]
    pub(super) fn surfel(&self, index: usize) -> Surfel {
        let (surfel, Pose { rotation, scale, .. }) = (&self.from.surfels[index], &self.pose);
        Surfel {
            normal: times(rotation, &surfel.normal),
            roughness: surfel.roughness * scale,
            reach: surfel.reach * scale,
            ..*surfel
        }
    }
}

impl Correspondence {
    #[inline]
    pub(super) fn residual(&self) -> Vector {
        self.point - self.partner
    }

    /// The mean of both normals, along which two points of one curved surface have no residual (Rusinkiewicz, 2019).
    /// A blurred normal counts less.
    #[inline]
    pub(super) fn normal(&self) -> Vector {
        let trust = |surfel: &Surfel| 1.0 / (1.0 + (surfel.blur / SHARP_BELOW) * (surfel.blur / SHARP_BELOW));
        let own = trust(&self.own).copysign(self.own.normal.dot(&self.other.normal));
        (self.own.normal * own + self.other.normal * trust(&self.other)).normalize()
    }

    #[inline]
    pub(super) fn is_sharp(&self) -> bool {
        self.own.blur.max(self.other.blur) < SHARP_BELOW
    }

    /// Whether both normals are sharp, and yet their cosine is under `least`.
    #[inline]
    pub(super) fn crosses(&self, least: f64) -> bool {
        self.is_sharp() && self.own.normal.dot(&self.other.normal).abs() < least
    }

    #[inline]
    pub(super) fn roughness(&self) -> f64 {
        (self.own.roughness * self.own.roughness + self.other.roughness * self.other.roughness).sqrt()
    }
}
