//! Choosing how one picture is matched to another.

use super::fit::{Amounts, by_flow, table};
use super::paired::{self, Fitted, Pairs};
use super::space::{Rgb, clipped};
use super::{Lut, Options, Palette, RecolorError, backdrop, regrade};
use crate::watch::{Watch, Watcher};

/// Between unrelated pictures, this much of each is matched. The rest are the colours that only one of them has.
const UNRELATED_COVERAGE: f64 = 0.9;

/// What a map is fitted to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// `Paired` if the pictures share enough content, else `Transport`.
    #[default]
    Auto,
    /// The colours of the spots that both pictures show.
    Paired,
    /// The palettes alone, partial on both sides, with a coverage that is chosen from them.
    Transport,
}

/// A table, and how it was found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Matched {
    /// Gives the source the target's colours.
    pub lut: Lut,
    /// `Paired` or `Transport`.
    pub method: Method,
    /// The share of the target that was used.
    pub coverage: f64,
    /// If paired, the share of the source that the target shows too.
    pub shared: Option<f64>,
    /// If paired, the median CIEDE2000 difference between the pairs under the map at full strength.
    pub residual: Option<f64>,
}

/// Fits a map with no coverage given: the options' `coverage` and `lambda` are not used.
///
/// `pairs` are what [`Pairs::find`] found, which [`Method::Transport`] does not need.
pub fn match_colours(
    source: &Palette,
    target: &Palette,
    pairs: Option<&Pairs>,
    method: Method,
    options: &Options,
    watcher: &dyn Watcher,
) -> Result<Matched, RecolorError> {
    options.check()?;
    let watch = Watch::new(watcher);
    watch.check()?;
    if let Some(pairs) = pairs.filter(|pairs| method == Method::Paired || method == Method::Auto && pairs.is_ample) {
        let Fitted { map, residual, is_grade } = paired::fit(pairs, options.smoothness);
        if method == Method::Paired || is_grade {
            let ([shared, coverage], lut) = (pairs.shares, table(|colour| map.map(colour), options));
            return Ok(Matched {
                lut,
                method: Method::Paired,
                coverage,
                shared: Some(shared),
                residual: Some(residual),
            });
        }
    }
    if method == Method::Paired {
        return Err(RecolorError::NothingShared);
    }

    let ((source, backdrops), (target, _)) = (backdrop::split(source), backdrop::split(target));
    let matched = |map: &(dyn Fn(Rgb) -> Rgb + Sync), coverage| {
        let lut = table(backdrop::pinned(|colour| clipped(map(colour)), &backdrops), options);
        Matched { lut, method: Method::Transport, coverage, shared: None, residual: None }
    };
    if let Some(found) = regrade::search([&source, &target], options.smoothness, options.seed, &watch)? {
        return Ok(matched(&|colour| found.map.map(colour), found.coverage));
    }
    let unrelated = Options { coverage: UNRELATED_COVERAGE, lambda: f64::INFINITY, ..*options };
    let grade = by_flow(&source, &target, Amounts::Coverage, &unrelated, &watch)?;
    Ok(matched(&|colour| grade.map(colour), UNRELATED_COVERAGE))
}
