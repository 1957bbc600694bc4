//! Timing the phases of a run.

use crate::budget::{Budget, Budgeted};
use crate::phase::{Phase, PhaseRecord, Size};

/// Runs phases and keeps their records.
pub(crate) struct Log<'a> {
    pub(crate) budget: &'a Budget,
    pub(crate) records: Vec<PhaseRecord>,
    /// When the last phase ended.
    since_ms: f64,
}

impl<'a> Log<'a> {
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Log {
            budget,
            records: Vec::new(),
            since_ms: budget.elapsed_ms(),
        }
    }

    /// Records a phase that took all the time since the last one. A repeat adds to it.
    pub(crate) fn close(&mut self, phase: Phase, size: Size) {
        let now_ms = self.budget.elapsed_ms();
        let ms = now_ms - std::mem::replace(&mut self.since_ms, now_ms);
        let earlier = self.records.pop_if(|last| last.phase == phase);
        let ms = ms + earlier.map_or(0.0, |earlier| earlier.ms);
        self.records.push(PhaseRecord { phase, ms, size });
    }

    pub(crate) fn run<T>(
        &mut self,
        phase: Phase,
        size: impl FnOnce(&T) -> Size,
        work: impl FnOnce() -> Budgeted<T>,
    ) -> Budgeted<T> {
        self.budget.enter(phase);
        let result = work()?;
        self.close(phase, size(&result));
        Ok(result)
    }
}
