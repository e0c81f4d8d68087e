//! Two clouds before and after registration.
