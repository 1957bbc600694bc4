//! Playing one side of the game against the engine. It works from beliefs made on demand, so it
//! needs no DFA, but it does need the formula's progression as one BDD.

mod claims;
mod counting;
mod drawn;
mod outcomes;
mod outlook;
mod plain;
mod plain_strategy;
mod ranks;
mod sides;
mod state;
mod view;

pub use counting::Capacity;
pub(crate) use drawn::Knowledge;
pub use plain_strategy::polish;
pub use state::GameState;
pub use view::{
    Analysis, Divergence, Ending, Mistake, Move, Outcome, Outlook, Play, Possible, Prompt, Rank,
    Record, Round, Script,
};

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::bdd::Bdd;
use crate::budget::{Budget, Budgeted, Stop};
use crate::monitor;
use crate::phase::Phase;
use crate::search::{BeliefId, BeliefSpace, Fate};
use crate::spec::Spec;
use crate::strategy::{Binding, Strategy};
use crate::variable::{Cube, Player, Role};
use crate::vocabulary::{
    ALL_ROLES, Case, Contract, Letters, VISIBLE, Vocabulary, letter_of, literals,
};

use ranks::Deadlines;

/// Without the monitor of won histories, "or already won" is said only where the worlds themselves show it.
const MONITOR_ALLOWANCE: u64 = 3_000_000;

pub struct Referee {
    spec: Spec,
    vocabulary: Rc<Vocabulary>,
    strategy: Option<(Strategy, Binding)>,
    /// The most steps that the strategy takes from each of its states.
    steps_left: Vec<Option<usize>>,
    /// The situations that the strategy reaches, once they are asked for.
    planned_situations: Option<Vec<Situation>>,
    state: GameState,
    /// Where the sets of all three belief spaces meet. It is emptied for each play.
    letters: Letters,
    budget: Budget,
    game: BeliefSpace,
    /// The beliefs about the negated assumptions. A history that is settled there has broken them.
    assumed: BeliefSpace,
    /// The beliefs about the game without its rules, if it has any. Once a rule is broken every
    /// history of the real game is lost, and this still tells them apart.
    without_rules: Option<BeliefSpace>,
    /// The beliefs about the negated rules, if there are any. They are settled once a rule is broken.
    rules: Option<BeliefSpace>,
    /// If the goal stays met once it is met: the beliefs about "the assumptions and the goal do not both
    /// hold". Where the system could not stop in that game, some history has won.
    achieved: Option<BeliefSpace>,
    deadlines: Deadlines,
    /// What has been worked out about each step, by the position before it and its visible letter.
    deductions: FxHashMap<(BeliefId, Cube), Case>,
    outlooks: FxHashMap<Option<(Position, Cube)>, Outlook>,
}

/// One of the referee's belief spaces.
#[derive(Clone, Copy)]
enum Space {
    Game,
    Assumed,
    WithoutRules,
}

/// A position, and the step that led there.
#[derive(Clone, Debug)]
pub(crate) struct Situation {
    now: Position,
    /// The position before, and the visible letter.
    last: Option<(Position, Cube)>,
    steps: usize,
}

/// Where a play stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Position {
    game: BeliefId,
    assumed: BeliefId,
    without_rules: BeliefId,
    rules: Option<BeliefId>,
    achieved: Option<BeliefId>,
    /// As `assumed`, but knowing any hidden inputs that the user has set.
    chosen: BeliefId,
    /// The strategy's state, for as long as the play follows it.
    plan: Option<usize>,
}

impl Referee {
    /// With no strategy, the engine finds the system's moves as it needs them.
    pub fn new(spec: Spec, strategy: Option<Strategy>, budget: &Budget) -> Result<Referee, Stop> {
        budget.enter(Phase::Inspection);
        let contract = Contract::of(&spec);
        let guarantees: Vec<_> = contract
            .guarantees
            .iter()
            .map(|part| part.formula)
            .collect();
        let assumptions = contract.assumptions.clone();
        let stays_met = spec
            .formula
            .stays_true(&guarantees)
            .then(|| [&assumptions[..], &guarantees].concat());
        let rules = (!contract.rules.is_empty())
            .then(|| monitor::on_the_fly(&spec, contract.rules.clone(), budget))
            .transpose()?;
        let started = budget.steps();
        let game = BeliefSpace::new(&spec, budget)?;
        let deadlines = Deadlines::new(game.initial(), budget.steps() - started);
        let without_rules = (!contract.rules.is_empty()).then(|| {
            spec.rewritten(|arena| {
                let (assumed, promised) = (arena.all(contract.assumptions), arena.all(guarantees));
                arena.implies(assumed, promised)
            })
        });
        let vocabulary = Rc::new(Vocabulary::of(&spec, budget));
        let assumed = monitor::on_the_fly(&spec, assumptions, budget)?;
        let mut referee = Referee {
            letters: Letters::new(vocabulary.clone(), assumed.alphabet().clone(), budget)?,
            vocabulary,
            strategy: None,
            steps_left: Vec::new(),
            planned_situations: None,
            state: GameState::default(),
            game,
            rules,
            achieved: None,
            deadlines,
            deductions: FxHashMap::default(),
            outlooks: FxHashMap::default(),
            assumed,
            without_rules: without_rules
                .map(|spec| BeliefSpace::new(&spec, budget))
                .transpose()?,
            budget: budget.clone(),
            spec,
        };
        referee.adopt(strategy);
        referee.state = referee.find_state()?;
        if let Some(formulas) = stays_met.filter(|_| !referee.state.hidden.is_empty()) {
            referee.achieved = budget.within(MONITOR_ALLOWANCE, || {
                monitor::on_the_fly(&referee.spec, formulas, budget)
            })?;
        }
        Ok(referee)
    }

    fn adopt(&mut self, strategy: Option<Strategy>) {
        self.steps_left = strategy
            .as_ref()
            .and_then(Strategy::steps_left)
            .unwrap_or_default();
        self.planned_situations = None;
        self.strategy = strategy.and_then(|strategy| {
            let binding = Binding::new(&self.spec, &strategy).ok()?;
            Some((strategy, binding))
        });
    }

    /// The values of the propositions not `given`, in the next step, that have this fate.
    fn letters_in(
        &mut self,
        space: Space,
        belief: BeliefId,
        given: &[(usize, bool)],
        fate: Fate,
    ) -> Budgeted<Bdd> {
        let space = match (space, &mut self.without_rules) {
            (Space::Assumed, _) => &mut self.assumed,
            (Space::WithoutRules, Some(space)) => space,
            _ => &mut self.game,
        };
        let (bdd, set) = space.letters(belief, given, fate)?;
        self.letters.import(&bdd, space.alphabet(), set)
    }

    pub(crate) fn start(&self) -> Situation {
        let now = Position {
            game: self.game.initial(),
            assumed: self.assumed.initial(),
            without_rules: self.without_rules.as_ref().unwrap_or(&self.game).initial(),
            rules: self.rules.as_ref().map(BeliefSpace::initial),
            achieved: self.achieved.as_ref().map(BeliefSpace::initial),
            chosen: self.assumed.initial(),
            plan: self.strategy.as_ref().map(|(strategy, _)| strategy.initial),
        };
        Situation {
            now,
            last: None,
            steps: 0,
        }
    }

    /// A step in which the user sets no hidden input.
    pub(crate) fn step(&mut self, from: &Situation, visible: Cube) -> Budgeted<Situation> {
        let unchosen = Position {
            chosen: from.now.assumed,
            ..from.now
        };
        Ok(Situation {
            now: self.advance(unchosen, &visible, &visible)?,
            last: Some((from.now, visible)),
            steps: from.steps + 1,
        })
    }

    pub fn vocabulary(&self) -> &Rc<Vocabulary> {
        &self.vocabulary
    }

    fn without_rules(&mut self) -> &mut BeliefSpace {
        self.without_rules.as_mut().unwrap_or(&mut self.game)
    }

    fn literals(&self, items: &[String], roles: &[Role]) -> Cube {
        literals(&self.spec, &self.vocabulary.letter(items), roles)
    }

    fn items(&self, literals: &[(usize, bool)], roles: &[Role]) -> Vec<String> {
        self.vocabulary
            .items(&letter_of(&self.spec, literals), roles)
    }

    /// `chosen` is the visible letter together with any hidden inputs that the user has set.
    fn advance(&mut self, from: Position, visible: &Cube, chosen: &Cube) -> Budgeted<Position> {
        let game = self.game.after(from.game, visible)?;
        let assumed = self.assumed.after(from.assumed, visible)?;
        self.note_step(from.game, visible, game);
        let follow = |space: &mut Option<BeliefSpace>, belief| {
            space
                .as_mut()
                .zip(belief)
                .map(|(space, belief)| space.after(belief, visible))
                .transpose()
        };
        Ok(Position {
            game,
            rules: follow(&mut self.rules, from.rules)?,
            achieved: follow(&mut self.achieved, from.achieved)?,
            assumed,
            without_rules: match &mut self.without_rules {
                Some(space) => space.after(from.without_rules, visible)?,
                None => game,
            },
            chosen: match (from.chosen, chosen) == (from.assumed, visible) {
                true => assumed,
                false => self.assumed.after(from.chosen, chosen)?,
            },
            plan: self
                .planned(from, visible)
                .filter(|(set, _)| set.iter().all(|literal| visible.contains(literal)))
                .and_then(|(_, next)| next),
        })
    }

    /// Plays a script from the start. What it finds out is kept, so that adding a move costs little.
    pub fn replay(&mut self, script: &Script) -> Result<Record, Stop> {
        self.budget.enter(Phase::Inspection);
        let side = script.play.side;
        let order = self.assumed.alphabet().clone();
        self.letters = Letters::new(self.vocabulary.clone(), order, &self.budget)?;
        let mut positions = vec![self.start().now];
        let (mut letters, mut choices, mut replies) = (Vec::new(), Vec::new(), Vec::new());
        let (mut has_stopped, mut divergence) = (false, None);
        for (step, own) in script.play.moves.iter().enumerate() {
            if has_stopped {
                divergence = Some(Divergence::EndedSooner);
                break;
            }
            let position = positions[step];
            let reply = self.reply(position, side, own, script.replies.get(step))?;
            let items = [self.vocabulary.without_claims(&own.on), reply.on.clone()].concat();
            let visible = self.literals(&items, VISIBLE);
            let chosen = self.literals(
                &items,
                if script.sets_hidden() {
                    ALL_ROLES
                } else {
                    VISIBLE
                },
            );
            let next = self.advance(position, &visible, &chosen)?;
            if script.lacks_replies && self.has_become_impossible(position, next, &visible)? {
                divergence = Some(Divergence::Impossible);
                break;
            }
            has_stopped = own.stop && side == Player::System || reply.stop;
            positions.push(next);
            letters.push(visible);
            choices.push(chosen);
            replies.push(reply);
        }
        let last = positions[letters.len()];
        let history = self.history(last, &choices, script.sets_hidden())?;
        let ending = has_stopped.then(|| match self.game.may_stop(last.game) {
            true => Ending::Won,
            false => Ending::Lost(self.spec.breach(&history)),
        });
        let mut rounds = Vec::new();
        for (step, (letter, reply)) in history.into_iter().zip(replies).enumerate() {
            rounds.push(Round {
                letter,
                reply,
                known: self.deduced(positions[step], &letters[step])?,
                may_stop: self.game.may_stop(positions[step + 1].game),
                is_settled: self.game.is_settled(positions[step + 1].game),
                breaks_assumptions: self.assumed.is_settled(positions[step + 1].assumed),
            });
        }
        let is_judged = side == Player::System
            && self.strategy.is_some()
            && (script.gives_hints || has_stopped);
        let situation_at = |steps: usize| Situation {
            now: positions[steps],
            last: steps
                .checked_sub(1)
                .map(|step| (positions[step], letters[step].clone())),
            steps,
        };
        let situations: Vec<_> = (0..positions.len()).map(situation_at).collect();
        let situation = situation_at(letters.len());
        let prompt = (!has_stopped)
            .then(|| self.prompt(&situations, script))
            .transpose()?;
        // If the environment has opened this step, its observation is on show and tells the system more.
        let seen = prompt
            .as_ref()
            .and_then(|prompt| prompt.given.as_ref())
            .filter(|_| side == Player::System);
        let seen = seen.map_or(Cube::new(), |items| {
            self.literals(items, &[Role::Observable])
        });
        Ok(Record {
            outlook: self.outlook(&situation, has_stopped, &seen)?,
            prompt,
            situation,
            mistake: if is_judged {
                self.mistake(&situations, &letters, has_stopped)?
            } else {
                None
            },
            rounds,
            ending,
            divergence,
        })
    }

    /// Whether a step breaks the assumptions, and would not have with other outputs.
    fn has_become_impossible(
        &mut self,
        before: Position,
        after: Position,
        visible: &Cube,
    ) -> Budgeted<bool> {
        let observed = self.only(visible, Role::Observable);
        let otherwise = self.assumed.after(before.assumed, &observed)?;
        Ok(self.assumed.is_settled(after.assumed) && !self.assumed.is_settled(otherwise))
    }

    fn only(&self, literals: &[(usize, bool)], role: Role) -> Cube {
        let is_own = |&(id, _): &(usize, bool)| self.spec.propositions[id].role == role;
        literals.iter().copied().filter(is_own).collect()
    }

    /// A whole trace that fits the play. It violates the formula if any does, and otherwise keeps
    /// the assumptions if any does.
    fn history(
        &mut self,
        last: Position,
        letters: &[Cube],
        is_given: bool,
    ) -> Budgeted<Vec<Vec<bool>>> {
        let found = match () {
            _ if is_given || letters.is_empty() => None,
            _ if self.game.may_stop(last.game) => self.assumed.violation(letters)?,
            // If only a rule is broken, any history violates the formula. One that keeps the
            // assumptions is the clearest to show.
            _ => match self.without_rules().violation(letters)? {
                None => self.assumed.violation(letters)?,
                found => found,
            },
        };
        let plain = || {
            letters
                .iter()
                .map(|letter| letter_of(&self.spec, letter))
                .collect()
        };
        let history = self.spec.formula.with_memories(found.unwrap_or_else(plain));
        let is_telling = is_given
            || letters.is_empty()
            || self.game.may_stop(last.game)
            || !self.spec.formula.holds_on(&history);
        Ok(if is_telling {
            history
        } else {
            self.game.violation(letters)?.unwrap_or(history)
        })
    }
}
