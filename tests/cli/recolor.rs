//! Tests of recolor.
