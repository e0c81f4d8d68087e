//! Two clouds before and after registration.

use super::axis::figure;
use super::svg::{Anchor, INK_COLOUR, Pen, RULE_COLOUR, SOURCE_COLOUR, Svg, TARGET_COLOUR};
use crate::geometry::{Vector, quantile, spread_rows, vector};
use crate::points::Points;
use crate::random::Random;
use crate::register::Registration;

/// Dots of each cloud in a panel: enough to show a shape, and a file of under a megabyte.
const MOST_DOTS: usize = 3000;
const PANEL: f64 = 320.0;
const GAP: f64 = 16.0;
const HEADER: f64 = 64.0;
const CAPTION: f64 = 26.0;
/// The views are framed to hold all but this share of each cloud's body at either end, with this much room around.
const CROPPED: f64 = 0.005;
const ROOM: f64 = 1.2;
const LONGEST_NAME: usize = 38;
const VIEWS: [([usize; 2], &str); 3] = [([0, 1], "x, y"), ([0, 2], "x, z"), ([1, 2], "y, z")];

pub(crate) struct Layer<'a> {
    pub(crate) name: &'a str,
    pub(crate) points: &'a Points,
}

/// The source and the target from three sides, before in one row and after in the next. In 2-D, side by side.
pub(crate) fn draw(layers @ [source, target]: &[Layer; 2], found: &Registration) -> String {
    let (views, columns) = if found.transform.dimension() == 2 { (&VIEWS[..1], 2) } else { (&VIEWS[..], 3) };
    let rows = 2 * views.len() / columns;
    let width = columns as f64 * (PANEL + GAP) + GAP;
    let mut svg = Svg::new(width, HEADER + rows as f64 * (CAPTION + PANEL) + GAP);
    svg.text([GAP, 28.0], 15.0, Anchor::Start, INK_COLOUR, &headline(found));
    svg.text([GAP, 52.0], 13.0, Anchor::Start, SOURCE_COLOUR, &legend("source", source.name));
    svg.text([PANEL + 2.0 * GAP, 52.0], 13.0, Anchor::Start, TARGET_COLOUR, &legend("target", target.name));

    // A mesh may have a handful of vertices, but its probes cover its faces.
    let richer = |side: usize| std::cmp::max_by_key(&found.probes[side], layers[side].points, |points| points.len());
    let [source_dots, target_dots] = [0, 1].map(|side| dots(richer(side)));
    // The views are framed by the clouds without their clutter.
    let [source_body, target_body] = found.probes.each_ref().map(|probes| Vec::from_iter(probes.iter().map(vector)));
    let moved = |points: &[Vector]| {
        let mut points = points.to_vec();
        points
            .iter_mut()
            .for_each(|point| found.transform.apply(&mut point.as_mut_slice()[..found.transform.dimension()]));
        points
    };
    let stages: [(&str, Vec<Vector>, Vec<Vector>); 2] =
        [("before", source_dots.clone(), source_body.clone()), ("after", moved(&source_dots), moved(&source_body))];
    let mut place = 0;
    for (stage, source_dots, source_body) in &stages {
        let (centre, side) = framing([source_body, &target_body]);
        for ([across, up], axes) in views {
            let left = GAP + (place % columns) as f64 * (PANEL + GAP);
            let top = HEADER + CAPTION + (place / columns) as f64 * (CAPTION + PANEL);
            place += 1;
            svg.text([left, top - 6.0], 13.0, Anchor::Start, INK_COLOUR, &format!("{stage} ({axes})"));
            svg.text([left + PANEL, top - 6.0], 11.0, Anchor::End, INK_COLOUR, &format!("{} wide", figure(side, 3)));
            let corners = [[left, top], [left + PANEL, top], [left + PANEL, top + PANEL], [left, top + PANEL]];
            let edges = (0..4).map(|at| [corners[at], corners[(at + 1) % 4]]);
            svg.segments(edges, Pen { colour: RULE_COLOUR, width: 1.0, opacity: 1.0 });
            for (dots, colour, width) in [(&target_dots, TARGET_COLOUR, 2.4), (source_dots, SOURCE_COLOUR, 1.7)] {
                let offsets = dots.iter().map(|dot| (dot - centre) / side);
                let inside = offsets.filter(|offset| offset[*across].abs() < 0.495 && offset[*up].abs() < 0.495);
                let pixels =
                    inside.map(|offset| [left + PANEL * (0.5 + offset[*across]), top + PANEL * (0.5 - offset[*up])]);
                svg.dots(pixels, Pen { colour, width, opacity: 0.8 });
            }
        }
    }
    svg.finish()
}

fn headline(found: &Registration) -> String {
    format!(
        "{}: turned {:.1}°, scaled {}, overlap {:.0}% and {:.0}%, RMSE {}",
        found.verdict.name(),
        found.transform.rotation_degrees(),
        figure(found.transform.scale(), 3),
        100.0 * found.source_overlap,
        100.0 * found.target_overlap,
        figure(found.rmse, 3),
    )
}

/// A long path keeps its end.
fn legend(side: &str, name: &str) -> String {
    match name.chars().count().saturating_sub(LONGEST_NAME - side.len()) {
        0 => format!("● {side}: {name}"),
        excess => format!("● {side}: …{}", name.chars().skip(excess).collect::<String>()),
    }
}

fn dots(points: &Points) -> Vec<Vector> {
    let mut random = Random::new(points.len() as u64);
    spread_rows(points.len(), MOST_DOTS, &mut random).map(|row| vector(points.point(row))).collect()
}

/// The centre and the side of a cube around both bodies.
fn framing(bodies: [&[Vector]; 2]) -> (Vector, f64) {
    let end = |share: f64| {
        bodies.map(|body| Vector::from_fn(|axis, _| quantile(body.iter().map(|point| point[axis]), share)))
    };
    let ([low, other_low], [high, other_high]) = (end(CROPPED), end(1.0 - CROPPED));
    let (low, high) = (low.inf(&other_low), high.sup(&other_high));
    (low + (high - low) / 2.0, ROOM * (high - low).max())
}
