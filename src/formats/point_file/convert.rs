//! Writing a moved cloud, in its own format or in another.

use std::io::Write;

use encoding_rs::Encoding;

use super::common::affine::Affine;
use super::common::cloud::Cloud;
use super::common::cloud_file::{self, CloudFile};
use super::common::format::Format;
use super::common::motion::Motion;
use super::common::options::ReadOptions;
use super::common::text::{counted, listed};
use super::detect::{Opened, decode};
use super::table::{self, Source};
use super::{las, npy, obj, off, pcd, ply, stl};
use crate::formats::error::{ReadError, Result, WriteError};

/// A file that was read without error, and what is to be done with it.
pub(crate) struct Conversion<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) options: &'a ReadOptions,
    /// Only the source's rows are written.
    pub(crate) is_pair_table: bool,
    /// Of the dimension that `options` gives, and keeping every point finite.
    pub(crate) matrix: &'a Affine,
    /// None for the file's own, with its separator or its byte order.
    pub(crate) format: Option<Format>,
}

impl Conversion<'_> {
    /// Calls `open` with whether the result is binary, and a function that writes it and returns the warnings.
    pub(crate) fn run<T>(
        &self,
        open: impl FnOnce(bool, &dyn Fn(&mut dyn Write) -> Result<Vec<String>, WriteError>) -> T,
    ) -> Result<T> {
        let (kind, content) = decode(self.bytes, &self.options.extension)?;
        match kind.open(&content, self.options)? {
            Opened::Table(table) => {
                let source = Source::new(table, self.options, self.is_pair_table)?;
                let is_binary = self.format.is_some_and(Format::is_binary);
                Ok(open(is_binary, &|output| self.write_table(&source, output)))
            }
            Opened::Cloud(file) => {
                let own = self.format.is_none_or(|format| format == file.format());
                let is_binary = if own { file.is_binary() } else { self.format.is_some_and(Format::is_binary) };
                Ok(open(is_binary, &|output| self.write_cloud(&*file, output)))
            }
        }
    }

    fn write_table(&self, source: &Source, output: &mut dyn Write) -> Result<Vec<String>, WriteError> {
        if self.format.is_none() && Encoding::for_bom(self.bytes).is_some() {
            // Excel takes a file for UTF-8 only by its mark.
            output.write_all("\u{feff}".as_bytes())?;
        }
        match self.format.filter(|&format| !source.can_become(format)) {
            Some(format) => write_other(source.cloud(self.matrix)?, format, output),
            None => source.rewrite(self.matrix, self.format, output),
        }
    }

    fn write_cloud(&self, file: &dyn CloudFile, output: &mut dyn Write) -> Result<Vec<String>, WriteError> {
        let axes = cloud_file::choose(file, self.options)?.1.axes;
        let (motion, format) = (Motion { matrix: self.matrix, axes: &axes }, self.format.unwrap_or(file.format()));
        let fields = file.fields();
        let mut warnings = match file.rewrite(motion, format, output)? {
            Some(warnings) => warnings,
            None => write_other(file.cloud(motion)?, format, output)?,
        };
        let is_splat = ["rot_0", "scale_0"].iter().all(|name| fields.iter().any(|field| field.name == *name));
        if is_splat && self.matrix.turns_or_scales() && (format != Format::Npy || format == file.format()) {
            warnings.push("the splats are moved, but their own sizes and orientations are left as they were".into());
        }
        Ok(warnings)
    }
}

/// Several moved clouds as one, with the fields that all of them have.
#[derive(Default)]
pub(crate) struct Merged(Option<Cloud>);

impl Merged {
    pub(crate) fn add(&mut self, Conversion { bytes, options, is_pair_table, matrix, .. }: &Conversion) -> Result<()> {
        let (kind, content) = decode(bytes, &options.extension)?;
        let cloud = match kind.open(&content, options)? {
            Opened::Table(table) => Source::new(table, options, *is_pair_table)?.cloud(matrix)?,
            Opened::Cloud(file) => file.cloud(Motion { matrix, axes: &cloud_file::choose(&*file, options)?.1.axes })?,
        };
        self.0 = Some(match self.0.take() {
            Some(earlier) => earlier.followed_by(cloud)?,
            None => cloud,
        });
        Ok(())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Returns the warnings.
    pub(crate) fn write(self, format: Format, output: &mut dyn Write) -> Result<Vec<String>, WriteError> {
        self.0.map_or(Ok(Vec::new()), |cloud| write_other(cloud, format, output))
    }
}

fn write_other(mut cloud: Cloud, format: Format, output: &mut dyn Write) -> Result<Vec<String>, WriteError> {
    use Format::*;
    if !matches!(format, Ply | Pcd | Npy) {
        cloud.drop_invalid();
    }
    if !matches!(format, Csv | Tsv | Xyz | Npy) {
        cloud.make_spatial();
    }
    if !matches!(format, Ply | Obj | Off | Stl) && cloud.faces.len() > 0 {
        cloud.lost.push(counted(cloud.faces.len(), "face"));
    }
    if format == Stl && cloud.faces.iter().all(|face| face.len() < 3) {
        return Err(ReadError::new("has no faces, and STL holds nothing else; write PLY instead").into());
    }
    let mut warnings = Vec::new();
    match format {
        Ply => ply::write(&mut cloud, output)?,
        Pcd => warnings = pcd::write(&mut cloud, output)?,
        Obj => obj::write(&mut cloud, output)?,
        Off => off::write(&mut cloud, output)?,
        Stl => warnings = stl::write(&mut cloud, output)?,
        Las | Laz => warnings = las::write(&mut cloud, format, output)?,
        Csv | Tsv | Xyz | Pts => table::write(&mut cloud, format, output)?,
        Npy => npy::write(&mut cloud, output)?,
    }
    if !cloud.lost.is_empty() {
        warnings.push(format!("left out of the {format} output: {}", listed(cloud.lost)));
    }
    Ok(warnings)
}
