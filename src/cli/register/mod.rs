//! `sopt register`: read two clouds, align them, and write what was asked for.

mod flags;
mod outputs;
mod results;

use std::path::Path;

use anyhow::{anyhow, bail};

use super::context::Context;
use super::exit::Outcome;
use super::failure::usage;
use super::input::{display_name, is_stdin};
use super::point_io::{self, PointSet, Purpose, Request};
use crate::Side;
use crate::register::{Error, Options, Registration, Shape, Shortfall, Transform, Verdict, register_watched};
pub(crate) use flags::Flags;
use flags::{Method, Print};
use results::Results;

pub(crate) fn run(flags: Flags, context: &Context) -> anyhow::Result<Outcome> {
    check(&flags, context)?;
    if let Some(matrix) = &flags.apply {
        point_io::apply(matrix, flags.source(), &flags.columns, flags.format, context)?;
        return Ok(Outcome::Done);
    }
    let start = flags.init.as_deref().filter(|&path| path != Path::new("identity")).map(read_start).transpose()?;
    let keep_source = flags.moves_points();
    let request = Request { faces: true, keep_source, ..Request::new(&flags.columns, Purpose::Cloud) };
    let sets = point_io::read_pair(&flags.files, &request, context)?;
    let [source, target] = &sets;
    let options = Options {
        model: flags.model.into(),
        method: flags.method.into(),
        start: start.or(flags.init.as_ref().and(Transform::identity(source.points.dimension()).ok())),
        inliers: flags.inliers.map(|inliers| inliers.among(source.points.len())),
        iterations: flags.iterations.unwrap_or(Options::default().iterations),
        seed: context.seed,
        list_inliers: flags.print == Print::Matches,
    };
    let found = context
        .with_progress("aligning", |watcher| register_watched(shape(source)?, shape(target)?, &options, watcher))
        .map_err(|error| explained(error, &sets, &flags))?;

    let outcome = judge(&found, &flags, context);
    outputs::write(&Results { found: &found, source, target, context }, &flags)?;
    Ok(outcome)
}

fn shape(set: &PointSet) -> Result<Shape<'_>, Error> {
    Shape::mesh(set.points.view(), &set.triangles)
}

/// Refuses flags that contradict each other, before anything is read.
fn check(flags: &Flags, context: &Context) -> anyhow::Result<()> {
    let clouds_use_stdin = flags.files.is_empty() || flags.files.iter().any(|path| is_stdin(path));
    let fault = if flags.files.len() > 2 {
        "name at most two files, the source and the target"
    } else if flags.apply.is_some() && flags.files.len() > 1 {
        "--apply moves one cloud; name the matrix and then that cloud"
    } else if flags.iterations.is_some() && flags.method != Method::Iterative {
        "--iterations counts the slices of --method iterative; add that, or drop it"
    } else if flags.format.is_some() && !flags.moves_points() {
        "--format is for a moved cloud; add --aligned FILE or --print points"
    } else if clouds_use_stdin && flags.init.iter().chain(&flags.apply).any(|path| is_stdin(path)) {
        "the matrix and a cloud cannot both come from standard input; name a file for one"
    } else {
        return outputs::check(flags, context);
    };
    Err(usage(fault))
}

fn read_start(path: &Path) -> anyhow::Result<Transform> {
    let Ok(start) = Transform::from_matrix(point_io::read_matrix(path)?.entries()) else {
        bail!(
            "{}: the matrix mirrors, shears or stretches, so it is no starting pose; \
             move the source by it with --apply, then use --init identity",
            display_name(path)
        );
    };
    Ok(start)
}

/// Adds the files' names and a remedy.
fn explained(error: Error, [source, target]: &[PointSet; 2], flags: &Flags) -> anyhow::Error {
    let both =
        if source.name == target.name { source.name.clone() } else { format!("{} and {}", source.name, target.name) };
    let (name, remedy) = match error {
        Error::Dimensions(..) => (both, "pick the coordinates with --columns and --target-columns"),
        Error::TooFewPoints { side, .. } => {
            let set = if side == Side::Source { source } else { target };
            (set.name.clone(), "check the file, and that --columns picks its coordinates")
        }
        Error::Inliers(_) => (source.name.clone(), "lower --inliers, or give a share such as 90%"),
        Error::StartDimension(_) | Error::NotSimilarity => {
            (flags.init.as_deref().map_or(both, display_name), "give a 3x3 matrix in 2-D and a 4x4 one in 3-D")
        }
        Error::OutOfRange => (both, "rescale them"),
        Error::Triangle(_) => (both, "export the mesh again"),
        Error::Cancelled => (both, "run it again"),
    };
    anyhow!("{name}: {error}; {remedy}")
}

fn judge(found: &Registration, flags: &Flags, context: &Context) -> Outcome {
    match found.verdict {
        Verdict::Good => Outcome::Done,
        Verdict::Ambiguous => {
            context.warn(
                "the pose is ambiguous: the shape is symmetric, or can slide along itself, so other poses fit as well",
            );
            Outcome::Done
        }
        Verdict::Poor => {
            let remedy = match (flags.method, &flags.init, flags.model) {
                (Method::Iterative, ..) => "try more --iterations, or --method auto",
                (Method::Icp, ..) | (_, Some(_), _) => {
                    "give a closer --init, or search with --method auto and no --init"
                }
                (.., flags::Model::Similarity) => {
                    "try --model rigid if the units agree, or give a rough pose with --init"
                }
                _ => "try --model similarity if the units differ, or give a rough pose with --init",
            };
            let lack = match found.shortfall {
                Some(Shortfall::Likeness) => "where the clouds touch, their shapes are not alike",
                Some(Shortfall::Clearance) => "the clouds' surfaces pass through each other",
                Some(Shortfall::Grip) => "too little touches to hold the pose in every direction",
                Some(Shortfall::Matches) => "too few places of one cloud are recognised in the other",
                Some(Shortfall::Points) | None => "the points do not coincide, and are too few to show a shape",
            };
            let [source, target] = [found.source_overlap, found.target_overlap].map(|share| 100.0 * share);
            context.warn(format!(
                "the fit is poor: {lack} ({source:.0}% of the source and {target:.0}% of the target touch the other); \
                 look with --plot, and {remedy}"
            ));
            Outcome::Untrusted
        }
    }
}
