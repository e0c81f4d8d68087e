//! The flags of `sopt register`.

use std::path::{Path, PathBuf};

use crate::cli::manual::{Examples, epilogue};
use crate::cli::point_io::{CloudFormat, ColumnFlags};
use crate::cli::values::{count_in, percent_in};
use crate::register;

const EXAMPLES: Examples = &[
    ("A 4x4 matrix, and the moved scan", "sopt register scan.ply model.ply --aligned moved.ply"),
    ("Two sweeps of one scanner, with the verdict", "sopt register a.pcd b.pcd --model rigid --print summary"),
    ("A generated problem, drawn before and after", "sopt gen cloud | sopt register --plot cloud.svg"),
    ("The paper's algorithm alone", "sopt gen cloud | sopt register --method iterative --inliers 9000"),
    ("A folder of scans as one cloud", "sopt register --together scans/*.ply --aligned all.ply"),
    (
        "How far a scan is from its CAD model",
        "sopt register scan.ply part.stl --model rigid --print deviation --plot map.svg",
    ),
    ("Move another file by a saved matrix", "sopt register --apply matrix.txt mesh.obj -o moved.obj"),
];

#[derive(clap::Args)]
#[command(after_help = epilogue(EXAMPLES))]
#[group(skip)]
pub(crate) struct Flags {
    /// SOURCE and TARGET, either of which may be `-`; or one pair table; or the scans of --together [default:
    /// standard input]
    #[arg(value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
    /// Place 2 to 500 scans in the frame of the first, and print file,verdict,m00,...,m33 for each
    #[arg(long, conflicts_with_all = ["method", "init", "inliers", "iterations", "print", "report", "target_columns"])]
    pub(super) together: bool,
    /// Which transforms are allowed [default: similarity, or rigid with --together]
    #[arg(long, value_enum)]
    model: Option<Model>,
    /// The vertical axis of --model upright [default: z]
    #[arg(long, value_enum, value_name = "AXIS")]
    pub(super) up: Option<Up>,
    /// How the transform is found
    #[arg(long, value_enum, default_value_t = Method::Auto)]
    pub(super) method: Method,
    /// Start from the matrix in FILE, or from `identity`, and search no further
    #[arg(long, value_name = "FILE")]
    pub(super) init: Option<PathBuf>,
    /// How many source points are clean: a count from 1 to all, or a share from 0.001% to 100%
    ///
    /// A hint for `auto`, which needs it only when over three quarters are clutter. Required by `iterative`.
    #[arg(long, value_name = "N|P%", value_parser = inliers, required_if_eq("method", "iterative"))]
    pub(super) inliers: Option<Inliers>,
    /// Number of slices of `--method iterative`, 1 to 1000000 [default: 3000]
    #[arg(long, value_name = "N", value_parser = count_in(1, 1_000_000))]
    pub(super) iterations: Option<usize>,
    /// The result to print
    #[arg(long, value_enum, value_name = "WHAT", default_value_t = Print::Matrix)]
    pub(super) print: Print,
    /// Also write the moved source to FILE, or with --together all placed scans as one cloud
    #[arg(long, value_name = "FILE")]
    pub(super) aligned: Option<PathBuf>,
    /// With --together, also write each placed scan to this folder, under its own name
    #[arg(long, value_name = "DIR")]
    pub(super) out_dir: Option<PathBuf>,
    /// Also write the summary to FILE
    #[arg(long, value_name = "FILE")]
    pub(super) report: Option<PathBuf>,
    /// Also draw the clouds before and after, from three sides; or the deviations, or the placed scans
    #[arg(long, value_name = "FILE.svg")]
    pub(super) plot: Option<PathBuf>,
    /// Format of a moved cloud [default: by the output's extension, else the source's]
    #[arg(long, value_enum)]
    pub(super) format: Option<CloudFormat>,
    /// Find nothing: move the one FILE by this saved matrix, and print it
    #[arg(long, value_name = "MATRIX", conflicts_with_all = SEARCH_FLAGS)]
    pub(super) apply: Option<PathBuf>,
    #[command(flatten)]
    pub(super) columns: ColumnFlags,
}

impl Flags {
    pub(super) fn source(&self) -> &Path {
        self.files.first().map_or(Path::new("-"), |path| path)
    }

    pub(super) fn moves_points(&self) -> bool {
        self.apply.is_some() || self.aligned.is_some() || self.out_dir.is_some() || self.print == Print::Points
    }

    pub(super) fn model(&self) -> Model {
        self.model.unwrap_or(if self.together { Model::Rigid } else { Model::Similarity })
    }

    /// Those that do not depend on the clouds.
    pub(super) fn options(&self, seed: u64) -> register::Options {
        let usual = register::Options::default();
        register::Options {
            model: self.model().into(),
            up: self.up.map_or(usual.up, |up| up as usize),
            method: self.method.into(),
            iterations: self.iterations.unwrap_or(usual.iterations),
            seed,
            list_inliers: self.print == Print::Matches,
            ..usual
        }
    }
}

const SEARCH_FLAGS: [&str; 12] = [
    "together",
    "out_dir",
    "up",
    "model",
    "method",
    "init",
    "inliers",
    "iterations",
    "print",
    "aligned",
    "report",
    "plot",
];

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Model {
    /// Rotation, translation and one scale
    Similarity,
    /// Rotation and translation
    Rigid,
    /// Translation, and rotation about the vertical alone
    Upright,
    /// Translation alone
    Translation,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Up {
    X,
    Y,
    Z,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Method {
    /// Search all poses, by sliced transport and by local shape, then refine
    Auto,
    /// The paper's iterative-sopt alone
    Iterative,
    /// Local refinement alone, from --init or from where the clouds lie
    Icp,
    /// No search: judge the clouds where they lie, or where --init puts them
    None,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Print {
    /// The 4x4 matrix (3x3 in 2-D) that acts on column vectors
    Matrix,
    /// JSON: matrix, scale, rotation_degrees, translation, rmse, source_overlap, target_overlap, verdict, centroid_shift
    Summary,
    /// The moved source
    Points,
    /// CSV: source, target and distance of each inlier
    Matches,
    /// CSV: source and deviation, each point's distance to the target's surface
    Deviation,
}

#[derive(Clone, Copy)]
pub(super) enum Inliers {
    Count(usize),
    Share(f64),
}

impl Inliers {
    pub(super) fn among(self, points: usize) -> usize {
        match self {
            Self::Count(count) => count,
            Self::Share(share) => ((share * points as f64).round() as usize).max(1),
        }
    }
}

fn inliers(text: &str) -> Result<Inliers, String> {
    if text.ends_with('%') {
        return percent_in(0.001, 100.0)(text).map(Inliers::Share);
    }
    let count = count_in(1, usize::MAX)(text).map(Inliers::Count);
    count.map_err(|_| "expected a whole number from 1, or a percentage such as 90%".to_owned())
}

impl From<Model> for register::Model {
    fn from(model: Model) -> Self {
        match model {
            Model::Similarity => Self::Similarity,
            Model::Rigid => Self::Rigid,
            Model::Upright => Self::Upright,
            Model::Translation => Self::Translation,
        }
    }
}

impl From<Method> for register::Method {
    fn from(method: Method) -> Self {
        match method {
            Method::Auto => Self::Auto,
            Method::Iterative => Self::Iterative,
            Method::Icp => Self::Icp,
            Method::None => Self::None,
        }
    }
}
