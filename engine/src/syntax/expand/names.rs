//! The propositions that a text has named so far.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::formula::PropositionId;
use crate::spec::family_member;
use crate::syntax::ReadError;

pub(super) const MAX_PROPOSITIONS: usize = 4096;

#[derive(Default)]
pub(crate) struct Names {
    /// Each proposition with the place that first names it.
    pub(crate) places: IndexMap<String, Option<Range<usize>>, FxBuildHasher>,
    by_lower_case: FxHashMap<String, Vec<PropositionId>>,
    /// Members by their family's name in lower case.
    families: FxHashMap<String, Vec<PropositionId>>,
    /// Whether names that differ only in case are one proposition, spelled as it first was.
    pub(crate) folds_case: bool,
}

impl Names {
    pub(crate) fn find(&self, name: &str) -> Option<PropositionId> {
        let folded = || self.alike(name).first().copied();
        self.places
            .get_index_of(name)
            .or_else(|| self.folds_case.then(folded)?)
    }

    /// The propositions with this name in any case.
    pub(crate) fn alike(&self, name: &str) -> &[PropositionId] {
        self.by_lower_case
            .get(&name.to_lowercase())
            .map_or(&[], Vec::as_slice)
    }

    /// The members of a family; if it has none and `ignore_case`, those of one spelled in another case.
    pub(crate) fn family(&self, name: &str, ignore_case: bool) -> Vec<PropositionId> {
        let alike = self
            .families
            .get(&name.to_lowercase())
            .cloned()
            .unwrap_or_default();
        let is_exact = |&id: &PropositionId| {
            self.places
                .get_index(id)
                .is_some_and(|(member, _)| member.starts_with(name))
        };
        let exact: Vec<_> = alike.iter().copied().filter(is_exact).collect();
        if (exact.is_empty() && ignore_case) || self.folds_case {
            alike
        } else {
            exact
        }
    }

    pub(crate) fn find_or_add(
        &mut self,
        name: &str,
        span: Option<&Range<usize>>,
    ) -> Result<PropositionId, ReadError> {
        if let Some(known) = self.find(name) {
            return Ok(known);
        }
        let (id, span) = (self.places.len(), span.cloned());
        let refusal = if id == MAX_PROPOSITIONS {
            "there are more propositions than the limit of 4,096"
        } else if name.is_empty()
            || name.contains(|character: char| character.is_control() && character != '\t')
        {
            "a name cannot be empty or hold a control character"
        } else {
            self.by_lower_case
                .entry(name.to_lowercase())
                .or_default()
                .push(id);
            if let Some((family, _)) = family_member(name) {
                self.families
                    .entry(family.to_lowercase())
                    .or_default()
                    .push(id);
            }
            self.places.insert(name.into(), span);
            return Ok(id);
        };
        Err(ReadError {
            span,
            ..ReadError::new(refusal)
        })
    }
}
