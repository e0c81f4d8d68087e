//! Which column of one file is compared with which of another.

use insta::assert_snapshot;

use crate::support::Folder;

const COST: &str = "--mass 100% --print cost";

/// The cost between one point, `age,income`, and the table `other`, and the warnings.
fn against(other: &str, flags: &str) -> (f64, String) {
    let folder = Folder::new();
    folder.write("a.csv", "age,income (EUR)\n30,500\n").write("b.csv", other);
    let run = folder.run(&format!("sopt a.csv b.csv {COST} {flags}"));
    let warnings = run.stderr.clone();
    (run.number(), warnings)
}

#[test]
fn columns_of_the_same_names_are_compared_whatever_their_order() {
    for other in ["Income,AGE\n500,30\n", "income (eur),age [years]\n500,30\n"] {
        assert_eq!(against(other, ""), (0.0, String::new()));
    }
}

#[test]
fn columns_that_share_no_name_are_paired_by_position() {
    for other in ["Alter,Lohn\n30,500\n", "30,500\n"] {
        assert_eq!(against(other, ""), (0.0, String::new()));
    }
}

#[test]
fn where_names_partly_agree_those_are_paired_and_the_rest_is_mentioned() {
    let (cost, warning) = against("wage,age\n500,30\n", "");
    assert_eq!(cost, 0.0);
    assert_snapshot!(warning, @r#"sopt: warning: b.csv: its columns are paired by name where they can be, which leaves "wage" with "income (EUR)" of a.csv; if those are unlike, correct the header, or pair them with --columns and --target-columns"#);
    assert!(against("age,income (USD)\n30,500\n", "").1.contains(r#""income (USD)" with "income (EUR)""#));
}

#[test]
fn columns_that_the_user_picks_keep_their_order() {
    let (cost, warning) = against("income,age\n500,30\n", "--columns 1,2");
    assert!(cost > 1e4);
    assert_snapshot!(warning, @r#"sopt: warning: b.csv: --columns pairs its "income" with "age", "age" with "income (EUR)" of a.csv; check that they are alike"#);
    assert_eq!(against("income,age\n30,500\n", "--target-columns 1,2"), (0.0, String::new()));
}

#[test]
fn pairwise_pairs_by_name_even_if_the_first_file_has_none() {
    let folder = Folder::new();
    folder.write("a", "30,500\n").write("b", "age,income\n30,500\n").write("c", "income,age\n500,30\n");
    let run = folder.write("d", "debt,age\n500,30\n").run("sopt --pairwise a b c d --mass 100%");
    assert!(run.stderr.lines().count() == 1 && run.stderr.contains(r#""debt" with "income" of b"#), "{}", run.stderr);
    assert!(run.text().lines().skip(1).all(|row| row.ends_with(",0,0,0,0")));
}

#[test]
fn directions_are_read_by_their_header() {
    let folder = Folder::new();
    folder.write("a.csv", "age,income\n30,500\n").write("b.csv", "income,age\n510,32\n");
    let along = |table: &str, flags: &str| folder.pipe(&format!("sopt a.csv b.csv --directions - {flags}"), table);
    for table in ["income,age\n1,0\n", "0,1\n", "y,x\n1,0\n", ",Income,Age\n0,1,0\n"] {
        assert_eq!(along(table, COST).number(), 100.0, "{table:?}");
    }
    assert_eq!(along("income,lambda,age\n1,999,0\n", "--print cost").number(), 100.0);
    assert_eq!(along("income,lambda,age\n1,3,0\n", "--print cost").number(), 6.0);
    assert_eq!(along("age,income\n1,0\n", &format!("--columns income,age {COST}")).number(), 4.0);
    assert!(along("income,debt\n1,0\n", COST).stderr.contains(r#""debt" with "age""#));
    // A header that is declared for the sets costs no direction.
    assert_eq!(along("1,0\n0,1\n", &format!("--header yes {COST}")).number(), 52.0);
    assert_eq!(along("0,1\n0.0,1.0\n1.0,0.0\n", &format!("--header yes {COST}")).number(), 52.0);
}
