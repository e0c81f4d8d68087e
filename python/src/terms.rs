//! The terms of a transport problem, as `_terms.py` packs them.

use pyo3::prelude::*;
use sopt::line::{Demand, Method, Options};

/// The demand's keyword and its two numbers; the power; whether to normalise; whether to use the primal-dual solver.
#[derive(FromPyObject)]
pub(crate) struct Terms(String, f64, f64, f64, bool, bool);

impl Terms {
    pub(crate) fn options(&self) -> Options {
        let &Self(ref keyword, first, second, power, normalize, is_primal_dual) = self;
        let mut options = Options::new(match keyword.as_str() {
            "mass" => Demand::Mass(first),
            "share" => Demand::Share(first),
            "reach" => Demand::Reach(first),
            _ => Demand::Penalties { source: first, target: second },
        });
        (options.power, options.normalize) = (power, normalize);
        options.method = if is_primal_dual { Method::PrimalDual } else { Method::Layers };
        options
    }
}
