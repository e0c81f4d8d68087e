//! How long work tells its caller how far it is.

/// Called with the share of the work that is done, from 0 to 1, on any thread.
pub(crate) type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// For callers that do not watch.
pub(crate) const UNWATCHED: Progress<'static> = &|_| {};
