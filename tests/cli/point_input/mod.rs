//! Point files on the command line. What each format may hold is tested beside its reader.

mod moved;
mod pairing;
mod tables;
