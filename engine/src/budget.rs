//! Limits on time, memory and work, shared by every loop that can blow up.

use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::phase::Phase;
use crate::technique::{Switchboard, Technique};

/// Steps between two looks at the clock. A step is about one BDD node visited.
const STEPS_PER_CHECK: u64 = 8192;
const PROGRESS_INTERVAL_MS: f64 = 50.0;
const DEFAULT_MEMORY: usize = 1 << 30;

/// What ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Limit {
    #[error("time")]
    Time,
    #[error("memory")]
    Memory,
    #[error("work")]
    Work,
}

/// Why a computation ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("the {limit} limit was reached while {}", phase.activity())]
#[non_exhaustive]
pub struct Stop {
    pub limit: Limit,
    pub phase: Phase,
}

/// The result of anything that spends a budget.
pub(crate) type Budgeted<T> = Result<T, Stop>;

/// A report on a computation that is still running.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    pub phase: Phase,
    pub elapsed_ms: f64,
    pub memory_bytes: usize,
    /// States, beliefs or rounds so far, depending on the phase.
    pub count: usize,
}

type Reporter = Rc<dyn Fn(&Progress)>;

/// How much a computation may use. Clones draw on the same account.
///
/// The engine has no clock of its own: without [`Budget::with_clock`] there is no timeout, no
/// progress, and every reported time is zero.
#[derive(Clone)]
pub struct Budget {
    clock: Option<Rc<dyn Fn() -> f64>>,
    progress: Option<Reporter>,
    timeout_ms: f64,
    memory: usize,
    used: Rc<Usage>,
}

#[derive(Default)]
struct Usage {
    started_ms: Cell<f64>,
    reported_ms: Cell<f64>,
    steps: Cell<u64>,
    next_check: Cell<u64>,
    /// The step count at which the innermost allowance ends.
    last_step: Cell<u64>,
    memory: Cell<usize>,
    peak_memory: Cell<usize>,
    phase: Cell<Phase>,
    count: Cell<usize>,
    techniques: Switchboard,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new()
    }
}

impl Budget {
    /// 1 GiB of memory and no other limit.
    pub fn new() -> Self {
        let used = Usage {
            last_step: Cell::new(u64::MAX),
            ..Usage::default()
        };
        Budget {
            clock: None,
            progress: None,
            timeout_ms: f64::INFINITY,
            memory: DEFAULT_MEMORY,
            used: Rc::new(used),
        }
    }

    /// No limit at all, for readers whose callers give no budget. Their input has limits of its own.
    pub(crate) fn unlimited() -> Self {
        Budget::new().with_memory(usize::MAX)
    }

    /// Times the computation with `now_ms`, which counts milliseconds from any origin.
    pub fn with_clock(mut self, now_ms: impl Fn() -> f64 + 'static) -> Self {
        self.clock = Some(Rc::new(now_ms));
        self.restart();
        self
    }

    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.timeout_ms = timeout.as_secs_f64() * 1000.0;
        self
    }

    pub fn with_memory(mut self, bytes: usize) -> Self {
        self.memory = bytes;
        self
    }

    /// Limits the steps of work from now on. A step is about one BDD node visited, and the same
    /// computation takes the same steps on every machine.
    pub fn with_work(self, steps: u64) -> Self {
        let used = &self.used;
        used.last_step.set(used.steps.get().saturating_add(steps));
        used.next_check.set(0);
        self
    }

    /// Calls `report` about twenty times a second.
    pub fn with_progress(mut self, report: impl Fn(&Progress) + 'static) -> Self {
        self.progress = Some(Rc::new(report));
        self
    }

    /// Starts the timeout afresh, for a long-lived [`Inspector`](crate::Inspector)'s next question.
    pub fn restart(&self) {
        self.used.started_ms.set(self.now_ms());
        self.used.reported_ms.set(0.0);
    }

    /// The most memory that the engine's tables have held at once.
    pub fn peak_memory(&self) -> usize {
        self.used.peak_memory.get()
    }

    fn now_ms(&self) -> f64 {
        self.clock.as_ref().map_or(0.0, |now| now())
    }

    pub(crate) fn elapsed_ms(&self) -> f64 {
        self.now_ms() - self.used.started_ms.get()
    }

    /// The steps of work done so far.
    #[doc(hidden)]
    pub fn steps(&self) -> u64 {
        self.used.steps.get()
    }

    /// The switches and counters of the search's techniques. They may change in any release.
    #[doc(hidden)]
    pub fn techniques(&self) -> &Switchboard {
        &self.used.techniques
    }

    pub(crate) fn allows(&self, technique: Technique) -> bool {
        self.used.techniques.is_on(technique)
    }

    /// Counts one use of a technique if it `has_helped`, and passes that on.
    pub(crate) fn count_if(&self, technique: Technique, has_helped: bool) -> bool {
        self.used.techniques.count_if(technique, has_helped)
    }

    pub(crate) fn enter(&self, phase: Phase) {
        self.used.phase.set(phase);
        self.used.count.set(0);
    }

    pub(crate) fn report_count(&self, count: usize) {
        self.used.count.set(count);
    }

    #[inline]
    pub(crate) fn spend(&self, steps: usize) -> Budgeted<()> {
        let total = self.used.steps.get() + steps as u64;
        self.used.steps.set(total);
        if total >= self.used.next_check.get() {
            self.check()
        } else {
            Ok(())
        }
    }

    #[cold]
    fn check(&self) -> Budgeted<()> {
        let used = &*self.used;
        if used.steps.get() >= used.last_step.get() {
            return Err(self.stop(Limit::Work));
        }
        let elapsed_ms = self.elapsed_ms();
        if elapsed_ms > self.timeout_ms {
            return Err(self.stop(Limit::Time));
        }
        used.next_check
            .set(used.last_step.get().min(used.steps.get() + STEPS_PER_CHECK));
        if let Some(report) = &self.progress
            && elapsed_ms - used.reported_ms.get() >= PROGRESS_INTERVAL_MS
        {
            used.reported_ms.set(elapsed_ms);
            report(&Progress {
                phase: used.phase.get(),
                elapsed_ms,
                memory_bytes: used.memory.get(),
                count: used.count.get(),
            });
        }
        Ok(())
    }

    /// Runs `work` for at most `steps` steps, and gives `None` if they were not enough. Steps are
    /// counted rather than timed so that every machine takes the same decisions.
    pub(crate) fn within<T>(
        &self,
        steps: u64,
        work: impl FnOnce() -> Budgeted<T>,
    ) -> Budgeted<Option<T>> {
        let used = &*self.used;
        let outer = used.last_step.get();
        used.last_step
            .set(outer.min(used.steps.get().saturating_add(steps)));
        used.next_check
            .set(used.next_check.get().min(used.last_step.get()));
        let result = work();
        used.last_step.set(outer);
        match result {
            Err(stop) if stop.limit == Limit::Work && used.steps.get() < outer => Ok(None),
            other => other.map(Some),
        }
    }

    pub(crate) fn stop(&self, limit: Limit) -> Stop {
        Stop {
            limit,
            phase: self.used.phase.get(),
        }
    }

    /// An empty claim on this budget's memory.
    pub(crate) fn claim(&self) -> Claim {
        Claim {
            budget: self.clone(),
            bytes: 0,
        }
    }
}

/// The memory that one table holds, given back when the table is dropped.
pub(crate) struct Claim {
    budget: Budget,
    bytes: usize,
}

impl Claim {
    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Call before allocating, so that the limit holds at every moment.
    pub(crate) fn grow(&mut self, bytes: usize) -> Budgeted<()> {
        let used = &self.budget.used;
        let total = used.memory.get().saturating_add(bytes);
        if total > self.budget.memory {
            return Err(self.budget.stop(Limit::Memory));
        }
        used.memory.set(total);
        used.peak_memory.set(used.peak_memory.get().max(total));
        self.bytes += bytes;
        Ok(())
    }

    /// Grows the claim to `bytes` in all, unless it is that large already.
    pub(crate) fn grow_to(&mut self, bytes: usize) -> Budgeted<()> {
        self.grow(bytes.saturating_sub(self.bytes))
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        let memory = &self.budget.used.memory;
        memory.set(memory.get() - self.bytes);
    }
}
