//! The sources of starting poses. Each only proposes: the score chooses, and the refinement finishes.

mod consensus;
mod descriptor;
pub(super) mod features;
mod nearest;
mod rotations;
pub(super) mod sliced;
