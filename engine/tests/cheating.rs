//! Wins by cheating are shown and repaired, and honest games are left alone.

mod common;

use common::spec;
use halflight_engine::{
    Budget, Explanation, Inspector, Verdict, Warning, WarningKind, explain, generate,
};

const DOORS: &str = "hidden prize[3]
inputs told
outputs peek[3], open[3]
assume exactly_one(prize)
fixed prize
assume &&[0 <= i < 3] G(peek[i] -> (told <-> prize[i]))
guarantee &&[0 <= i < 3] G(open[i] -> prize[i])
guarantee F(count(open) > 0)";

fn explained(text: &str) -> Explanation {
    explain(&spec(text, None), &Budget::new())
}

/// The warning about a text, and the verdict once its fix is made, when no warning is left.
#[track_caller]
fn repaired(text: &str) -> (Warning, Verdict) {
    let warning = explained(text).warnings.pop().expect(text);
    let fix = warning.fix.as_ref().expect(&warning.message);
    let edited = fix.applied_to(text).unwrap();
    assert_eq!(warning.repair.as_ref(), Some(&edited));
    let after = explained(&edited);
    assert_eq!(after.warnings, [], "{edited}");
    (warning, after.verdict)
}

fn title(warning: &Warning) -> &str {
    &warning.fix.as_ref().unwrap().title
}

#[test]
fn a_move_that_contradicts_a_sensor_is_named_with_the_sensor() {
    let text = format!("{DOORS}\nguarantee G at_most_one(peek)");
    let (warning, verdict) = repaired(&text);
    assert_eq!(
        (warning.kind, title(&warning), verdict),
        (
            WarningKind::BreaksAssumptions,
            "Turn line 9 into a `rule`",
            Verdict::Realizable
        )
    );
    assert_eq!(warning.source.unwrap().line, 6);
    assert_eq!(warning.message.matches("`peek_").count(), 2);
    // The play that is shown is won, though a guarantee is broken.
    let judge =
        |text: &str| Inspector::new(spec(text, None), None, &Budget::new()).trace(&warning.play);
    assert!(judge(&text).satisfied && !judge("G at_most_one[0 <= i < 3] peek[i]").satisfied);
}

#[test]
fn a_missing_rule_is_offered() {
    let (warning, verdict) = repaired(DOORS);
    assert_eq!(
        (title(&warning), verdict),
        ("Add `rule G at_most_one(peek)`", Verdict::Realizable)
    );
}

#[test]
fn ruling_out_some_worlds_in_the_first_step_is_cheating() {
    for values in [4, 6] {
        let (warning, verdict) = repaired(&format!(
            "hidden secret: 1..{values}\noutputs guess: 1..{values}, insist\nfixed secret
             assume G(insist -> secret == guess)\nguarantee secret == guess"
        ));
        assert!(warning.message.contains("With `secret = "), "{warning:?}");
        assert_eq!((warning.play.len(), verdict), (1, Verdict::Unrealizable));
    }
}

#[test]
fn the_assumption_that_is_blamed_is_one_that_no_reply_keeps() {
    let (warning, verdict) = repaired(
        "hidden key: 1..3; inputs found; outputs look: 1..3, say: 1..3; fixed key
         assume G(found <-> look == key)
         assume G(look != 3)
         guarantee F(last & say == key)",
    );
    assert_eq!(
        (title(&warning), verdict),
        ("Turn line 3 into a `rule`", Verdict::Realizable)
    );
    let has = |item: &str| warning.play.last().unwrap().contains(&item.into());
    assert_eq!(has("found"), has("key=3"));
}

#[test]
fn the_repair_edits_the_line_at_fault() {
    use Verdict::{Realizable, Unrealizable};
    for (lines, expected, verdict) in [
        (
            "assume G !o\nguarantee F i",
            "Turn line 2 into a `rule`",
            Unrealizable,
        ),
        (
            "assume F o\nguarantee i",
            "Turn line 2 into a `rule`",
            Unrealizable,
        ),
        (
            "assume G(o -> last)\nguarantee F i",
            "Turn line 2 into a `rule`",
            Unrealizable,
        ),
        (
            "assume G(o -> X i)\nguarantee F i",
            "Write `assume G(o -> N i)` on line 2",
            Realizable,
        ),
        (
            "assume !i & G(o -> X i)\nguarantee F i",
            "Write `G(o -> N i)` on line 2",
            Realizable,
        ),
        (
            "assume F[0:1] i\nguarantee F i",
            "Write `assume (i | N i)` on line 2",
            Realizable,
        ),
        (
            "assume G(X i <-> o)\nguarantee F(i & o)",
            "Write `update i = o` on line 2",
            Realizable,
        ),
        (
            "define stays(p) = N p <-> p\nassume !i\nassume G stays(i)\nguarantee F(i & o | u)",
            "Write `fixed i` on line 4",
            Unrealizable,
        ),
        (
            "assume G(o -> N i) & G(p -> N !i)\nguarantee X u",
            "Add `rule G(!o | !p)`",
            Unrealizable,
        ),
        (
            "first environment\nassume G(o -> i)\nguarantee F i",
            "Add `rule G !o`",
            Unrealizable,
        ),
        (
            "assume G i\nguarantee G(i -> X o)",
            "Write `guarantee G(i -> N o)` on line 3",
            Realizable,
        ),
    ] {
        let (warning, after) = repaired(&format!("inputs i; hidden u; outputs o, p\n{lines}"));
        assert_eq!((title(&warning), after), (expected, verdict), "{lines}");
    }
}

#[test]
fn a_cheat_with_no_repair_is_still_shown() {
    for (assumption, kind, steps) in [
        ("F i", WarningKind::StopsEarly, 1),
        ("N N false", WarningKind::BreaksAssumptions, 3),
    ] {
        let found = explained(&format!(
            "inputs i; assume {assumption}; guarantee F(i & o)"
        ));
        let [warning] = &found.warnings[..] else {
            panic!("{found:?}")
        };
        assert_eq!(
            (warning.kind, warning.play.len(), &warning.fix),
            (kind, steps, &None)
        );
    }
}

#[test]
fn honest_games_get_no_warning() {
    let families = [
        "moving-target",
        "coin-game",
        "private-peek",
        "guess-the-number",
        "sorting-network",
    ];
    let mut texts = families
        .map(|family| generate(family, &[], 0).unwrap())
        .to_vec();
    for (family, n) in [
        ("twelve-coins", 3),
        ("mastermind", 2),
        ("doors", 2),
        ("hunters-and-rabbit", 2),
    ] {
        texts.push(generate(family, &[("n".into(), n)], 0).unwrap());
    }
    texts.extend(
        [
            // The environment answers a move.
            "inputs i; assume G(o -> i); guarantee F i",
            "hidden u; assume G(u <-> Y o); guarantee F u",
            // The environment runs into a dead end of its own.
            "inputs i, j, k; assume G(i -> N k) & G(j -> N !k); guarantee X o & (i -> X k)",
            // The system stops while the environment owes something, but has done its part.
            "inputs i; assume G(o -> X i); guarantee F o",
        ]
        .map(String::from),
    );
    for text in texts {
        let found = explained(&text);
        assert_eq!(
            (found.verdict, found.warnings),
            (Verdict::Realizable, vec![]),
            "{text}"
        );
    }
}
