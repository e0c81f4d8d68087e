//! Bad input and wrong usage.

use super::*;

fn messages(status: i32, lines: &[&str]) -> String {
    let folder = Folder::new();
    folder.write("good.csv", "0,0,0\n1,0,0\n0,2,0\n0,0,3\n").write("flat.csv", "0,0\n1,0\n0,2\n");
    folder.write("two.csv", "0,0,0\n1,1,1\n").write("same.csv", "1,2,3\n".repeat(50)).write("line.csv", "1\n2\n3\n");
    folder.write("tiny.csv", "0,0,0\n1e-300,0,0\n0,2e-300,0\n").write("huge.csv", "0,0,0\n1e300,0,0\n0,2e300,0\n");
    folder.write("mirror.txt", "-1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n").write("plane.txt", "1 0 0\n0 1 0\n0 0 1\n");
    folder.write("singular.txt", "1 0 0 0\n1 0 0 0\n0 0 1 0\n0 0 0 1\n").write("short.txt", "1 0 0 0\n0 1\n");
    lines.iter().map(|line| folder.run(line).refusal(status).lines().next().unwrap().to_owned() + "\n").collect()
}

#[test]
fn clouds_that_cannot_have_a_pose_are_named() {
    let lines = [
        "register two.csv good.csv",
        "register good.csv same.csv",
        "register good.csv flat.csv",
        "register line.csv line.csv",
        "register tiny.csv huge.csv",
        "register good.csv good.csv --inliers 5",
        "gen cloud --shape same.csv",
        "gen cloud --shape line.csv",
        "gen cloud --shape good.csv -m 5",
    ];
    insta::assert_snapshot!(messages(1, &lines), @r"
    sopt: two.csv: the source needs at least 3 different points, but has 2; check the file, and that --columns picks its coordinates
    sopt: same.csv: the target needs at least 3 different points, but has 1; check the file, and that --columns picks its coordinates
    sopt: good.csv and flat.csv: the clouds have 3 and 2 coordinates a point, but both need 2 or both 3; pick the coordinates with --columns and --target-columns
    sopt: line.csv: the clouds have 1 and 1 coordinates a point, but both need 2 or both 3; pick the coordinates with --columns and --target-columns
    sopt: tiny.csv and huge.csv: the coordinates are too large or too small to compute with; rescale them
    sopt: good.csv: the number of inliers must be from 1 to the source's 4 points; lower --inliers, or give a share such as 90%
    sopt: same.csv: the points are all the same, or too large or small to compute with; give another shape
    sopt: line.csv: has one coordinate a point; give a 2-D or 3-D shape
    sopt: good.csv: has 4 points for the target, not 5; lower -m
    ");
}

#[test]
fn a_start_must_be_a_pose_of_the_clouds_dimension() {
    let lines = ["mirror", "plane"].map(|name| format!("register good.csv good.csv --init {name}.txt"));
    insta::assert_snapshot!(messages(1, &lines.each_ref().map(String::as_str)), @r"
    sopt: mirror.txt: the matrix mirrors, shears or stretches, so it is no starting pose; move the source by it with --apply, then use --init identity
    sopt: plane.txt: the starting pose is 2-D, but the clouds are not; give a 3x3 matrix in 2-D and a 4x4 one in 3-D
    ");
    for name in ["singular.txt", "short.txt"] {
        assert!(messages(1, &[&format!("register good.csv good.csv --init {name}")]).contains(name));
    }
}

#[test]
fn flags_that_contradict_or_leave_their_range_are_usage_errors() {
    let lines = [
        "register --method iterative",
        "register --iterations 5",
        "register --method iterative --inliers 5 --iterations 0",
        "register --inliers 0",
        "register --inliers 101%",
        "register --format ply",
        "register --aligned -",
        "register --report x --plot x",
        "register --init -",
        "register --apply plane.txt a b",
        "register --apply plane.txt --model rigid",
        "gen cloud --truth -",
        "gen cloud --max-angle 181",
        "gen cloud --overlap 101%",
    ];
    insta::assert_snapshot!(messages(2, &lines), @"
    error: the following required arguments were not provided:
    sopt: --iterations counts the slices of --method iterative; add that, or drop it
    error: invalid value '0' for '--iterations <N>': expected a whole number from 1 to 1000000
    error: invalid value '0' for '--inliers <N|P%>': expected a whole number from 1, or a percentage such as 90%
    error: invalid value '101%' for '--inliers <N|P%>': expected a percentage from 0.001% to 100%
    sopt: --format is for a moved cloud; add --aligned FILE or --print points
    sopt: the result and --aligned would both be written to standard output; rename one, or write them apart
    sopt: --report and --plot would both be written to x; rename one, or write them apart
    sopt: the matrix and a cloud cannot both come from standard input; name a file for one
    sopt: --apply moves one cloud; name the matrix and then that cloud
    error: the argument '--apply <MATRIX>' cannot be used with '--model <MODEL>'
    sopt: --truth and the result would both be written to standard output; rename one, or write them apart
    error: invalid value '181' for '--max-angle <DEG>': expected a number from 0 to 180
    error: invalid value '101%' for '--overlap <P%>': expected a percentage from 0% to 100%
    ");
}
