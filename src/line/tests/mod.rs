//! The solvers against a plain dynamic program, against each other, and against their own duals.

mod certificates;
mod edge_cases;
mod reference;

use super::*;
use crate::lanes::Level;
use crate::random::Random;
use reference::{assert_close, costs_by_pairs, penalised, problem, repeated};

const POWERS: [f64; 6] = [2.0, 2.0, 2.0, 1.0, 1.5, 2.7];

fn options(demand: Demand, power: f64) -> Options {
    Options { power, ..Options::new(demand) }
}

fn penalty(random: &mut Random) -> f64 {
    if random.below(2) == 0 {
        [0.0, 0.5, 1.0, 2.0, 4.5, 8.0][random.below(6)]
    } else {
        10f64.powf(random.between(-4.0, 4.0))
    }
}

#[test]
fn both_solvers_agree_with_the_dynamic_program() {
    let mut random = Random::new(1);
    for case in 0..6000 {
        let (x, y) = problem(&mut random, if case % 4 == 0 { 160 } else { 14 });
        let (power, lambda) = (POWERS[case % 6], penalty(&mut random));
        let want = penalised(&x, &y, power, lambda);
        for method in [Method::Layers, Method::PrimalDual] {
            let options = Options { method, ..options(Demand::Penalty(lambda), power) };
            assert_close(summary(Set::new(&x), Set::new(&y), &options).unwrap().cost, want, &(case, method));
        }
    }
}

#[test]
fn both_solvers_agree_on_larger_sets_with_ties() {
    let mut random = Random::new(2);
    for case in 0..300 {
        let (x, y) = problem(&mut random, 1200);
        let demand = if case % 5 == 0 { Demand::Share(1.0) } else { Demand::Penalty(penalty(&mut random)) };
        let [layers, primal_dual] = [Method::Layers, Method::PrimalDual].map(|method| {
            summary(Set::new(&x), Set::new(&y), &Options { method, ..options(demand, POWERS[case % 4]) }).unwrap().cost
        });
        assert_close(layers, primal_dual, &case);
    }
}

#[test]
fn every_mass_and_the_curve_agree_with_the_dynamic_program() {
    let mut random = Random::new(3);
    for case in 0..1500 {
        let (x, y) = problem(&mut random, if case % 10 == 0 { 70 } else { 12 });
        let (source, target, power) = (Set::new(&x), Set::new(&y), POWERS[case % 6]);
        let want = costs_by_pairs(&x, &y, power);
        let got = curve(source, target, &options(Demand::Mass(0.0), power)).unwrap();
        assert_eq!(got.len(), want.len());
        got.iter().zip(&want).for_each(|(&(_, got), &want)| assert_close(got, want, &case));
        for method in [Method::Layers, Method::PrimalDual] {
            let (pairs, share) = (random.below(want.len() - 1), [0.0, 1.0, random.unit()][random.below(3)]);
            let mass = pairs as f64 + share;
            let got = summary(source, target, &Options { method, ..options(Demand::Mass(mass), power) }).unwrap();
            assert_close(got.matched_mass, mass, &case);
            assert_close(got.cost, want[pairs] + share * (want[pairs + 1] - want[pairs]), &(case, method));
            let left = (x.len() + y.len()) as f64 - 2.0 * mass;
            assert_close(got.cost + got.lambda_source * left, penalised(&x, &y, power, got.lambda_source), &case);
        }
    }
}

#[test]
fn weights_act_as_repeated_points() {
    let mut random = Random::new(4);
    for case in 0..2500 {
        let (x, y) = problem(&mut random, if case % 10 == 0 { 60 } else { 9 });
        let [a, b] = [&x, &y].map(|set| set.iter().map(|_| random.below(5)).collect::<Vec<_>>());
        let (many_x, many_y) = (repeated(&x, &a), repeated(&y, &b));
        // A third is held in no decimal or binary unit, so it leaves dust.
        let (unit, power) = ([1.0, 0.1, 1.0 / 3.0, 1e-30][case % 4], POWERS[case % 6]);
        let [a, b] = [a, b].map(|counts| counts.iter().map(|&count| count as f64 * unit).collect::<Vec<_>>());
        for demand in [Demand::Penalty(penalty(&mut random)), Demand::Share(random.below(11) as f64 / 10.0)] {
            let options = options(demand, power);
            let want = summary(Set::new(&many_x), Set::new(&many_y), &options).unwrap();
            let got = plan(Set::weighted(&x, &a), Set::weighted(&y, &b), &options).unwrap();
            assert_close(got.summary.cost / unit, want.cost, &(case, demand));
            let masses =
                got.links.iter().map(|link| &link.mass).chain(&got.unmatched_source).chain(&got.unmatched_target);
            assert!(masses.into_iter().all(|&mass| mass == 0.0 || mass > 1e-3 * unit), "dust in case {case}: {got:?}");
        }
    }
}

#[test]
fn vector_width_and_threads_change_no_bit() {
    let mut random = Random::new(5);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for case in 0..120 {
        let (x, y) = problem(&mut random, if case % 20 == 0 { 300_000 } else { 900 });
        let demand = if case % 3 == 0 { Demand::Share(0.8) } else { Demand::Penalty(penalty(&mut random)) };
        let arranged = Arranged::new(Set::new(&x), Set::new(&y), &options(demand, POWERS[case % 5]), false).unwrap();
        let outcome = |mut solver: Solver, level| {
            solver.level = level;
            let (matching, mut links) = (solver.solve(arranged.sorted(), arranged.terms.task, None), Vec::new());
            matching.for_each_link(|i, j, units| links.push((i, j, units)));
            (matching.transport().to_bits(), links)
        };
        let want = pool.install(|| outcome(Solver::parallel(), Level::default()));
        assert!(Level::available().all(|level| outcome(Solver::default(), level) == want), "case {case}");
    }
}
