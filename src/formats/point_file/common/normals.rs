//! Which fields are a normal, and which of their values stand for none.

use super::affine::length;
use super::selection::bare_name;

/// Normals saved with three decimals are this close to unit length.
const UNIT_SLACK: f64 = 0.01;

/// The fields of the normal: `nx`, `normal_x`, `NormalX` or `normal_0`, and so on. In the plane there may be only two.
pub(crate) fn fields<'a>(names: impl Iterator<Item = &'a str>, dimension: usize) -> Vec<usize> {
    let names: Vec<String> = names.map(|name| bare_name(name).replace(['_', ' ', '.', ':'], "")).collect();
    let spelled = |prefix: &str, suffixes: &[&str]| {
        let position = |suffix: &&str| names.iter().position(|name| name.strip_prefix(prefix) == Some(*suffix));
        Some(suffixes.iter().map_while(position).collect::<Vec<_>>()).filter(|it| (dimension..=3).contains(&it.len()))
    };
    let lettered = ["n", "normal", "normals", "scalarn", "scalarnormal"].map(|it| spelled(it, &["x", "y", "z"]));
    // The parts of a field that repeats. With a fourth it is something else.
    let numbered = ["normal", "normals"].map(|it| spelled(it, &["0", "1", "2", "3"]));
    lettered.into_iter().chain(numbered).flatten().next().unwrap_or_default()
}

/// Whether columns with no name hold normals: unit vectors, and perhaps some that are zero or unknown.
pub(crate) fn are_units(mut vectors: impl Iterator<Item = [f64; 3]> + Clone) -> bool {
    let is_unit = |vector: [f64; 3]| (length(vector) - 1.0).abs() < UNIT_SLACK;
    vectors.clone().all(|it| is_unit(it) || it == [0.0; 3] || it[0].is_nan()) && vectors.any(is_unit)
}

/// Whether the no-data `marks` of its fields say that a normal is unknown. A mark such as 0 may also be a true part.
pub(crate) fn is_marked(normal: &[f64], marks: &[Option<f64>]) -> bool {
    let marked = || normal.iter().zip(marks).filter(|&(&part, &mark)| Some(part) == mark);
    marked().count() == normal.len() || marked().any(|(part, _)| part.abs() > 1.0)
}
