//! Tests of point_input.
