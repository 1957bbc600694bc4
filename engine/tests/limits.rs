//! Past each limit there is a refusal that names it, and just under it everything works. It all runs
//! on a small stack, as in a worker.

mod common;

use common::{assert_means, assert_refused, spec};
use halflight_engine::{Algorithm, Budget, Check, Subject, Verdict, check, export, solve};

fn on_a_small_stack(test: fn()) {
    std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

fn assert_solved_and_printed(text: &str) {
    let (spec, budget) = (spec(text, None), Budget::new());
    let solution = solve(&spec, Algorithm::Auto, &budget).unwrap();
    assert_eq!(solution.verdict, Verdict::Realizable);
    assert_eq!(
        check(&spec, &solution.strategy.unwrap(), &budget),
        Ok(Check::Wins)
    );
    assert!(export(&spec, Subject::Spec, "spot", Algorithm::Auto, &budget).is_ok());
}

#[test]
fn nesting() {
    on_a_small_stack(|| {
        for (open, close) in [("(", ")"), ("!", ""), ("(a & ", ")"), ("G(", ")")] {
            let nested = |depth| format!("{}a{}", open.repeat(depth), close.repeat(depth));
            assert_solved_and_printed(&nested(5000));
            assert_refused(&nested(5001), None, "5,000");
        }
        assert_means(&["a"; 50_000].join(" & "), None, "a");
        assert_means(&["a"; 50_000].join(" U "), None, "a");
    });
}

#[test]
fn propositions() {
    on_a_small_stack(|| {
        assert_solved_and_printed("G &&[0 <= i < 4096] a[i]");
        assert_solved_and_printed("G exactly_one[0 <= i < 1000] a[i]");
        assert_refused("&&[0 <= i < 4097] a[i]", None, "4,096");
        assert_refused("inputs a[99999999999]; true", None, "4,096");
    });
}

#[test]
fn nodes() {
    assert_means("&&[0 <= i < 4999000] a", None, "a");
    assert_refused(
        &format!("hidden {}[4000]; true", "a".repeat(1 << 20)),
        None,
        "30,000,000 steps",
    );
    assert_refused(
        "&&[0 <= i < 3000] &&[0 <= j < 3000] a",
        None,
        "5,000,000 nodes",
    );
}

#[test]
fn text() {
    let padded = |length: usize| format!("a{}", " ".repeat(length - 1));
    assert_solved_and_printed(&padded(8 << 20));
    assert_refused(&padded((8 << 20) + 1), None, "8 MiB");
    let doubling = format!(
        "define twice(x) = X x & F x; guarantee {}a{}",
        "twice(".repeat(40),
        ")".repeat(40)
    );
    let refusal = export(
        &spec(&doubling, None),
        Subject::Spec,
        "tlsf",
        Algorithm::Auto,
        &Budget::new(),
    );
    assert!(refusal.unwrap_err().to_string().contains("8 MiB"));
}

#[test]
fn variables_bounds_and_recursion() {
    on_a_small_stack(|| {
        for (text, limit) in [
            ("outputs x: 0..999999999; F x == 7", "65,536"),
            ("outputs x: 0..60000, y: 0..60000; F x * y == 77", "65,536"),
            ("F[0:1000000000] a", "5,000"),
            (
                "define up(k) = if k < 0 then a else up(k + 1); guarantee up(0)",
                "100,000 calls",
            ),
        ] {
            assert_refused(text, None, limit);
        }
        assert_solved_and_printed("outputs x: 0..65535; F x == 40000");
        // Sixty calls, not 2^60.
        let twice = "define f(k) = if k == 0 then a else f(k - 1) | f(k - 1); guarantee f(60)";
        assert_means(twice, None, "a");
    });
}
