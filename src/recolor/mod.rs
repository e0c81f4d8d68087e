//! Colour transfer.
