//! The engine's moves on either side, and its advice on the user's.

use super::outcomes::MAX_OBSERVATIONS;
use super::{Mistake, Move, Position, Prompt, Record, Referee, Script, Situation, Space};
use crate::bdd::Bdd;
use crate::budget::{Budgeted, Stop};
use crate::search::Fate;
use crate::variable::{Cube, Player, Role};
use crate::vocabulary::{Style, literals};

/// About a second of search, after which the environment takes any answer that keeps the
/// assumptions.
const ADVERSARY_ALLOWANCE: u64 = 25_000_000;
const COUNTING_ALLOWANCE: u64 = 2_000_000;
const MAX_ADMISSIBLE_CASES: usize = 64;
const INPUTS: &[Role] = &[Role::Observable, Role::Hidden];

impl Referee {
    /// The strategy's outputs and next state.
    pub(super) fn planned(
        &self,
        position: Position,
        given: &[(usize, bool)],
    ) -> Option<(Cube, Option<usize>)> {
        let (strategy, binding) = self.strategy.as_ref()?;
        binding.follow(&strategy.states[position.plan?], given)
    }

    /// What the system sees before it moves.
    pub(super) fn seen_first(&self, letter: &[(usize, bool)]) -> Cube {
        match self.spec.first {
            Player::System => Vec::new(),
            Player::Environment => self.only(letter, Role::Observable),
        }
    }

    fn system_outputs(&mut self, position: Position, observed: &[(usize, bool)]) -> Budgeted<Cube> {
        if let Some((outputs, _)) = self.planned(position, observed) {
            return Ok(outputs);
        }
        let outputs = self
            .game
            .winning_outputs(position.game, &self.seen_first(observed))?;
        Ok(self.completed(&outputs.unwrap_or_default(), Role::Output))
    }

    /// With a value for every proposition of the role.
    pub(super) fn completed(&self, some: &[(usize, bool)], role: Role) -> Cube {
        literals(
            &self.spec,
            &crate::vocabulary::letter_of(&self.spec, some),
            &[role],
        )
    }

    /// Those of some letters whose outputs keep the invariants, unless there are none. An environment
    /// that moves first cannot count on an illegal move, such as no action at all, to excuse its observation.
    pub(super) fn with_legal_outputs(&mut self, letters: Bdd) -> Budgeted<Bdd> {
        let (arena, mut legal) = (&self.spec.formula.arena, letters);
        for &invariant in &self.vocabulary.move_invariants {
            let keeping = self.letters.satisfying(arena, invariant, &|_| None)?;
            legal = self.letters.bdd.and(legal, keeping)?;
        }
        Ok(if legal == Bdd::FALSE { letters } else { legal })
    }

    /// The inputs that keep the assumptions, given some outputs.
    fn admissible(&mut self, position: Position, outputs: &[(usize, bool)]) -> Budgeted<Bdd> {
        let mut kept =
            self.letters_in(Space::Assumed, position.chosen, outputs, Fate::Unsettled)?;
        if outputs.is_empty() {
            kept = self.with_legal_outputs(kept)?;
        }
        let inputs: Vec<_> = INPUTS
            .iter()
            .flat_map(|&role| self.vocabulary.with_role(role))
            .collect();
        self.letters.keep(kept, &inputs)
    }

    /// As the system: whether a letter keeps the invariants that speak only of one step's outputs.
    /// No others are asked, as that would give away what is hidden.
    pub fn keeps_invariants(&mut self, letter: &[bool]) -> Result<bool, Stop> {
        let (arena, given) = (&self.spec.formula.arena, |id: usize| Some(letter[id]));
        for &invariant in &self.vocabulary.move_invariants {
            if self.letters.satisfying(arena, invariant, &given)? == Bdd::FALSE {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// As the environment: the letter nearest to `wished` that keeps the assumptions and agrees with
    /// it on the `fixed` quantities, if there is one. Hidden inputs give way last.
    pub fn nearest_move(
        &mut self,
        record: &Record,
        wished: &[bool],
        fixed: &[usize],
        roles: &[Role],
    ) -> Result<Option<Vec<bool>>, Stop> {
        let outputs = match self.spec.first {
            Player::System => literals(&self.spec, wished, &[Role::Output]),
            Player::Environment => Vec::new(),
        };
        let (mut left, vocabulary) = (
            self.admissible(record.situation.now, &outputs)?,
            self.vocabulary.clone(),
        );
        let own = roles
            .iter()
            .rev()
            .flat_map(|&role| vocabulary.with_role(role));
        for (place, at) in fixed.iter().copied().chain(own).enumerate() {
            let bits = vocabulary.quantities[at].variable.bits.iter();
            let value: Cube = bits.map(|&bit| (bit, wished[bit])).collect();
            let value = self.letters.cube(&value)?;
            let narrowed = self.letters.bdd.and(left, value)?;
            if narrowed != Bdd::FALSE || place < fixed.len() {
                left = narrowed;
            }
        }
        let with_outputs = |inputs: Vec<bool>| {
            let is_output = |id: usize| self.spec.propositions[id].role == Role::Output;
            (0..wished.len())
                .map(|id| {
                    if is_output(id) {
                        wished[id]
                    } else {
                        inputs[id]
                    }
                })
                .collect()
        };
        Ok(self.letters.example(left).map(with_outputs))
    }

    /// The environment's observation. It keeps the system from winning if it can, and in any case
    /// keeps the assumptions if it can.
    fn observation(&mut self, position: Position, outputs: &[(usize, bool)]) -> Budgeted<Cube> {
        let worst = self.budget.within(ADVERSARY_ALLOWANCE, || {
            self.game.worst_observation(position.game, outputs)
        })?;
        let worst = self.completed(&worst.unwrap_or_default(), Role::Observable);
        let (admissible, letters) = (self.admissible(position, outputs)?, &mut self.letters);
        let wished = letters.cube(&worst)?;
        Ok(match letters.example(admissible) {
            Some(other) if !letters.meet(admissible, wished)? => {
                literals(&self.spec, &other, &[Role::Observable])
            }
            _ => worst,
        })
    }

    /// The engine's part of a step in which the user, on `side`, plays `own`. That includes the claims.
    pub(super) fn reply(
        &mut self,
        position: Position,
        side: Player,
        own: &Move,
        recorded: Option<&Move>,
    ) -> Budgeted<Move> {
        if side == Player::System {
            let chosen = self.literals(&own.on, &[Role::Output]);
            let recorded = recorded.map(|reply| self.literals(&reply.on, &[Role::Observable]));
            let early = match self.spec.first {
                Player::System => self.with_claims(position, &Cube::new(), &chosen)?,
                Player::Environment => Vec::new(),
            };
            let observed = recorded.map_or_else(|| self.observation(position, &early), Ok)?;
            let outputs = self.with_claims(position, &self.seen_first(&observed), &chosen)?;
            let made = self.items(&outputs, &[Role::Output]);
            let own = self.vocabulary.without_claims(&made);
            let claims = made.into_iter().filter(|item| !own.contains(item));
            return Ok(Move {
                on: self
                    .items(&observed, &[Role::Observable])
                    .into_iter()
                    .chain(claims)
                    .collect(),
                stop: false,
            });
        }
        if let Some(reply) = recorded {
            return Ok(reply.clone());
        }
        let observed = self.literals(&own.on, &[Role::Observable]);
        let outputs = self.system_outputs(position, &observed)?;
        let next = self
            .game
            .after(position.game, &[&observed[..], &outputs].concat())?;
        Ok(Move {
            on: self.items(&outputs, &[Role::Output]),
            stop: match self.planned(position, &observed) {
                Some((_, next)) => next.is_none(),
                None => self.game.may_stop(next),
            },
        })
    }

    pub(super) fn prompt(&mut self, situations: &[Situation], script: &Script) -> Budgeted<Prompt> {
        let (situation, earlier) = situations.split_last().expect("a play has a start");
        let position = situation.now;
        let mut prompt = Prompt {
            given: None,
            claims: Vec::new(),
            admissible: None,
            best: None,
            steps_to_win: None,
            repeats: earlier
                .iter()
                .position(|before| before.now.game == position.game),
        };
        let engine_opens = script.play.side != self.spec.first;
        if script.play.side == Player::System {
            let observed = if engine_opens {
                self.observation(position, &[])?
            } else {
                Vec::new()
            };
            prompt.given = engine_opens.then(|| self.items(&observed, &[Role::Observable]));
            let idle = self.completed(&[], Role::Output);
            let claimed = self.with_claims(position, &observed, &idle)?;
            let claimed = crate::vocabulary::letter_of(&self.spec, &claimed);
            prompt.claims = self
                .vocabulary
                .claims
                .iter()
                .filter_map(|claim| claim.describe(&claimed))
                .collect();
            if script.gives_hints && !self.game.may_stop(position.game) {
                let advice = self.advice(situation, &observed)?;
                prompt.steps_to_win = advice.as_ref().and_then(|(_, steps)| *steps);
                prompt.best = advice.map(|(outputs, _)| {
                    self.vocabulary
                        .without_claims(&self.items(&outputs, &[Role::Output]))
                });
            }
            return Ok(prompt);
        }
        let outputs = if engine_opens {
            self.system_outputs(position, &[])?
        } else {
            Vec::new()
        };
        prompt.given = engine_opens.then(|| self.items(&outputs, &[Role::Output]));
        let (mut admissible, letters) = (self.admissible(position, &outputs)?, &mut self.letters);
        let roles = if script.sets_hidden() {
            INPUTS
        } else {
            &INPUTS[..1]
        };
        if !script.sets_hidden() {
            admissible = letters.erase_role(admissible, Role::Hidden)?;
        }
        let valid = letters.valid_for(roles)?;
        let listed = letters.cover(admissible, valid, MAX_ADMISSIBLE_CASES, Style::Plain)?;
        prompt.admissible = (!listed.is_cut).then(|| listed.into_cases());
        let slowest = self.slowest(position, admissible)?;
        let budget = self.budget.clone();
        let hardest = budget.within(COUNTING_ALLOWANCE, || {
            self.least_telling(position, &outputs, slowest)
        })?;
        let hardest = hardest.unwrap_or(slowest);
        prompt.best = self
            .letters
            .example(hardest)
            .map(|letter| self.vocabulary.items(&letter, roles));
        Ok(prompt)
    }

    /// Among the `admissible` inputs, those after which the strategy needs the most steps.
    fn slowest(&mut self, position: Position, admissible: Bdd) -> Budgeted<Bdd> {
        let Some(((strategy, binding), state)) = self.strategy.as_ref().zip(position.plan) else {
            return Ok(admissible);
        };
        let (mut most, mut slowest) = (None, Bdd::FALSE);
        for edge in &strategy.states[state] {
            let when = self.letters.cube(&binding.when(edge))?;
            let inputs = self.letters.bdd.and(admissible, when)?;
            let delay = edge.to.and_then(|next| *self.steps_left.get(next)?);
            if inputs != Bdd::FALSE && delay > most {
                (most, slowest) = (delay, inputs);
            } else if delay == most {
                slowest = self.letters.bdd.or(slowest, inputs)?;
            }
        }
        Ok(slowest)
    }

    /// Among some inputs, those with the observation that leaves the most worlds not yet won.
    fn least_telling(&mut self, position: Position, outputs: &Cube, among: Bdd) -> Budgeted<Bdd> {
        let observable = self.vocabulary.with_role(Role::Observable);
        let observations = self
            .letters
            .valuations(among, &observable, MAX_OBSERVATIONS)?;
        let open = self.letters_in(
            Space::WithoutRules,
            position.without_rules,
            outputs,
            Fate::Unsettled,
        )?;
        let mut best = (Some(0), among);
        for observed in observations.unwrap_or_default() {
            let observed = self.letters.cube(&observed)?;
            let left = self.letters.bdd.and(open, observed)?;
            let count = self.letters.count(left, &self.state.hidden)?;
            if count > best.0 {
                best = (count, self.letters.bdd.and(among, observed)?);
            }
        }
        Ok(best.1)
    }

    /// The last choice made from a won position, if the game is no longer won.
    pub(super) fn mistake(
        &mut self,
        situations: &[Situation],
        letters: &[Cube],
        has_stopped: bool,
    ) -> Budgeted<Option<Mistake>> {
        let mut last_won = letters.len();
        while last_won > 0
            && self
                .game
                .steps_to_win(situations[last_won].now.game)?
                .is_none()
        {
            last_won -= 1;
        }
        let known = situations[last_won].now.game;
        if last_won == letters.len() {
            return Ok((has_stopped && !self.game.may_stop(known)).then_some(Mistake::StoppedEarly));
        }
        Ok(
            match self.advice(&situations[last_won], &self.seen_first(&letters[last_won]))? {
                Some((outputs, _)) => Some(Mistake::Move(
                    last_won,
                    self.items(&outputs, &[Role::Output]),
                )),
                None => last_won.checked_sub(1).map(Mistake::PlayedOn),
            },
        )
    }
}
