//! Images and colour lookup tables.
