//! Numbers that name things. Each kind has its own type, so that one cannot be taken for another.

use std::ops::{Index, IndexMut};

use indexmap::{IndexMap, IndexSet};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $name(u32);

        impl $name {
            pub(crate) const fn at(index: usize) -> $name {
                $name(index as u32)
            }

            #[allow(dead_code)]
            pub(crate) const fn index(self) -> usize {
                self.0 as usize
            }
        }

        ids!(@index $name, Vec<T>, T, T);
        ids!(@index $name, IndexSet<T, S>, T, T, S);
        ids!(@index $name, IndexMap<K, T, S>, T, K, T, S);
        ids!(@index_mut $name, Vec<T>, T);
        ids!(@index_mut $name, IndexMap<K, T, S>, K, T, S);
    )*};
    (@index $name:ident, $list:ty, $item:ty, $($parameter:ident),*) => {
        impl<$($parameter),*> Index<$name> for $list {
            type Output = $item;

            #[inline(always)]
            fn index(&self, id: $name) -> &$item {
                &self[id.0 as usize]
            }
        }
    };
    (@index_mut $name:ident, $list:ty, $($parameter:ident),*) => {
        impl<$($parameter),*> IndexMut<$name> for $list {
            #[inline(always)]
            fn index_mut(&mut self, id: $name) -> &mut Self::Output {
                &mut self[id.0 as usize]
            }
        }
    };
}

ids! {
    /// A belief, as numbered by the search or the belief space that has met it.
    BeliefId
    /// A value for each input whose next value the formula speaks of.
    StateId
    /// A state of the automaton for the temporal part of a formula.
    PhaseId
    /// What the rules remember of the outputs so far.
    MemoryId
    /// An action that the rules allow.
    ActionId
    /// An observation that some world has given.
    ObservationId
    /// The outcomes that one state has under some moves.
    OutcomesId
    /// A world together with the observation that it arises with.
    SuccessorId
    /// A move that is being tried.
    AttemptId
}

impl BeliefId {
    pub(crate) const START: BeliefId = BeliefId::at(0);
}

impl PhaseId {
    pub(crate) const START: PhaseId = PhaseId::at(0);
}

impl MemoryId {
    pub(crate) const START: MemoryId = MemoryId::at(0);
}
