//! Point cloud registration.
