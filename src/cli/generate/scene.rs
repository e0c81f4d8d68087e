//! `sopt gen scene`: a picture to recolour.

use image::RgbImage;

use crate::cli::context::Context;
use crate::cli::exit::Outcome;
use crate::cli::manual::{Examples, epilogue};
use crate::cli::output::{Content, claims};
use crate::cli::values::count_in;
use crate::formats::picture::{Picture, encode_small_png};
use crate::sample::scene::{self, Light};

const EXAMPLES: Examples = &[
    ("A source", "sopt gen scene -o day.png"),
    ("A target", "sopt gen scene --look sunset -o sunset.png"),
    ("The one in the colours of the other", "sopt recolor day.png sunset.png -o graded.png"),
];

/// A drawn landscape as PNG, so that `recolor` can be tried with no photo at hand
///
/// Each seed draws other mountains, clouds and trees.
#[derive(clap::Args)]
#[command(after_help = epilogue(EXAMPLES))]
#[group(skip)]
pub(crate) struct Flags {
    /// The time of day
    #[arg(long, value_enum, default_value_t = Look::Day)]
    look: Look,
    /// Width in pixels, 16 to 6000; the height is two thirds of it
    #[arg(long, value_name = "N", default_value_t = 600, value_parser = count_in(16, 6000))]
    width: usize,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Look {
    Day,
    Sunset,
}

pub(crate) fn run(Flags { look, width }: Flags, context: &Context) -> anyhow::Result<Outcome> {
    context.output.check(Content::Binary)?;
    claims::check([], [context.claim_output()])?;
    context.warn_unless_named(context.output.path(), "png");
    let light = match look {
        Look::Day => &Light::DAY,
        Look::Sunset => &Light::SUNSET,
    };
    let file = context.with_progress("drawing", |_| {
        let mut pixels = RgbImage::new(width as u32, (width as f32 / scene::ASPECT).round() as u32);
        scene::draw(pixels.as_chunks_mut().0, width, light, context.seed);
        encode_small_png(&Picture::bare(pixels))
    })?;
    context.output.write_bytes(Content::Binary, &file)?;
    Ok(Outcome::Done)
}
