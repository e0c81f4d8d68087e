use jpeg_encoder::ColorType;

use super::foreign::{PALETTE, jpeg, tiff};
use super::*;
use crate::formats::picture::exif;
use crate::mutation::fuzz;

#[test]
fn a_file_cut_anywhere_is_refused() {
    for format in Format::ALL {
        let file = saved(Picture::bare(ramps(24, 20).to_rgb8()), format);
        // The last bytes of a GIF only end it.
        for length in (0..file.len() - 3).step_by(7) {
            assert!(decode(&file[..length]).is_err(), "{format} cut to {length} of {} bytes", file.len());
        }
    }
}

#[test]
fn a_cut_jpeg_is_refused_even_with_its_end_marker_put_back() {
    let (pixels, mut file) = (ramps(200, 200).to_rgb8(), Vec::new());
    jpeg_encoder::Encoder::new(&mut file, 92).encode(&pixels, 200, 200, ColorType::Rgb).unwrap();
    for file in [file, saved(Picture::bare(pixels), Format::Jpeg)] {
        for tenths in 3..10 {
            assert!(decode(&[&file[..file.len() * tenths / 10], &[0xff, 0xd9]].concat()).is_err(), "{tenths} tenths");
        }
    }
}

#[test]
fn a_size_past_the_limit_or_past_the_data_is_refused() {
    let mut file = jpeg(&[0], ColorType::Luma, |_| {});
    let size = memchr::memmem::find(&file, &[0xff, 0xc0]).unwrap() + 5;
    file[size..size + 4].fill(0xff);
    let error = Picture::decode(&file, &mut |_| panic!("no room is asked for")).err();
    assert_eq!(error, Some(PictureError::TooLarge { width: 65535, height: 65535 }));
    file[size..size + 4].fill(0x30);
    assert_eq!(decode(&file).err(), Some(PictureError::Cut));
}

/// Whatever is read must also be written.
fn fuzz_format(format: Format, mut samples: Vec<Vec<u8>>) {
    samples.extend(
        [described(ramps(9, 5), 6), Picture::bare(ramps(17, 9).to_rgb8())].map(|picture| saved(picture, format)),
    );
    fuzz(format.extensions()[0], &samples, |bytes| {
        // Large pictures are allowed, and would only slow the search.
        let decoded = std::panic::catch_unwind(|| {
            Picture::decode(bytes, &mut |pixels| {
                if pixels > 1 << 16 {
                    std::panic::resume_unwind(Box::new(()))
                }
            })
        });
        match decoded {
            Ok(Ok((mut picture, _))) => drop(picture.encode(Format::ALL[bytes.len() % 6], 50)),
            Err(panic) if !panic.is::<()>() => std::panic::resume_unwind(panic),
            _ => {}
        }
    });
}

#[test]
fn fuzz_jpeg() {
    let grey = ColorProfile::new_gray_with_gamma(2.2).encode().unwrap();
    let samples = vec![
        jpeg(&[9, 80, 7], ColorType::Rgb, |encoder| encoder.set_optimized_huffman_tables(true)),
        jpeg(&[9, 8, 7, 6], ColorType::CmykAsYcck, |encoder| encoder.set_restart_interval(2)),
        jpeg(&[9], ColorType::Luma, |encoder| encoder.add_icc_profile(&grey).unwrap()),
        jpeg(&[9, 80, 7], ColorType::Rgb, |encoder| {
            encoder.set_sampling_factor(jpeg_encoder::SamplingFactor::R_4_2_0);
            encoder.set_progressive(true);
        }),
    ];
    fuzz_format(Format::Jpeg, samples);
}

#[test]
fn fuzz_tiff() {
    let planes = tiff(2, &[8; 4], &[&[1, 2], &[3, 4], &[5, 6], &[7, 8]], &[(338, &[1])]);
    fuzz_format(Format::Tiff, vec![tiff(3, &[1], &[&[64]], &[PALETTE]), planes]);
}

#[test]
fn fuzz_png() {
    fuzz_format(Format::Png, Vec::new());
}

#[test]
fn fuzz_webp() {
    fuzz_format(Format::Webp, Vec::new());
}

#[test]
fn fuzz_bmp() {
    fuzz_format(Format::Bmp, Vec::new());
}

#[test]
fn fuzz_gif() {
    fuzz_format(Format::Gif, Vec::new());
}

#[test]
fn fuzz_exif() {
    fuzz("exif", &[camera_exif(3)], |bytes| {
        Metadata { exif: exif::tidied(bytes), ..Metadata::default() }.take_orientation();
        let copy = tags::write(&mut exif::entries(bytes));
        assert_eq!(tags::write(&mut exif::entries(&copy)), copy);
    });
}
