//! The work and the memory that a translation takes.

use crate::budget::{Budget, Claim};
use crate::syntax::ReadError;

/// The limit holds even without a budget, so that no file can freeze the page.
const MAX_STEPS: usize = 30_000_000;
/// Keeping this many bytes counts as a step, so the limit on steps bounds the memory too.
const BYTES_PER_STEP: usize = 12;

pub(super) struct Meter {
    memory: Claim,
    steps: usize,
}

impl Meter {
    pub(super) fn new(budget: &Budget) -> Meter {
        Meter {
            memory: budget.claim(),
            steps: 0,
        }
    }

    pub(super) fn budget(&self) -> &Budget {
        self.memory.budget()
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<(), ReadError> {
        self.steps = self.steps.saturating_add(steps);
        match self.steps > MAX_STEPS {
            true => Err(ReadError::new(
                "grounding the actions takes more steps than the limit of 30,000,000",
            )),
            false => Ok(self.budget().spend(steps)?),
        }
    }

    /// Accounts for memory that is held until the translation is written.
    pub(super) fn keep(&mut self, bytes: usize) -> Result<(), ReadError> {
        self.spend(bytes / BYTES_PER_STEP)?;
        Ok(self.memory.grow(bytes)?)
    }
}
