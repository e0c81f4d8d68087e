//! The command line, tested through the built binary.

mod point_input;
mod recolor;
mod register;
mod support;
