//! A map of how far each point lies from the target.

use super::axis::figure;
use super::svg::{Anchor, INK_COLOUR, Pen, Svg};
use super::views::{CAPTION, GAP, PANEL, Views, dot, shortened, some_rows};
use crate::geometry::quantile;
use crate::points::Points;
use crate::register::Transform;

const MOST_DOTS: usize = 8000;
/// A small fault could fall between the dots, so this many of the points past the scale are drawn too.
const MOST_FAULTS: usize = 800;
/// The scale holds this share of the points.
const HELD: f64 = 0.995;
const HEADER: f64 = 36.0;
const SWATCH: [f64; 2] = [32.0, 14.0];
/// From far inside to far outside. Blue and red stay apart under the common kinds of colour blindness.
const COLOURS: [&str; 9] =
    ["#123f8c", "#2f74c0", "#6fa8d8", "#aecbe3", "#d2d2d2", "#f2bd9c", "#ec8457", "#d1402c", "#8c0f1c"];
const MIDDLE: usize = COLOURS.len() / 2;

/// `deviations` has one for each of the `points`, which `transform` moves.
pub(crate) fn draw(points: &Points, transform: &Transform, deviations: &[f64], name: &str) -> String {
    let end = quantile(deviations.iter().map(|deviation| deviation.abs()), HELD);
    let worst = deviations.iter().fold(0.0, |worst, deviation| deviation.abs().max(worst));
    let step = round_step([end, worst, 1.0].into_iter().find(|end| end.is_normal()).unwrap_or(1.0) / MIDDLE as f64);
    let class =
        |row: usize| (MIDDLE as f64 + (deviations[row] / step).round()).clamp(0.0, (2 * MIDDLE) as f64) as usize;

    let mut classes: [Vec<_>; COLOURS.len()] = Default::default();
    let (rows, faults) = (
        some_rows(points.len(), MOST_DOTS),
        Vec::from_iter((0..points.len()).filter(|&row| deviations[row].abs() > end)),
    );
    let body = Vec::from_iter(rows.iter().map(|&row| dot(points, row, Some(transform))));
    for row in rows.into_iter().chain(some_rows(faults.len(), MOST_FAULTS).into_iter().map(|at| faults[at])) {
        classes[class(row)].push(dot(points, row, Some(transform)));
    }
    let mut order = Vec::from_iter(0..COLOURS.len());
    order.sort_by_key(|class| class.abs_diff(MIDDLE));
    let layers = Vec::from_iter(
        order.iter().map(|&at| (&classes[at][..], Pen { colour: COLOURS[at], width: 2.6, opacity: 1.0 })),
    );

    let (views, top) = (Views::framing([&body], points.dimension()), HEADER + CAPTION + PANEL + GAP);
    let mut svg = Svg::new(views.width().max(2.0 * PANEL) + GAP, top + SWATCH[1] + 30.0);
    let median = quantile(deviations.iter().map(|deviation| deviation.abs()), 0.5);
    let title = format!(
        "{}: the median point is {} off, and the worst {}",
        shortened(name, 30),
        figure(median, 3),
        figure(worst, 3)
    );
    svg.text([GAP, 26.0], 15.0, Anchor::Start, INK_COLOUR, &title);
    views.draw(&mut svg, [0.0, HEADER], "deviation", &layers);
    let first = if deviations.iter().any(|&deviation| deviation < 0.0) { 0 } else { MIDDLE };
    for (place, class) in (first..COLOURS.len()).enumerate() {
        let [left, right] = [place, place + 1].map(|edge| GAP + 2.0 * SWATCH[0] * edge as f64);
        svg.polygon(
            [[left, top], [right, top], [right, top + SWATCH[1]], [left, top + SWATCH[1]]],
            COLOURS[class],
            1.0,
        );
        let beyond = ["≤ ", "", "≥ "][usize::from(class > 0) + usize::from(class == 2 * MIDDLE)];
        let label = format!("{beyond}{}", figure((class as f64 - MIDDLE as f64) * step, 3));
        svg.text([left + SWATCH[0], top + SWATCH[1] + 16.0], 12.0, Anchor::Middle, INK_COLOUR, &label);
    }
    svg.finish()
}

/// The nearest number with one significant digit.
fn round_step(step: f64) -> f64 {
    format!("{step:.0e}").parse().unwrap_or(step)
}
