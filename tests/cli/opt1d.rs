//! `opt1d` and the `gen` distributions.

use insta::assert_snapshot;

use crate::support::Folder;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("a.csv", "x,w\n3,1\n0,0.5\n40,2\n").write("b.csv", "x,w\n-9,1\n0.5,1.25\n4,0.5\n2.5,1\n");
    folder
}

fn opt1d(flags: &str) -> String {
    folder().run(&format!("opt1d a.csv b.csv --columns x {flags}")).text()
}

fn refusal(flags: &str, status: i32) -> String {
    folder().run(&format!("opt1d a.csv b.csv --columns x {flags}")).refusal(status)
}

#[test]
fn the_plan_lists_sources_in_order_then_unmatched_targets() {
    assert_snapshot!(opt1d("--lambda 2"), @r"
    source,target,x,y,mass,cost
    0,3,3,2.5,1,0.25
    1,1,0,0.5,1,0.25
    2,,40,,1,2
    ,0,,-9,1,2
    ,2,,4,1,2
    ");
    assert_snapshot!(opt1d("--lambda 2 --print pairs"), @r"
    source,target,x,y,mass,cost
    0,3,3,2.5,1,0.25
    1,1,0,0.5,1,0.25
    ");
    assert_eq!(opt1d("--lambda 2"), opt1d("--lambda 2 --solver primal-dual"));
}

#[test]
fn scalars_and_the_summary_follow_the_power() {
    assert_eq!(opt1d("--lambda 2 --print cost"), "6.5\n");
    assert_eq!(opt1d("--mass 2 -p 3 --print distance").trim().parse(), Ok(0.25f64.cbrt()));
    assert_snapshot!(opt1d("--lambda 2 -p 1 --print summary"), @r#"{"cost":7.0,"distance":7.0,"transport_cost":1.0,"matched_mass":2.0,"source_mass":3.0,"target_mass":4.0,"lambda_source":2.0,"lambda_target":2.0,"power":1.0}"#);
}

#[test]
fn an_infinite_penalty_matches_its_side_whole_and_prints_as_null() {
    assert_snapshot!(opt1d("--lambda-source inf --lambda-target 1 --print summary"), @r#"{"cost":1297.5,"distance":36.020827308655754,"transport_cost":1296.5,"matched_mass":3.0,"source_mass":3.0,"target_mass":4.0,"lambda_source":null,"lambda_target":1.0,"power":2.0}"#);
}

#[test]
fn a_mass_may_be_fractional_or_a_share_and_leaves_the_rest_free() {
    assert_snapshot!(opt1d("--mass 2.3"), @r"
    source,target,x,y,mass,cost
    0,3,3,2.5,1,0.25
    1,1,0,0.5,1,0.25
    2,2,40,4,0.3,388.8
    2,,40,,0.7,0
    ,0,,-9,1,0
    ,2,,4,0.7,0
    ");
    assert_eq!(opt1d("--mass 50% --print cost"), "0.375\n");
}

#[test]
fn the_penalties_reported_for_a_mass_give_that_mass() {
    let summary = folder().run("opt1d a.csv b.csv --columns x --mass 2 --print summary").json();
    let again = folder()
        .run(&format!("opt1d a.csv b.csv --columns x --lambda {} --print summary", summary["lambda_source"]))
        .json();
    assert_eq!((&again["matched_mass"], &again["transport_cost"]), (&summary["matched_mass"], &summary["cost"]));
}

#[test]
fn weights_split_points() {
    assert_snapshot!(opt1d("--weights w --lambda 4"), @r"
    source,target,x,y,mass,cost
    0,3,3,2.5,1,0.25
    1,1,0,0.5,0.5,0.125
    2,,40,,2,8
    ,0,,-9,1,4
    ,1,,0.5,0.75,3
    ,2,,4,0.5,2
    ");
}

#[test]
fn normalised_full_transport_is_the_wasserstein_cost() {
    let cost =
        folder().pipe("opt1d --normalize --mass 100% -p 1 --print cost", "set,x\nsource,0\ntarget,1\ntarget,4\n");
    assert_eq!(cost.number(), 2.5);
}

#[test]
fn duals_add_up_to_the_cost() {
    assert_snapshot!(opt1d("--lambda 2 --print duals"), @r"
    set,index,potential
    source,0,-1
    source,1,0.125
    source,2,2
    target,0,2
    target,1,0.125
    target,2,2
    target,3,1.25
    ");
}

#[test]
fn the_curve_needs_no_penalty_and_has_101_steps_with_weights() {
    assert_snapshot!(opt1d("--print curve"), @r"
    mass,cost
    0,0
    1,0.25
    2,0.5
    3,1296.5
    ");
    let weighted = opt1d("--print curve --weights w");
    assert_eq!((weighted.lines().count(), weighted.lines().nth(11)), (102, Some("0.35,0.0875")));
}

#[test]
fn steps_space_the_curve_evenly_and_may_split_points() {
    assert_snapshot!(opt1d("--print curve --steps 2"), @r"
    mass,cost
    0,0
    1.5,0.375
    3,1296.5
    ");
    assert_snapshot!(folder().run("opt1d a.csv b.csv --lambda 1 --steps 2").refusal(2), @"sopt: --steps is for --print curve");
}

#[test]
fn skipped_rows_keep_their_indices() {
    let folder = folder();
    folder.write("gaps.csv", "x\nNaN\n3\n");
    let pairs = folder.run("opt1d gaps.csv b.csv --columns x --skip-invalid --lambda 2 --print pairs").text();
    assert_eq!(pairs, "source,target,x,y,mass,cost\n1,3,3,2.5,1,0.25\n");
}

#[test]
fn exactly_one_demand_is_required() {
    assert_snapshot!(refusal("", 2), @"sopt: say how much is moved: give --lambda L, --reach R or --mass M, or both --lambda-source and --lambda-target");
    for flags in ["--lambda 1 --mass 1", "--lambda-source 1", "--lambda 1 --lambda-source 1 --lambda-target 1"] {
        assert!(refusal(flags, 2).contains("--lambda"));
    }
}

#[test]
fn a_demand_that_cannot_be_met_says_what_can() {
    assert_snapshot!(refusal("--mass 3.5", 1), @"sopt: a.csv and b.csv: a mass of 3.5 is demanded, but at most 3 can be moved; lower --mass, or give a share such as --mass 100%");
    assert_snapshot!(refusal("--lambda inf", 1), @"sopt: a.csv and b.csv: an infinite penalty demands all 4 of the target's mass, but at most 3 can be matched; use a finite penalty for that side, or --normalize");
    assert_snapshot!(refusal("--lambda 1 --weights w --solver primal-dual", 1), @"sopt: a.csv and b.csv: the primal-dual solver needs points of equal mass; use --solver layers, which takes any masses");
}

#[test]
fn overflow_and_underflow_are_refused_and_leave_the_old_file() {
    let folder = folder();
    folder.write("out.csv", "old");
    let refusal =
        |x: &str| folder.pipe("opt1d --mass 1 -o out.csv", format!("set,x\nsource,{x}\ntarget,0\n")).refusal(1);
    assert_snapshot!(refusal("1e200"), @"sopt: standard input: the result overflows a 64-bit float; scale the coordinates, weights or penalty down, or lower --power");
    assert_snapshot!(refusal("1e-200"), @"sopt: standard input: the cost of the moves, or a mass, underflows a 64-bit float; scale the coordinates, weights or penalty up, or lower --power");
    assert_snapshot!(refusal("1e305"), @"sopt: standard input, line 2: the value lies beyond 1e300; scale the coordinates down");
    assert_eq!(folder.read("out.csv"), b"old");
}

#[test]
fn the_plot_keeps_names_as_text_and_stays_small() {
    let folder = Folder::new();
    for count in [1, 8, 60_000] {
        folder.write("a<b&c.csv", folder.run(&format!("gen -n {count}")).bytes());
        folder.run("opt1d a<b&c.csv --lambda 10 --print cost --plot plot.svg").number();
        let plot = String::from_utf8(folder.read("plot.svg")).unwrap();
        assert!(plot.contains("a&lt;b&amp;c.csv") && !plot.contains("NaN") && plot.len() < 40_000);
    }
}

#[test]
fn large_plans_do_not_depend_on_the_number_of_threads() {
    let folder = Folder::new();
    folder.write("pair.csv", folder.run("gen mixture -n 90000 -m 91000").bytes());
    let [one, five] =
        [1, 5].map(|threads| folder.run(&format!("opt1d pair.csv --mass 85.5% --threads {threads}")).bytes());
    assert!(one == five);
}

#[test]
fn gen_writes_a_pair_table_that_depends_on_the_seed_alone() {
    let folder = Folder::new();
    assert_snapshot!(folder.run("gen mixture -n 1 --dim 2 --seed 7").text(), @r"
    set,x,y
    source,0.9388256198681999,0.8693262209502113
    target,1.667330131988385,3.3459395991479655
    target,-1.2087117775434433,-1.492626947179955
    ");
    let table = folder.run("gen").text();
    assert_eq!([table.matches("source,").count(), table.matches("target,").count()], [8, 16]);
    assert_eq!(table, folder.run("gen uniform --seed 0 --threads 3").text());
    assert_ne!(table, folder.run("gen --seed 1").text());
    assert!(folder.run("gen -n 3 mixture").refusal(2).contains("after the kind"));
}

#[test]
fn gen_draws_the_published_distributions() {
    for (kind, want) in
        [("uniform", [(0.0, 400.0 / 3.0), (0.0, 1600.0 / 3.0)]), ("mixture", [(2.0, 9.0), (2.0, 38.0 / 3.0)])]
    {
        let table = Folder::new().run(&format!("gen {kind} -n 20000 -m 20000")).text();
        for (label, (mean, variance)) in ["source,", "target,"].into_iter().zip(want) {
            let values = table
                .lines()
                .filter_map(|line| line.strip_prefix(label))
                .map(|cell| cell.parse::<f64>().unwrap() - mean);
            let (sum, squares) =
                values.fold((0.0, 0.0), |(sum, squares), value| (sum + value, squares + value * value));
            assert!(
                (sum / 20000.0).abs() < 0.03 * f64::sqrt(variance) && (squares / 20000.0 / variance - 1.0).abs() < 0.04
            );
        }
    }
}
