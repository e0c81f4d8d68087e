//! The colours, intensities and normals that come with a cloud's points.

use super::loaded::PointFile;
use super::normals;
use super::selection::find_all;

pub(crate) fn colour_fields<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Option<[usize; 3]> {
    let spellings = [["red", "green", "blue"], ["r", "g", "b"], ["diffuse_red", "diffuse_green", "diffuse_blue"]];
    spellings.into_iter().find_map(|wanted| find_all(names.clone(), wanted))
}

/// The fields of the colour, of the intensity and of the normal. Each list is empty if the file has no such thing.
#[derive(Default)]
pub(crate) struct Attributes([Vec<usize>; 3]);

impl Attributes {
    /// Among all but the `axes`, which are the coordinates.
    pub(crate) fn among<'a>(names: impl Iterator<Item = &'a str>, axes: &[usize]) -> Self {
        let names =
            Vec::from_iter(names.enumerate().map(|(field, name)| if axes.contains(&field) { "" } else { name }));
        let names = || names.iter().copied();
        let spellings = ["intensity", "scalar_intensity", "reflectance", "reflectivity"];
        let intensity = spellings.into_iter().find_map(|wanted| find_all(names(), [wanted]));
        let normal = normals::fields(names(), axes.len().clamp(2, 3));
        Self([colour_fields(names()).map_or(Vec::new(), Vec::from), intensity.map_or(Vec::new(), Vec::from), normal])
    }

    pub(crate) fn fields(&self) -> Vec<usize> {
        self.0.concat()
    }

    /// `values` holds those fields for each row, skipped ones too.
    pub(crate) fn attach(&self, values: &[f32], file: &mut PointFile) {
        let ([colour, intensity, normal], width) = (self.0.each_ref().map(Vec::len), self.fields().len());
        let rows = || (0..file.points.len()).map(|point| &values[file.rows.row(point) * width..][..width]);
        let triples = |first: usize, count: usize| {
            let triple = |row: &[f32]| std::array::from_fn(|part| if part < count { row[first + part] } else { 0.0 });
            (count > 0).then(|| rows().map(triple).collect())
        };
        let intensities = (intensity > 0).then(|| rows().map(|row| row[colour]).collect());
        (file.colours, file.normals, file.intensities) =
            (triples(0, colour), triples(colour + intensity, normal), intensities);
    }
}
