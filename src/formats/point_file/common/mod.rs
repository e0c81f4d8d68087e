//! What the formats share. Nothing here knows any one of them.

pub(super) mod affine;
pub(super) mod attributes;
pub(super) mod block;
pub(super) mod cloud;
pub(super) mod cloud_file;
pub(super) mod colour;
pub(super) mod dates;
pub(super) mod decimal;
pub(super) mod faces;
pub(super) mod field;
pub(super) mod format;
pub(super) mod limits;
pub(super) mod loaded;
pub(super) mod long_integers;
pub(super) mod motion;
pub(super) mod normals;
pub(super) mod options;
pub(super) mod pairing;
pub(super) mod precision;
pub(super) mod records;
pub(super) mod scalar;
pub(super) mod selection;
pub(super) mod text;
pub(super) mod text_rows;
pub(super) mod wholes;
