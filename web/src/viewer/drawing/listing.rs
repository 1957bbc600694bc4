//! All the states of an automaton, as far as they can be listed: for a table, and for the winning region.

use std::collections::BTreeSet;

use halflight_engine::Stage;
use halflight_engine::workbench::Rank;

use super::SceneBuilder;
use super::nodes::name;
use crate::protocol::{Listed, Listing, Region};
use crate::viewer::Inspected;

const MAX_STATES: usize = 5000;
/// Sets are made as they are listed, so they get a shorter table.
const MAX_SETS: usize = 300;
const MAX_ROWS: usize = 100;

impl SceneBuilder {
    /// The first states, and whether those are all.
    fn states(&mut self, stage: Stage) -> Inspected<(Vec<usize>, bool)> {
        if let Some(size) = self.inspector.size(stage)? {
            return Ok(((0..size.min(MAX_STATES)).collect(), size <= MAX_STATES));
        }
        let mut found = self.inspector.follow(stage, &[], false)?.concat();
        let (mut seen, mut done) = (BTreeSet::from_iter(found.clone()), 0);
        while let Some(&set) = found.get(done) {
            let (edges, is_all) = self.inspector.edges(stage, set, MAX_SETS)?;
            found.extend(
                edges
                    .iter()
                    .map(|edge| edge.to)
                    .filter(|&next| seen.insert(next)),
            );
            if !is_all || found.len() > MAX_SETS {
                found.truncate(MAX_SETS);
                return Ok((found, false));
            }
            done += 1;
        }
        Ok((found, true))
    }

    pub fn listing(&mut self, stage: Stage, query: &str) -> Inspected<Listing> {
        let ((all, is_complete), mut states) = (self.states(stage)?, Vec::new());
        // A state that is asked for by its number is found however far on it is.
        let size = self.inspector.size(stage)?.unwrap_or(0);
        let number = query.trim().trim_start_matches(['q', 's']).parse().ok();
        let named = number.filter(|id| (MAX_STATES..size).contains(id));
        for &id in named.iter().chain(&all) {
            let description = self.inspector.describe(stage, id)?;
            let kinds = [
                (description.initial, "initial"),
                (description.accepting, "accepting"),
                (description.sink, "sink"),
                (description.is_broken, "folded"),
            ];
            let kinds = kinds
                .iter()
                .filter(|kind| kind.0)
                .map(|kind| kind.1.to_owned());
            let known = self
                .known(stage, id, &description)?
                .map(|(known, _)| known.replace('`', ""));
            let (name, description) = (
                name(stage, id, &description),
                kinds.chain(known).collect::<Vec<_>>().join(", "),
            );
            if name.contains(query.trim()) || description.contains(query.trim()) {
                states.push(Listed {
                    id,
                    name,
                    description,
                });
            }
            if states.len() == MAX_ROWS {
                break;
            }
        }
        let among = if is_complete { "" } else { "the first " };
        let summary = format!("Showing {} of {among}{}", states.len(), all.len());
        Ok(Listing { states, summary })
    }

    pub(super) fn region(&mut self, stage: Stage) -> Inspected<Region> {
        let (states, _) = self.states(stage)?;
        let mut ranks = Vec::new();
        for &id in &states {
            match self.inspector.rank_in_region(stage, id)? {
                None | Some(Rank::WinsWithin(_) | Rank::Wins) => {
                    return Ok(Region {
                        sizes: Vec::new(),
                        among: 0,
                        initial: None,
                    });
                }
                Some(rank) => ranks.push(rank.exactly()),
            }
        }
        let by = |round| {
            ranks
                .iter()
                .flatten()
                .filter(|&&rank| rank <= round)
                .count()
        };
        Ok(Region {
            sizes: (0..=ranks.iter().flatten().copied().max().unwrap_or(0))
                .map(by)
                .collect(),
            among: states.len(),
            initial: ranks[0],
        })
    }
}
