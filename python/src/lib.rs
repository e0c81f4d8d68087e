//! The native part of the Python package. It passes arrays to the crate's public interface, and holds no mathematics.
//!
//! The Python modules beside it check shapes and make arrays contiguous. `_native.pyi` has the types.

mod arrays;
mod errors;
mod files;
mod line;
mod recolor;
mod register;
mod sliced;
mod terms;
mod work;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        files::read,
        line::{costs, curve, plan, potentials},
        recolor::{apply_lut, cube, fit_lut},
        register::{deviations, register, together},
        sliced::{directions, lopsided, solve, standardized},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn command(python: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
        python.detach(|| sopt::cli::run_with(arguments))
    }
}
