//! Printing the result from a stream of slices, which a job computes or shards replay.

use crate::cli::context::Context;
use crate::cli::output::Content;
use crate::formats::number::push_integer;
use crate::formats::rows::{axis_names, push_numbers, push_point_value, push_text_cell};
use crate::formats::shard::{Matrix, Product, Study};
use crate::line::Power;
use crate::points::Side;
use crate::sliced::{Average, Estimate, Scatter, Slice, Tallies};

type Take<'a> = &'a mut dyn FnMut(Slice) -> anyhow::Result<()>;

#[derive(serde::Serialize)]
struct SummaryLine {
    cost: f64,
    distance: f64,
    standard_error: Option<f64>,
    slices: usize,
    dimension: usize,
    matched_mass: f64,
}

/// `produce` hands over all slices in order, and returns the sums for each point.
pub(super) fn write(
    study: &Study,
    print: Product,
    context: &Context,
    produce: impl FnOnce(Take) -> anyhow::Result<Option<Tallies>>,
) -> anyhow::Result<()> {
    if print == Product::Slices {
        return write_slices(study, context, produce);
    }
    let mut averages = vec![Average::default(); study.pair_count()];
    let mut scatter = Scatter::new(study.dimension, study.direction_blocks());
    let tallies = produce(&mut |slice| {
        averages.iter_mut().zip(slice.bills).for_each(|(average, &bill)| average.add(bill));
        scatter.add(slice.bills[0].cost);
        Ok(())
    })?;
    let estimates =
        averages.iter().map(|average| average.estimate(Power(study.power))).collect::<Result<Vec<_>, _>>()?;
    let figure = |estimate: &Estimate| if print == Product::Cost { estimate.cost } else { estimate.distance };
    match (print, &study.matrix, tallies) {
        (_, Some(matrix), _) => write_matrix(matrix, estimates.iter().map(figure), context),
        (Product::Scores, _, Some(tallies)) => write_scores(study, &tallies.means(study.slices)?, context),
        (Product::Gradient, _, Some(tallies)) => write_gradient(study, &tallies.means(study.slices)?, context),
        (Product::Summary, ..) => {
            let (Estimate { cost, distance, matched_mass, .. }, Study { slices, dimension, .. }) =
                (estimates[0], study);
            let standard_error = scatter.standard_error(cost);
            context.output.write_json(&SummaryLine {
                cost,
                distance,
                standard_error,
                slices: *slices,
                dimension: *dimension,
                matched_mass,
            })
        }
        _ => context.output.write_number(figure(&estimates[0])),
    }
}

/// Rows are written as they come, so memory does not grow with their number.
fn write_slices(
    study: &Study,
    context: &Context,
    produce: impl FnOnce(Take) -> anyhow::Result<Option<Tallies>>,
) -> anyhow::Result<()> {
    context.output.write(Content::Text, |output| {
        writeln!(output, "slice,cost,matched_mass,{}", axis_names(study.dimension))?;
        let (mut average, mut text, mut numbers) = (Average::default(), Vec::new(), Vec::new());
        produce(&mut |Slice { index, direction, bills }| {
            average.add(bills[0]);
            text.clear();
            push_integer(&mut text, index);
            text.push(b',');
            numbers.clear();
            numbers.extend([bills[0].cost, bills[0].matched_mass].iter().chain(direction));
            push_numbers(&mut text, &numbers);
            Ok(output.write_all(&text)?)
        })?;
        average.estimate(Power(study.power))?;
        Ok(())
    })
}

fn text_cells<'a>(cells: impl Iterator<Item = &'a str>) -> String {
    let mut text = Vec::new();
    for cell in cells {
        text.push(b',');
        push_text_cell(&mut text, cell);
    }
    String::from_utf8_lossy(text.get(1..).unwrap_or_default()).into_owned()
}

fn write_matrix(matrix: &Matrix, figures: impl Iterator<Item = f64>, context: &Context) -> anyhow::Result<()> {
    let count = matrix.files.len();
    let mut entries = vec![0.0; count * count];
    for ([row, column], figure) in matrix.pairs().zip(figures) {
        entries[row * count + column] = figure;
        if matrix.symmetric {
            entries[column * count + row] = figure;
        }
    }
    let header = text_cells(std::iter::once("file").chain(matrix.files.iter().map(String::as_str)));
    context.write_table(&header, count, |text, row| {
        push_text_cell(text, &matrix.files[row]);
        text.push(b',');
        push_numbers(text, &entries[row * count..][..count]);
    })
}

fn write_scores(study: &Study, scores: &[f64], context: &Context) -> anyhow::Result<()> {
    let points = [0, 1].map(|side| study.listings[side].points_by_row());
    let scores: [&[f64]; 2] = scores.split_at(study.listings[0].points).into();
    context.write_table("set,index,unmatched", points[0].len() + points[1].len(), |text, row| {
        let (side, row) = Side::of_row(row, points[0].len());
        if let Some(point) = points[side as usize][row] {
            push_point_value(text, side, row, scores[side as usize][point]);
        }
    })
}

/// A skipped row gets zeros, so that rows stay beside the input's.
fn write_gradient(study: &Study, gradient: &[f64], context: &Context) -> anyhow::Result<()> {
    let (points, dimension) = (study.listings[0].points_by_row(), study.dimension);
    let header = study
        .columns
        .as_ref()
        .map_or_else(|| axis_names(dimension), |names| text_cells(names.iter().map(String::as_str)));
    let zeros = vec![0.0; dimension];
    context.write_table(&header, points.len(), |text, row| {
        push_numbers(text, points[row].map_or(&zeros, |point| &gradient[point * dimension..][..dimension]));
    })
}
