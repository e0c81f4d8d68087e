//! The formats that a moved cloud can be written in.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
    Ply,
    Pcd,
    Obj,
    Off,
    Stl,
    Las,
    Laz,
    Csv,
    Tsv,
    Xyz,
    Pts,
    Npy,
}

impl Format {
    pub(crate) const ALL: [Self; 12] = {
        use Format::*;
        [Ply, Pcd, Obj, Off, Stl, Las, Laz, Csv, Tsv, Xyz, Pts, Npy]
    };

    pub(crate) fn extension(self) -> &'static str {
        ["ply", "pcd", "obj", "off", "stl", "las", "laz", "csv", "tsv", "xyz", "pts", "npy"][self as usize]
    }

    /// From an extension in lower case.
    pub(crate) fn from_extension(extension: &str) -> Option<Self> {
        let extension = if ["txt", "asc"].contains(&extension) { "xyz" } else { extension };
        Self::ALL.into_iter().find(|format| format.extension() == extension)
    }

    /// Whether a cloud that comes from another format is written in binary.
    pub(crate) fn is_binary(self) -> bool {
        matches!(self, Self::Ply | Self::Pcd | Self::Stl | Self::Las | Self::Laz | Self::Npy)
    }
}

impl std::fmt::Display for Format {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.extension())
    }
}
