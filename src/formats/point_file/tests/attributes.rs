//! What becomes of attributes that a double, or a turn, would spoil.

use insta::assert_snapshot;

use super::*;

const TIMES: [i64; 2] = [1_700_000_000_000_000_001, -1_700_000_000_000_000_003];
const TIMES_AS_CSV: &str = "x,y,z,t\n1,2,3,1700000000000000001\n4,5,6,-1700000000000000003\n";

fn timed_ply(encoding: &str, body: &[u8]) -> Vec<u8> {
    let properties = ["uchar x", "uchar y", "uchar z", "list uchar uchar near", "int64 t"].join("\nproperty ");
    [format!("ply\nformat {encoding} 1.0\nelement vertex 2\nproperty {properties}\nend_header\n").as_bytes(), body]
        .concat()
}

#[test]
fn whole_numbers_of_64_bits_keep_every_digit() {
    let [first, second] = TIMES.map(i64::to_be_bytes);
    let descr = "[('x', '|u1'), ('y', '|u1'), ('z', '|u1'), ('t', '>i8')]";
    let sources = [
        timed_ply("ascii", format!("1 2 3 2 7 7 {}\n4 5 6 0 {}\n", TIMES[0], TIMES[1]).as_bytes()),
        timed_ply("binary_big_endian", &[&[1, 2, 3, 1, 7][..], &first, &[4, 5, 6, 0], &second].concat()),
        npy::array(descr, "False", "(2,)", &[&[1, 2, 3][..], &first, &[4, 5, 6], &second].concat()),
    ];
    for source in sources {
        assert!(moved_text(&source, IDENTITY, Some(Format::Csv)).starts_with(TIMES_AS_CSV));
        assert!(moved_text(moved(&source, IDENTITY, Some(Format::Pcd)), IDENTITY, Some(Format::Csv)) == TIMES_AS_CSV);
        for format in [Format::Las, Format::Laz] {
            let table = moved_text(moved(&source, IDENTITY, Some(format)), IDENTITY, Some(Format::Csv));
            assert!(TIMES.iter().all(|time| table.contains(&format!(",{time}\n"))), "{table}");
        }
    }
}

#[test]
fn exact_numbers_stay_with_their_points_and_ply_says_that_it_rounds_them() {
    let file = "FIELDS x y t\nSIZE 4 4 8\nTYPE F F U\nPOINTS 2\nDATA ascii\nnan 0 5\n1 2 18446744073709551615\n";
    let plane = "1 0 0\n0 1 0\n0 0 1";
    assert_snapshot!(moved_text(file, plane, Some(Format::Xyz)), @"
    1 2 18446744073709551615
    left out of the xyz output: 1 point with no position
    ");
    assert!(moved(file, plane, Some(Format::Las)).ends_with(&[0xff; 8]));
    assert_snapshot!(warnings(file, plane, Format::Ply), @r#"left out of the ply output: the last digits of "t""#);
    assert_eq!(warnings(file.replace("18446744073709551615", "1152921504606846976"), plane, Format::Ply), "");
}

#[test]
fn a_filler_is_no_normal() {
    let table = "x,y,z,nx,ny,nz\n1,0,0,-9999,-9999,-9999\n2,0,0,0.5,0.5,0.5\n";
    for format in [Format::Csv, Format::Ply, Format::Pcd, Format::Obj, Format::Las] {
        let turned = moved(moved(moved(table, IDENTITY, Some(format)), TURN, None), IDENTITY, Some(Format::Csv));
        assert_eq!(columns(turned, "nx,ny,nz"), [-9999.0, -9999.0, -9999.0, -0.5, 0.5, 0.5], "{format}");
    }
}

#[test]
fn a_normal_may_be_one_field_of_three_parts() {
    let file =
        |parts: usize, row| format!("FIELDS x y z normal\nCOUNT 1 1 1 {parts}\nPOINTS 1\nDATA ascii\n0 0 0 {row}\n");
    assert!(moved_text(file(3, "1 0 0"), TURN, None).ends_with("0 0 0 0 1 0\n"));
    assert!(moved_text(file(4, "1 0 0 0"), TURN, None).ends_with("0 0 0 1 0 0 0\n"));
}

#[test]
fn shades_weights_and_viewpoints_are_not_dropped_in_silence() {
    let coloured = |red| warnings(format!("v 0 0 0 {red} 0 1\n"), IDENTITY, Format::Ply);
    assert_eq!(coloured(0.502), "");
    assert_snapshot!(coloured(0.5), @"left out of the ply output: the shades between 256 levels of colour");
    assert_snapshot!(warnings("v 0 0 0 0.5\n", IDENTITY, Format::Ply), @"left out of the ply output: further numbers of some vertices");
    let seen = "FIELDS x y z\nVIEWPOINT 0 0 1.5 1 0 0 0\nPOINTS 1\nDATA ascii\n1 2 3\n";
    assert_snapshot!(warnings(seen, IDENTITY, Format::Ply), @"left out of the ply output: the viewpoint");
}
