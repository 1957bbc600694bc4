//! Random functions of five variables, against their truth tables.

use fastrand::Rng;

use super::{Bdd, Kinds, Level, Manager, Memo, Merge};
use crate::budget::{Budget, Limit};

const VARIABLES: Level = 5;

fn bit(row: u32, at: u32) -> bool {
    row >> at & 1 == 1
}

fn table_of(holds: impl Fn(u32) -> bool) -> u32 {
    (0..32).filter(|&row| holds(row)).map(|row| 1 << row).sum()
}

fn table(bdd: &Manager, f: Bdd) -> u32 {
    table_of(|row| bdd.evaluate(f, |level| bit(row, level)) == 1)
}

fn from_table(bdd: &mut Manager, table: u32) -> Bdd {
    let minterm = |row| {
        bdd.cube(
            &(0..VARIABLES)
                .map(|level| (level, bit(row, level)))
                .collect::<Vec<_>>(),
        )
        .unwrap()
    };
    let minterms: Vec<Bdd> = (0..32)
        .filter(|&row| bit(table, row))
        .map(minterm)
        .collect();
    bdd.or_all(&minterms).unwrap()
}

#[test]
fn operations_agree_with_truth_tables_and_are_canonical() {
    let mut random = Rng::with_seed(1);
    let bdd = &mut Manager::new(&Budget::new());
    for _ in 0..300 {
        let [a, b, c] = [(); 3].map(|_| random.u32(..));
        let [f, g, h] = [a, b, c].map(|table| from_table(bdd, table));
        let mut source = Manager::new(&Budget::new());
        let original = from_table(&mut source, a);
        let x = random.u32(..VARIABLES);
        let with = |row: u32, value: bool| bit(a, row & !(1 << x) | u32::from(value) << x);
        let composed = bdd.compose(f, &mut Memo::default(), |bdd, level| {
            if level == x {
                Ok(g)
            } else {
                bdd.variable(level)
            }
        });
        for (result, expected) in [
            (composed, table_of(|row| with(row, bit(b, row)))),
            (bdd.ite(f, g, h), a & b | !a & c),
            (bdd.iff(f, g), !(a ^ b)),
            (bdd.and_all(&[f, g, h]), a & b & c),
            (
                bdd.exists(f, |level| level == x),
                table_of(|row| with(row, false) || with(row, true)),
            ),
            (
                bdd.for_all(f, |level| level == x),
                table_of(|row| with(row, false) && with(row, true)),
            ),
            (
                bdd.restrict(&source, original, &mut Memo::default(), |level| {
                    (level == x).then_some(true)
                }),
                table_of(|row| with(row, true)),
            ),
        ] {
            assert_eq!(table(bdd, result.unwrap()), expected);
            assert_eq!(result.unwrap(), from_table(bdd, expected));
        }
        let mut kept = [f];
        bdd.collect(&mut kept).unwrap();
        assert_eq!(
            (table(bdd, kept[0]), bdd.nodes().len()),
            (a, bdd.size(&kept).unwrap())
        );
    }
}

#[test]
fn covers_are_exact_prime_and_irredundant() {
    let mut random = Rng::with_seed(2);
    let bdd = &mut Manager::new(&Budget::new());
    let rows = |cube: &[(Level, bool)]| {
        table_of(|row| cube.iter().all(|&(level, value)| bit(row, level) == value))
    };
    for _ in 0..300 {
        let expected = random.u32(..);
        let f = from_table(bdd, expected);
        let cubes = bdd.cover(f, usize::MAX).unwrap().cubes;
        let without = |skip| {
            cubes
                .iter()
                .enumerate()
                .filter(|&(at, _)| at != skip)
                .fold(0, |all, (_, cube)| all | rows(cube))
        };
        assert_eq!(without(usize::MAX), expected);
        for (at, cube) in cubes.iter().enumerate() {
            assert_ne!(without(at), expected);
            assert!(
                (0..cube.len()).all(|drop| rows(&[&cube[..drop], &cube[drop + 1..]].concat())
                    & !expected
                    != 0)
            );
        }
    }
}

#[test]
fn deep_diagrams_need_no_deep_stack_and_respect_the_memory_limit() {
    let path: Vec<_> = (0..200_000).map(|level| (level, true)).collect();
    let bdd = &mut Manager::new(&Budget::new());
    let all = bdd.cube(&path).unwrap();
    let not_all = bdd.not(all).unwrap();
    assert_eq!(bdd.or(all, not_all), Ok(Bdd::TRUE));
    let stop = Manager::new(&Budget::new().with_memory(1 << 20))
        .cube(&path)
        .unwrap_err();
    assert_eq!(stop.limit, Limit::Memory);
}

#[test]
fn sifting_keeps_every_function_and_finds_the_interleaved_order() {
    let mut random = Rng::with_seed(2);
    for _ in 0..200 {
        let bdd = &mut Manager::new(&Budget::new());
        let tables = [(); 2].map(|_| random.u32(..) & random.u32(..));
        let mut roots = tables.map(|table| from_table(bdd, table));
        let (before, fixed) = (bdd.size(&roots).unwrap(), random.u32(..2));
        let order = bdd.sift(&mut roots.each_mut(), fixed..VARIABLES).unwrap();
        assert!(bdd.size(&roots).unwrap() <= before && (fixed == 0 || order[0] == 0));
        let value = |root, row| bdd.evaluate(root, |level| bit(row, order[level as usize])) == 1;
        assert_eq!(roots.map(|root| table_of(|row| value(root, row))), tables);
    }
    let bdd = &mut Manager::new(&Budget::new());
    let pairs: Vec<_> = (0..6)
        .map(|at| bdd.cube(&[(at, true), (at + 6, true)]).unwrap())
        .collect();
    let mut any = bdd.or_all(&pairs).unwrap();
    bdd.sift(&mut [&mut any], 0..12).unwrap();
    assert_eq!(bdd.size(&[any]), Ok(12));
}

#[test]
fn implied_literals_are_those_that_every_true_row_has() {
    let mut random = Rng::with_seed(3);
    for _ in 0..2000 {
        let bdd = &mut Manager::new(&Budget::new());
        let rows: Vec<u32> = (0..random.u32(1..6)).map(|_| random.u32(..32)).collect();
        let f = from_table(bdd, table_of(|row| rows.contains(&row)));
        let literals = (0..VARIABLES).map(|level| (level, bit(rows[0], level)));
        let shared: Vec<_> = literals
            .filter(|&(level, value)| rows.iter().all(|&row| bit(row, level) == value))
            .collect();
        assert_eq!(bdd.implied(f), Ok(shared));
    }
}

#[test]
fn operations_on_kinds_and_weights_agree_with_tables() {
    const BOUND: usize = 0b01101;
    let kind = |level: usize| Kinds::one((BOUND >> level & 1) as u32);
    let at = |bdd: &Manager, f, row: usize| Bdd::leaf(bdd.evaluate(f, |l| row >> l & 1 == 1));
    for seed in 0..200 {
        let (mut random, mut bdd) = (Rng::with_seed(seed), Manager::new(&Budget::new()));
        bdd.classify((0..5).map(kind).collect());
        let mut tabulate = |leaves: &[Bdd]| {
            let mut rows: Vec<Bdd> = (0..32).map(|_| *random.choice(leaves).unwrap()).collect();
            for level in (0..5).rev() {
                let (low, high) = rows.split_at(rows.len() / 2);
                let pairs = low.iter().zip(high);
                rows = pairs
                    .map(|(&low, &high)| bdd.branch(level, low, high).unwrap())
                    .collect();
            }
            rows[0]
        };
        let f = tabulate(&[Bdd::FALSE, Bdd::FALSE, Bdd::TRUE]);
        let g = tabulate(&[Bdd::FALSE, Bdd::TRUE, Bdd::TRUE]);
        let weights = tabulate(&[0.0, 1.0, 5.0].map(Bdd::weighing));
        if seed % 2 == 0 {
            bdd.iff(f, g).unwrap();
            bdd.sweep(vec![f, g, weights]);
        }
        let bound = Kinds::one(1);
        let whenever = bdd.whenever(bound, f, g).unwrap();
        let some = bdd.for_some(bound, f).unwrap();
        let total = bdd.total(bound, weights).unwrap();
        let most = bdd.reduce(Merge::Greatest, bound, weights).unwrap();
        let cube = bdd.cube(&[(0, true), (2, false), (3, true)]).unwrap();
        let fixed = bdd.at(bound, cube, weights).unwrap();
        let within = bdd.variable_within(2, f).unwrap();
        for row in 0..32 {
            let alike = || (0..32).filter(|other| other & !BOUND == row & !BOUND);
            let (holds, weight) = (
                |f, row| at(&bdd, f, row) == Bdd::TRUE,
                |f, row| at(&bdd, f, row).weight(),
            );
            assert_eq!(
                holds(whenever, row),
                alike().all(|x| !holds(f, x) || holds(g, x))
            );
            assert_eq!(holds(some, row), alike().any(|x| holds(f, x)));
            assert_eq!(
                weight(total, row),
                alike().map(|x| weight(weights, x)).sum::<f64>()
            );
            assert_eq!(
                at(&bdd, most, row),
                alike().map(|x| at(&bdd, weights, x)).max().unwrap()
            );
            assert_eq!(weight(fixed, row), weight(weights, row & !BOUND | 0b01001));
            assert!(!holds(f, row) || holds(within, row) == (row >> 2 & 1 == 1));
        }
    }
}
