//! Exact partial transport on a line.
