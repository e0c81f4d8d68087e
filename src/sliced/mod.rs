//! The sliced distance.
