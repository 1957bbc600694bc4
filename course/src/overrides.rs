//! The controls that override what a text declares: what to say about each, and when it ends.
//!
//! An override ends when the user resets it, edits the declaration that it overrides, or replaces the
//! whole text. A role for a name that the text does not declare overrides nothing, so it lasts.

use std::ops::Range;

use halflight_engine::workbench::{Declaration, Declared, outline};
use halflight_engine::{Player, Role};

use crate::problem::{Problem, is_member, mentions};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Control {
    Parameter(String),
    /// By the name of a variable or of an array.
    Role(String),
    First,
}

/// A control whose setting differs from what the text says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Override {
    pub control: Control,
    /// A sentence for the user. Code stands between backticks.
    pub message: String,
    /// The declaration that is overridden, if the text has one.
    pub span: Option<Range<usize>>,
}

impl Control {
    fn overrides(&self, declared: &Declared) -> bool {
        match (self, declared) {
            (Control::Parameter(own), Declared::Parameter(name)) => own == name,
            (Control::Role(own), Declared::Variable { name, is_array, .. }) => {
                // An index may be a name, as in `dirty_hall`.
                let index = own.strip_prefix(name.as_str());
                let is_in_array = *is_array && index.is_some_and(|index| index.starts_with('_'));
                own == name || is_in_array || is_member(name, own)
            }
            (Control::Role(_), Declared::NumberedRoles) => true,
            (Control::First, Declared::First(_)) => true,
            _ => false,
        }
    }

    fn declarations<'a>(&self, outline: &'a [Declaration]) -> Vec<&'a Declaration> {
        let all = outline.iter();
        all.filter(|each| self.overrides(&each.declared)).collect()
    }

    /// Whether two texts say the same about this control.
    fn is_unchanged(&self, before: &[Declaration], after: &[Declaration]) -> bool {
        let said = |outline| {
            let own = self.declarations(outline).into_iter();
            own.map(|each| (&each.declared, &each.words))
        };
        said(before).eq(said(after))
    }
}

fn role_name(role: Role) -> &'static str {
    match role {
        Role::Observable => "observable",
        Role::Hidden => "hidden",
        Role::Output => "an output",
    }
}

fn player_name(player: Player) -> &'static str {
    match player {
        Player::System => "system",
        Player::Environment => "environment",
    }
}

impl Problem {
    fn has_controls_set(&self) -> bool {
        self.first.is_some()
            || !(self.parameters.is_empty() && self.roles.is_empty() && self.dormant.0.is_empty())
    }

    /// Every control that makes the problem differ from its text.
    pub fn overrides(&self) -> Vec<Override> {
        if !self.has_controls_set() {
            return Vec::new();
        }
        let outline = outline(&self.text);
        let parameters = (self.parameters.iter())
            .filter_map(|(name, &value)| self.parameter_override(name, value, &outline));
        let roles = (self.roles.iter())
            .filter_map(|(name, &role)| self.role_override(name, role, &outline));
        let first = (self.first).and_then(|first| Problem::first_override(first, &outline));
        parameters.chain(roles).chain(first).collect()
    }

    fn parameter_override(
        &self,
        name: &str,
        value: i64,
        outline: &[Declaration],
    ) -> Option<Override> {
        let control = Control::Parameter(name.into());
        let declaration = *control.declarations(outline).last()?;
        let typed = declaration.words.get(2..).unwrap_or_default().concat();
        let quoted = &self.text[declaration.span.clone()];
        (typed != value.to_string()).then(|| Override {
            control,
            message: format!("`{name}` is {value}, but the text says `{quoted}`."),
            span: Some(declaration.span.clone()),
        })
    }

    fn role_override(&self, name: &str, role: Role, outline: &[Declaration]) -> Option<Override> {
        let control = Control::Role(name.into());
        let declarations = control.declarations(outline);
        let differing = declarations.iter().find_map(|each| match each.declared {
            Declared::Variable { role: typed, .. } if typed == role => None,
            Declared::Variable { role: typed, .. } => Some((
                format!("but the text makes it {}", role_name(typed)),
                Some(each.span.clone()),
            )),
            _ => Some(("whatever the automaton says".into(), None)),
        });
        let in_part = || {
            let part = self.part.as_ref()?.to_lowercase();
            mentions(&part, name).then(|| ("whatever the .part file says".into(), None))
        };
        let (contrast, span): (String, _) = differing.or_else(in_part)?;
        Some(Override {
            control,
            message: format!("`{name}` is {}, {contrast}.", role_name(role)),
            span,
        })
    }

    fn first_override(first: Player, outline: &[Declaration]) -> Option<Override> {
        let declaration = outline.iter().rev().find_map(|each| match each.declared {
            Declared::First(player) => Some((player, each.span.clone())),
            _ => None,
        });
        let (typed, span) = declaration.unzip();
        let typed = typed.unwrap_or_default();
        (typed != first).then(|| Override {
            control: Control::First,
            message: format!(
                "The {} moves first, but by the text alone the {} would.",
                player_name(first),
                player_name(typed)
            ),
            span,
        })
    }

    /// Lets the text decide again.
    pub fn reset(&mut self, control: &Control) {
        match control {
            Control::Parameter(name) => _ = self.parameters.remove(name),
            Control::Role(name) => _ = self.roles.remove(name),
            Control::First => self.first = None,
        }
    }

    /// Changes the text, and ends the override of each declaration that has changed with it.
    pub fn edit_text(&mut self, text: String) {
        let old_text = std::mem::replace(&mut self.text, text);
        if !self.has_controls_set() {
            return;
        }
        let (before, after) = (outline(&old_text), outline(&self.text));
        let is_unchanged = |control: Control| control.is_unchanged(&before, &after);
        (self.parameters).retain(|name, _| is_unchanged(Control::Parameter(name.clone())));
        self.first.take_if(|_| !is_unchanged(Control::First));

        let lowered = self.text.to_lowercase();
        for (name, role) in std::mem::take(&mut self.roles) {
            let control = Control::Role(name.clone());
            if control.declarations(&before).is_empty() {
                self.dormant.0.insert(name, role);
            } else if is_unchanged(control) {
                self.roles.insert(name, role);
            }
        }
        // The role of an undeclared name applies whenever the text uses the name without declaring it.
        let applies = |name: &String, _: &mut Role| {
            mentions(&lowered, name) && Control::Role(name.clone()).declarations(&after).is_empty()
        };
        self.roles.extend(self.dormant.0.extract_if(.., applies));
    }

    /// Lets the text decide all that it can, because another specification is about to replace it.
    pub fn end_overrides(&mut self) {
        let outline = outline(&self.text);
        let is_undeclared = |name: &String| {
            Control::Role(name.clone())
                .declarations(&outline)
                .is_empty()
        };
        self.roles.retain(|name, _| is_undeclared(name));
        self.parameters.clear();
        (self.first, self.part) = (None, None);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gallery::EXAMPLES;

    const TLSF: &str = "INFO { TITLE: \"Moore\" SEMANTICS: Finite,Mealy TARGET: Mealy }
        GLOBAL { PARAMETERS { n = 2; } } MAIN { INPUTS { a[n]; } OUTPUTS { b } GUARANTEE { b; } }";
    const GAME: &str = "parameter n = 8, k = min(2, 3)\nhidden x: 0..n-1, y[2]\noutputs o; F o";

    fn messages(problem: &Problem) -> Vec<String> {
        let overrides = problem.overrides().into_iter();
        overrides.map(|each| each.message).collect()
    }

    fn overridden() -> Problem {
        Problem {
            parameters: [("n".into(), 9)].into(),
            roles: [("y_1".into(), Role::Observable)].into(),
            first: Some(Player::Environment),
            ..Problem::from_text(GAME)
        }
    }

    #[test]
    fn a_control_is_called_an_override_exactly_if_the_reader_finds_otherwise_in_the_text() {
        let texts = EXAMPLES.iter().map(|example| example.problem().text);
        for text in texts.chain([TLSF.into()]) {
            let plain = Problem::from_text(&text);
            let reading = plain.read().unwrap();
            for first in [Player::System, Player::Environment] {
                let mut problem = plain.clone();
                problem.first = Some(first);
                assert_eq!(problem.overrides().is_empty(), first == reading.first);
            }
            for (name, value) in &reading.parameters {
                let mut problem = plain.clone();
                problem.parameters.insert(name.clone(), value + 1);
                assert_eq!(problem.overrides().len(), 1, "{name} in {text}");
            }
            for variable in reading.variables() {
                let bit = variable.bits[0];
                for role in [Role::Observable, Role::Hidden, Role::Output] {
                    let mut problem = plain.clone();
                    problem.roles.insert(variable.name.clone(), role);
                    let is_same =
                        reading.is_claim(bit) || reading.propositions[bit].1 == Some(role);
                    assert_eq!(problem.overrides().is_empty(), is_same, "{variable:?}");
                }
            }
        }
    }

    #[test]
    fn each_override_says_so_until_it_is_reset() {
        let mut problem = overridden();
        assert_eq!(
            messages(&problem),
            [
                "`n` is 9, but the text says `n = 8`.",
                "`y_1` is observable, but the text makes it hidden.",
                "The environment moves first, but by the text alone the system would."
            ]
        );
        for each in problem.overrides() {
            problem.reset(&each.control);
        }
        assert_eq!(problem, Problem::from_text(GAME));
    }

    #[test]
    fn an_edit_ends_only_the_override_of_the_declaration_that_it_changes() {
        for (old, new, ended) in [
            ("n = 8", "n = 3", Some(0)),
            ("y[2]", "y[3]", Some(1)),
            ("hidden", "inputs", Some(1)),
            ("F o", "F o\nfirst system", Some(2)),
            ("n = 8", "n=8 /* or 9 */", None),
            ("k = min(2, 3)", "k = 1", None),
            ("F o", "F (o & ", None),
        ] {
            let mut problem = overridden();
            let mut controls: Vec<_> = problem
                .overrides()
                .into_iter()
                .map(|it| it.control)
                .collect();
            ended.map(|at| controls.remove(at));
            problem.edit_text(GAME.replace(old, new));
            let left = problem.overrides().into_iter().map(|it| it.control);
            assert_eq!(left.collect::<Vec<_>>(), controls, "{new}");
        }
    }

    #[test]
    fn a_new_text_ends_every_override_even_if_it_declares_the_same() {
        let mut problem = overridden();
        problem.end_overrides();
        problem.edit_text(GAME.replace("F o", "G o"));
        assert_eq!(problem, Problem::from_text(&problem.text));
    }

    #[test]
    fn the_role_of_an_undeclared_name_sleeps_while_the_name_is_absent_or_declared() {
        let mut problem = Problem::from_text("F guess");
        problem.roles.insert("guess".into(), Role::Output);
        for text in ["outputs o; F o", "inputs guess; F guess"] {
            problem.edit_text(text.into());
            assert!(problem.roles.is_empty() && problem.read().unwrap().notes.is_empty());
            problem.end_overrides();
            problem.edit_text("G guess".into());
            assert_eq!(problem.roles["guess"], Role::Output);
            assert!(problem.overrides().is_empty());
        }
    }
}
