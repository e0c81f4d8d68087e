//! A drawn landscape.
