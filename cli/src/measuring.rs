//! Hidden flags for measuring the search. They may change in any release.

use halflight_engine::Budget;
use halflight_engine::workbench::Technique;

use crate::input::one_of;
use crate::output::report;

#[derive(clap::Args)]
pub struct Measuring {
    /// Switch these techniques of the search off
    #[arg(long, hide = true, value_delimiter = ',', value_parser = one_of(Technique::ALL, Technique::name))]
    without: Vec<Technique>,
    /// Report the steps of work, and how often each technique was used
    #[arg(long, hide = true)]
    stats: bool,
    /// Give up after this many steps of work
    #[arg(long, hide = true)]
    work: Option<u64>,
}

impl Measuring {
    pub fn apply(&self, budget: Budget) -> Budget {
        for &technique in &self.without {
            budget.techniques().switch_off(technique);
        }
        match self.work {
            Some(steps) => budget.with_work(steps),
            None => budget,
        }
    }

    /// One line for the work, and one for each technique with its uses and its lemma.
    pub fn report(&self, budget: &Budget) {
        if !self.stats {
            return;
        }
        report("stats", format!("work\t{}", budget.steps()));
        for &technique in Technique::ALL {
            let uses = budget.techniques().uses(technique);
            report(
                "stats",
                format!("{}\t{uses}\t{}", technique.name(), technique.lemma()),
            );
        }
    }
}
