//! Registration problems with known answers.
