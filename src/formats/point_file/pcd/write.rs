//! Writing a cloud from another format as binary PCD.

use std::io::{self, Write};

use super::header::type_lines;
use crate::formats::point_file::common::cloud::Cloud;
use crate::formats::point_file::common::format::Format;
use crate::formats::point_file::common::scalar::Scalar;
use crate::formats::rows::write_rows;

pub(in crate::formats::point_file) fn write(cloud: &mut Cloud, output: &mut dyn Write) -> io::Result<Vec<String>> {
    cloud.set_colour_depth(Scalar::U8);
    for (at, name) in cloud.normal().into_iter().flatten().zip(["normal_x", "normal_y", "normal_z"]) {
        cloud.fields[at].name = name.to_owned();
    }
    cloud.simplify_names(64);
    narrow(cloud);
    let colour = cloud.colour();
    let plain: Vec<usize> = (0..cloud.fields.len()).filter(|at| !colour.is_some_and(|it| it.contains(at))).collect();
    let mut names: Vec<&str> = plain.iter().map(|&at| cloud.fields[at].name.as_str()).collect();
    let mut scalars: Vec<Scalar> = plain.iter().map(|&at| cloud.fields[at].scalar).collect();
    if colour.is_some() {
        // PCL packs the three bytes into what it declares as a float.
        names.push("rgb");
        scalars.push(Scalar::F32);
    }
    let ([sizes, kinds], count) = (type_lines(&scalars), cloud.len());
    writeln!(output, "# .PCD v0.7\nVERSION 0.7\nFIELDS {}\n{sizes}\n{kinds}", names.join(" "))?;
    writeln!(output, "COUNT{}\nWIDTH {count}\nHEIGHT 1", " 1".repeat(names.len()))?;
    writeln!(output, "VIEWPOINT 0 0 0 1 0 0 0\nPOINTS {count}\nDATA binary")?;
    write_rows(output, count, names.len(), |bytes, point| {
        let row = cloud.row(point);
        plain.iter().for_each(|&at| cloud.push_binary(bytes, point, at));
        bytes.extend(
            colour.into_iter().flat_map(|[red, green, blue]| [row[blue] as u8, row[green] as u8, row[red] as u8, 0]),
        );
    })?;
    Ok(warn_of_doubles(scalars[0]))
}

/// PCL's point types hold floats, and its reader fills a field only from one of the same type.
fn narrow(cloud: &mut Cloud) {
    let fits = cloud.fits_single(Format::Pcd);
    let known =
        cloud.normal().into_iter().flatten().chain(cloud.find("intensity")).chain(if fits { 0..3 } else { 0..0 });
    let doubles: Vec<usize> = known.filter(|&at| cloud.fields[at].scalar == Scalar::F64).collect();
    if doubles.iter().any(|&at| cloud.column(at).any(|value| value.is_finite() && f64::from(value as f32) != value)) {
        cloud.lost.push("the digits beyond single precision".to_owned());
    }
    doubles.into_iter().for_each(|at| cloud.fields[at].scalar = Scalar::F32);
}

pub(super) fn warn_of_doubles(position: Scalar) -> Vec<String> {
    let warning = "the coordinates need doubles, which PCL and Open3D may not read from PCD; for them, write PLY";
    Vec::from_iter((position == Scalar::F64).then(|| warning.to_owned()))
}
