//! `sopt register`: read two clouds, align them, and write what was asked for.

mod flags;
mod outputs;
mod results;
mod together;

use std::path::Path;

use anyhow::{anyhow, bail};

use super::context::Context;
use super::exit::Outcome;
use super::failure::usage;
use super::input::{display_name, is_stdin};
use super::point_io::{self, PointSet, Purpose, Request};
use crate::register::{
    Error, Options, Registration, Shape, Shortfall, Transform, Verdict, deviations, register_watched,
};
use crate::{Side, Watcher};
pub(crate) use flags::Flags;
use flags::{Method, Print};
use results::Results;

pub(crate) fn run(flags: Flags, context: &Context) -> anyhow::Result<Outcome> {
    check(&flags, context.output.path())?;
    if flags.together {
        return together::run(&flags, context);
    }
    outputs::check(&flags, context)?;
    if let Some(matrix) = &flags.apply {
        point_io::apply(matrix, flags.source(), &flags.columns, flags.format, context)?;
        return Ok(Outcome::Done);
    }
    let start = flags.init.as_deref().filter(|&path| path != Path::new("identity")).map(read_start).transpose()?;
    let request = Request { keep_source: flags.moves_points(), ..request(&flags) };
    let sets = point_io::read_pair(&flags.files, &request, context)?;
    let [source, target] = &sets;
    let options = Options {
        start: start.or(flags.init.as_ref().and(Transform::identity(source.points.dimension()).ok())),
        inliers: flags.inliers.map(|inliers| inliers.among(source.points.len())),
        ..flags.options(context.seed)
    };
    let found = context
        .with_progress("aligning", |watcher| register_watched(shape(source)?, shape(target)?, &options, watcher))
        .map_err(|error| explained(error, &sets, &flags))?;

    let outcome = judge(&found, &flags, context);
    let measure = |watcher: &dyn Watcher| deviations(source.points.view(), &found.transform, shape(target)?, watcher);
    let deviations = (flags.print == Print::Deviation).then(|| context.with_progress("measuring", measure)).transpose();
    let deviations = deviations.map_err(|error| explained(error, &sets, &flags))?;
    outputs::write(&Results { found: &found, deviations: deviations.as_deref(), source, target, context }, &flags)?;
    Ok(outcome)
}

fn request(flags: &Flags) -> Request<'_> {
    Request { is_shape: true, ..Request::new(&flags.columns, Purpose::Cloud) }
}

fn shape(set: &PointSet) -> Result<Shape<'_>, Error> {
    let shape = Shape::mesh(set.points.view(), &set.triangles)?;
    shape.with_attributes(set.colours.as_deref(), set.intensities.as_deref(), set.normals.as_deref())
}

/// Refuses flags that contradict each other, before anything is read.
fn check(flags: &Flags, output: Option<&Path>) -> anyhow::Result<()> {
    let clouds_use_stdin = flags.files.is_empty() || flags.files.iter().any(|path| is_stdin(path));
    let prints_points = flags.apply.is_some() || flags.print == Print::Points;
    let mut clouds = flags.aligned.as_deref().into_iter().chain(output.filter(|_| prints_points));
    let is_e57 = |path: &Path| point_io::extension(path) == "e57";
    let fault = if flags.files.len() > 2 && !flags.together {
        "name at most two files, the source and the target, or add --together"
    } else if flags.out_dir.is_some() && !flags.together {
        "--out-dir is for the scans of --together; add that, or use --aligned FILE"
    } else if flags.up.is_some() && flags.model() != flags::Model::Upright {
        "--up names the vertical of --model upright; add that, or drop it"
    } else if is_e57(flags.source()) && !flags.together && clouds.any(is_e57) {
        "E57 is read, but not written; name the moved cloud .ply or .laz"
    } else if flags.apply.is_some() && flags.files.len() > 1 {
        "--apply moves one cloud; name the matrix and then that cloud"
    } else if flags.iterations.is_some() && flags.method != Method::Iterative {
        "--iterations counts the slices of --method iterative; add that, or drop it"
    } else if flags.format.is_some() && !flags.moves_points() {
        "--format is for a moved cloud; add --aligned FILE or --print points"
    } else if clouds_use_stdin && flags.init.iter().chain(&flags.apply).any(|path| is_stdin(path)) {
        "the matrix and a cloud cannot both come from standard input; name a file for one"
    } else {
        return Ok(());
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
        Error::Triangle(_) | Error::Attributes => (both, "export it again"),
        Error::Up | Error::ScanCount(_) | Error::Cancelled => (both, "see --help"),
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
            let remedy = match (flags.method, &flags.init, flags.model()) {
                (Method::Iterative, ..) => "try more --iterations, or --method auto",
                (Method::None, ..) => "search with --method auto, or refine with --method icp",
                (Method::Icp, ..) | (_, Some(_), _) => {
                    "give a closer --init, or search with --method auto and no --init"
                }
                (.., flags::Model::Similarity) => {
                    "try --model rigid if the units agree, or give a rough pose with --init"
                }
                _ => "try --model similarity if the units differ, or give a rough pose with --init",
            };
            let lack = found.shortfall.unwrap_or(Shortfall::Points);
            let [source, target] = [found.source_overlap, found.target_overlap].map(|share| 100.0 * share);
            context.warn(format!(
                "the fit is poor: {lack} ({source:.0}% of the source and {target:.0}% of the target touch the other); \
                 look with --plot, and {remedy}"
            ));
            Outcome::Untrusted
        }
    }
}
