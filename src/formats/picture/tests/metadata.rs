//! What a file says besides its pixels is kept, or its loss is named.

use jpeg_encoder::ColorType;

use super::foreign::{jpeg, tiff};
use super::*;
use crate::formats::picture::metadata::xmp::Extension;

/// IPTC's copyright notice.
const NOTICE: &[u8] = b"\x1c\x02\x74\0\x06studio";
/// A clipping path, as Photoshop stores it.
const PATH: &[u8] = b"8BIM\x07\xd0\0\0\0\0\0\x02xy";

/// What is read back from a copy, and what was said to be lost in making it.
fn through(metadata: &Metadata, format: Format) -> (Metadata, Vec<Loss>) {
    let mut picture = Picture { metadata: metadata.clone(), ..Picture::bare(ramps(9, 5).to_rgb8()) };
    (decode(&picture.encode(format, 90).unwrap()).unwrap().metadata, picture.losses)
}

fn left_out(names: &[&str]) -> Vec<Loss> {
    vec![Loss::LeftOut(names.iter().map(|&name| name.to_owned()).collect())]
}

pub(super) fn credited() -> Metadata {
    Metadata { iptc: Some(NOTICE.to_vec()), resources: PATH.to_vec(), ..Metadata::default() }
}

/// XMP with a description of `length` bytes in its extension.
pub(super) fn extended(length: usize) -> Metadata {
    let name = [b'A'; 32];
    let link = format!("xmpNote:HasExtendedXMP=\"{}\"", name.escape_ascii());
    let packet = |properties: &str| format!("<rdf:RDF><rdf:Description {properties}/></rdf:RDF>").into_bytes();
    let extension = Extension { name, packet: packet(&format!("dc:description=\"{}\"", "x".repeat(length))) };
    Metadata { xmp: Some(packet(&link)), extended_xmp: Some(extension), ..Metadata::default() }
}

#[test]
fn iptc_and_photoshops_resources_pass_between_jpeg_png_and_tiff() {
    for format in [Format::Jpeg, Format::Png, Format::Tiff] {
        let (kept, losses) = through(&credited(), format);
        assert_eq!((kept.iptc.as_deref(), &kept.resources[..], losses), (Some(NOTICE), PATH, vec![]), "{format}");
    }
    let lost = ["IPTC", "Photoshop"].map(|name| Loss::Metadata(Format::Webp, name, "jpeg"));
    assert_eq!(through(&credited(), Format::Webp).1, lost);
}

#[test]
fn extended_xmp_stays_split_in_jpeg_and_is_merged_elsewhere() {
    let before = extended(150_000);
    let (kept, losses) = through(&before, Format::Jpeg);
    assert!(kept.xmp == before.xmp && kept.extended_xmp == before.extended_xmp && losses.is_empty());
    for format in [Format::Png, Format::Tiff, Format::Webp] {
        let (kept, losses) = through(&extended(2), format);
        let whole = "<rdf:RDF><rdf:Description /><rdf:Description dc:description=\"xx\"/></rdf:RDF>";
        assert_eq!((kept.xmp, losses), (Some(whole.into()), vec![]), "{format}");
    }
}

#[test]
fn a_pngs_metadata_may_follow_its_pixels() {
    let late = [(b"iTXt", &b"XML:com.adobe.xmp\0\0\0\0\0<late/>"[..]), (b"eXIf", &camera_exif(1))];
    let found = decode(&png(&[], &late)).unwrap().metadata;
    assert_eq!((found.xmp, found.exif), (Some(b"<late/>".to_vec()), Some(camera_exif(1))));
}

#[test]
fn geotiff_tags_stay_in_a_tiff_and_are_missed_elsewhere() {
    let scale = Entry::new(33550, 12, [0.5f64, 0.5, 0.0].into_iter().flat_map(f64::to_le_bytes));
    let geotiff = vec![scale, Entry::shorts(34735, &[1, 1, 0, 1, 3072, 0, 1, 32632])];
    let before = Metadata { geotiff, ..Metadata::default() };
    let (kept, losses) = through(&before, Format::Tiff);
    assert_eq!((&kept.geotiff, kept.exif, losses), (&before.geotiff, None, vec![]));
    assert_eq!(through(&before, Format::Png).1, [Loss::Metadata(Format::Png, "GeoTIFF", "tiff")]);
}

#[test]
fn a_resolution_needs_no_unit() {
    let before = Metadata { resolution: Resolution::new([4.0, 3.0], Unit::None), ..Metadata::default() };
    for format in [Format::Png, Format::Jpeg, Format::Tiff, Format::Webp] {
        let (kept, losses) = through(&before, format);
        assert_eq!((kept.resolution, losses), (before.resolution, vec![]), "{format}");
    }
    assert_eq!(through(&before, Format::Bmp).1, [Loss::Metadata(Format::Bmp, "resolution", "png")]);
    let slide = Metadata { resolution: Resolution::new([1e6 / 23.0; 2], Unit::Centimetre), ..Metadata::default() };
    assert_eq!(through(&slide, Format::Tiff).0.resolution, slide.resolution);
}

#[test]
fn comments_and_text_are_kept_in_their_format_and_else_warned_about() {
    let credit = b"Copyright\0the studio";
    let texts = [(b"tEXt", &credit[..]), (b"tEXt", b"Software\0an editor"), (b"tEXt", b"exif:Orientation\x006")];
    let before = Metadata { comments: vec![b"roll 7".to_vec()], ..decode(&png(&texts, &[])).unwrap().metadata };
    let (kept, losses) = through(&before, Format::Jpeg);
    assert_eq!(kept.comments, [b"roll 7"]);
    assert_eq!(losses, [Loss::Metadata(Format::Jpeg, "PNG text or other", "png")]);
    let (kept, losses) = through(&before, Format::Png);
    assert_eq!(kept.png_chunks, [(*b"tEXt", credit.to_vec())]);
    assert_eq!(losses, [Loss::Metadata(Format::Png, "JPEG comment", "jpeg")]);
}

#[test]
fn what_no_result_holds_is_named_on_reading() {
    let losses = |file: Vec<u8>| decode(&file).unwrap().losses;
    let signed = jpeg(&[9], ColorType::Luma, |encoder| encoder.add_app_segment(11, b"JP".to_vec()).unwrap());
    assert_eq!(losses(signed), left_out(&["an APP11 segment"]));
    let chunks = png(&[(b"caBX", b"signed")], &[(b"gAMA", &[0, 1, 0, 0])]);
    assert_eq!(losses(chunks), left_out(&["the caBX chunk", "a misplaced gAMA chunk"]));
    assert_eq!(losses(tiff(1, &[8], &[&[1, 2]], &[(tag::MAKER_NOTE, &[7])])), left_out(&["the maker note"]));
    assert_eq!(losses(b"P5 # roll 7\n1 1 255\n\0".to_vec()), left_out(&["a comment"]));
}
