//! Many `F knows …` about things that never change, as one.
//!
//! With a claim for each, the system could make them in any order, and a search would have to tell
//! apart every subset of those made so far. But the system never forgets, so what it knows of a `fixed`
//! variable it goes on knowing. A strategy that makes each claim at some time can just as well hold them
//! back, and make them all together with the last. So the joined game is won exactly if the original
//! is, and as quickly. Its formula implies the original, so its strategies win the original too.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Part, Spec};
use crate::clause::Force;
use crate::formula::{Binary, Claimed, Node, NodeId, PropositionId, Unary};
use crate::vocabulary::is_propositional;

/// Fewer claims than this are quickly searched as they are.
const MIN_JOINED: usize = 4;

impl Spec {
    /// The same game, with its lasting claims made all at once. `None` if it has too few of those.
    pub(crate) fn with_claims_joined(&self) -> Option<Spec> {
        let (claims, arena) = (&self.formula.claims, &self.formula.arena);
        if claims.len() < MIN_JOINED {
            return None;
        }
        let conjuncts = |part: &Part| {
            let (force, all) = (part.force, arena.conjuncts(part.formula).into_iter());
            all.map(move |conjunct| Part::unplaced(force, conjunct))
        };
        let mut parts: Vec<Part> = self.parts.iter().flat_map(conjuncts).collect();
        let by_node: FxHashMap<NodeId, &Claimed> = claims.iter().map(|it| (it.node, it)).collect();
        // The claim of a guarantee `F claim`, or of the `G(claim -> fact)` that goes with it.
        let claim_of = |part: &Part| match arena[part.formula] {
            _ if part.force != Force::Guarantee => None,
            Node::Unary(Unary::Eventually, claim) => by_node.get(&claim).copied(),
            Node::Unary(Unary::Always, kept) => match arena[kept] {
                Node::Binary(Binary::Implies, [claim, fact]) => {
                    by_node.get(&claim).copied().filter(|it| it.fact == fact)
                }
                _ => None,
            },
            _ => None,
        };
        let others = parts
            .iter()
            .map(|part| claim_of(part).map_or(part.formula, |it| it.fact));
        let read_elsewhere = self.formula.propositions_in_all(others.collect());
        let fixed = self.fixed_by(&parts);
        let is_lasting = |claim: &Claimed| {
            let is_told = |bit| claim.values.iter().any(|(_, bits)| bits.contains(bit));
            let read = self.formula.propositions_in(claim.fact);
            is_propositional(arena, claim.fact)
                && read.iter().all(|it| fixed.contains(it) || is_told(it))
        };
        let is_demand =
            |part: &&Part| matches!(arena[part.formula], Node::Unary(Unary::Eventually, _));
        let joined: Vec<&Claimed> = (parts.iter().filter(is_demand).filter_map(claim_of))
            .filter(|claim| !read_elsewhere.contains(&claim.proposition) && is_lasting(claim))
            .collect();
        if joined.len() < MIN_JOINED {
            return None;
        }
        let nodes: FxHashSet<NodeId> = joined.iter().map(|claim| claim.node).collect();
        parts.retain(|part| claim_of(part).is_none_or(|claim| !nodes.contains(&claim.node)));
        Some(self.with_parts(|arena, _| {
            let all_made = arena.all(joined.iter().map(|it| it.node).collect());
            let unmade = joined.iter().map(|it| arena.not(it.node)).collect();
            let right = joined.iter().flat_map(|it| [it.node, it.fact]).collect();
            let none_or_all = vec![arena.all(unmade), arena.all(right)];
            let none_or_all = arena.any(none_or_all);
            for (operator, operand) in [(Unary::Eventually, all_made), (Unary::Always, none_or_all)]
            {
                let guarantee = arena.add(Node::Unary(operator, operand));
                parts.push(Part::unplaced(Force::Guarantee, guarantee));
            }
            parts
        }))
    }

    /// The bits of the variables whose `fixed` statements are among the assumptions in `parts`.
    fn fixed_by(&self, parts: &[Part]) -> FxHashSet<PropositionId> {
        let assumptions = parts.iter().filter(|part| part.force == Force::Assumption);
        let assumed: FxHashSet<NodeId> = assumptions.map(|part| part.formula).collect();
        let frames = self.formula.fixed.iter().filter(|it| assumed.contains(it));
        self.formula.propositions_in_all(frames.copied().collect())
    }
}
