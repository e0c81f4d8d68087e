use insta::assert_snapshot;

use crate::support::Folder;

const COST: &str = "--mass 100% --print cost";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("a.csv", "1\n2\n").write("b.csv", "4\n6\n");
    folder
}

#[test]
fn either_file_may_be_standard_input() {
    let folder = folder();
    assert_eq!(folder.pipe(&format!("opt1d - b.csv {COST}"), "1\n2\n").number(), 25.0);
    assert_eq!(folder.pipe(&format!("opt1d a.csv - {COST}"), "4\n6\n").number(), 25.0);
    assert_snapshot!(folder.pipe(&format!("opt1d - - {COST}"), "1\n").refusal(2), @"sopt: only one of the two files can be standard input; for a pair table, give no file");
}

#[test]
fn one_file_or_none_is_a_pair_table_whose_sets_each_count_from_zero() {
    let (folder, pair) = (folder(), "set,x\nTARGET,4\nSource,1\nsource,2\ntarget,6\n");
    let plan = folder.pipe("opt1d --mass 100%", pair).text();
    assert_snapshot!(plan, @"
    source,target,x,y,mass,cost
    0,0,1,4,1,9
    1,1,2,6,1,16
    ");
    assert_eq!(folder.write("pair.csv", pair).run("opt1d pair.csv --mass 100%").text(), plan);
    assert_eq!(folder.pipe("opt1d --mass 100%", "b,1\na,4\nb,2\na,6\n").text(), plan);
    assert_snapshot!(folder.run("opt1d a.csv --mass 100%").refusal(1), @"sopt: a.csv: has one column, so it holds one set; give two files, or one table whose first column labels each row source or target");
}

#[test]
fn columns_are_picked_by_name_or_number_for_each_side() {
    let folder = folder();
    folder.write("wide.tsv", "Time\tlevel, raw\n1\t4\n2\t6\n");
    assert_eq!(folder.run(&format!("opt1d wide.tsv wide.tsv --columns TIME --target-columns 2 {COST}")).number(), 25.0);
    assert_snapshot!(folder.run(&format!("opt1d wide.tsv b.csv {COST}")).refusal(1), @r#"sopt: wide.tsv: gives 2 columns ("Time", "level, raw"), but points on a line have one; pick it with --columns"#);
    assert_snapshot!(folder.run(&format!("opt1d wide.tsv b.csv --columns time {COST}")).refusal(1), @r#"sopt: b.csv: has no column "time"; give --columns or --target-columns a number from 1 to 1"#);
    assert!(folder.run(&format!("opt1d a.csv b.csv --columns 1,,2 {COST}")).refusal(2).contains("expected names"));
    folder.write("comma.tsv", "t\ta,b\n9\t1\n9\t2\n");
    assert_eq!(
        folder.run(&format!("opt1d comma.tsv b.csv --columns \"a,b\" --target-columns 1 {COST}")).number(),
        25.0
    );
}

#[test]
fn a_table_gives_its_numeric_columns_less_weights_and_index() {
    let folder = folder();
    folder.write("t.csv", "id,name,a,b,c,d\n7,p,1,2,3,4\n").write("t.xyz", "1 2 3 255 0 0\n");
    let dimension =
        |line: &str| folder.run(&format!("sopt {line} --lambda 1 --print summary")).json()["dimension"].as_u64();
    assert_eq!(["t.csv t.csv", "t.csv t.csv --weights d", "t.xyz t.xyz"].map(dimension), [4, 3, 3].map(Some));
}

#[test]
fn columns_of_the_same_names_are_compared_whatever_their_order() {
    let folder = folder();
    folder.write("p.csv", "age,size\n30,2\n").write("q.csv", "Size,Age\n2,30\n");
    assert_eq!(folder.run(&format!("sopt p.csv q.csv {COST}")).number(), 0.0);
    assert!(folder.run(&format!("sopt p.csv q.csv --columns 1,2 {COST}")).number() > 100.0);
}

#[test]
fn an_invalid_row_is_an_error_unless_skipped_and_then_keeps_its_index() {
    let folder = folder();
    folder.write("gaps.csv", "name,x\np,\n,\nq,1\nr,inf\ns,2\n");
    assert_snapshot!(folder.run("opt1d gaps.csv b.csv --mass 100%").refusal(1), @r#"sopt: gaps.csv: line 2: column "x" is empty; correct it, or drop such rows with --skip-invalid"#);
    let run = folder.run("opt1d gaps.csv b.csv --mass 100% --skip-invalid");
    assert_snapshot!(run.stderr, @"sopt: warning: gaps.csv: skipped 2 invalid rows, the first on line 2");
    assert_snapshot!(run.text(), @"
    source,target,x,y,mass,cost
    1,0,1,4,1,9
    3,1,2,6,1,16
    ");
    assert_eq!(folder.run("opt1d gaps.csv b.csv --mass 100% --skip-invalid --quiet").stderr, "");
}

#[test]
fn nan_in_a_cloud_is_no_return() {
    let folder = folder();
    folder.write("scan", "# .PCD\nFIELDS x y z\nPOINTS 4\nDATA ascii\nnan nan nan\n1 0 0\nnan nan nan\n2 0 0\n");
    let run = folder.run("opt1d scan b.csv --columns 1 --mass 100%");
    assert_snapshot!(run.stderr, @"sopt: warning: scan: skipped 2 points with no finite position");
    assert_snapshot!(run.text(), @"
    source,target,x,y,mass,cost
    1,0,1,4,1,9
    3,1,2,6,1,16
    ");
}

#[test]
fn flags_settle_what_a_table_leaves_open() {
    let folder = folder();
    folder.write("open.csv", "4,5\n6,5\n").write("aligned.txt", "a\t\t1\nlong\t2\n");
    assert_snapshot!(folder.run(&format!("opt1d open.csv b.csv {COST}")).refusal(1), @"sopt: open.csv: gives 2 columns (1, 2), but points on a line have one; pick it with --columns, or give --decimal comma if its commas mark decimals");
    assert_eq!(folder.run(&format!("opt1d open.csv b.csv --decimal comma {COST}")).number(), 0.5);
    assert_eq!(folder.run(&format!("opt1d aligned.txt b.csv --separator space {COST}")).number(), 25.0);
}

#[test]
fn a_long_stream_of_junk_is_refused_by_its_start() {
    assert_snapshot!(folder().pipe("opt1d --lambda 1", vec![0; 3 << 20]).refusal(1), @"sopt: standard input: is binary data of no known format; give a text table, .npy, PLY, PCD, OBJ, OFF, STL, LAS or LAZ");
}
