//! Asking for memory that may be refused.

use std::cell::Cell;

thread_local! {
    static IS_ATTEMPT: Cell<bool> = const { Cell::new(false) };
}

/// Runs a `try_reserve`. The binary ends on any other refusal, but here the caller can name the file and go on.
pub(crate) fn attempt<T>(reserve: impl FnOnce() -> T) -> T {
    IS_ATTEMPT.set(true);
    let reserved = reserve();
    IS_ATTEMPT.set(false);
    reserved
}

#[cfg(feature = "cli")]
pub(crate) fn is_attempt() -> bool {
    IS_ATTEMPT.get()
}
