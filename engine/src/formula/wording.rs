//! The user's words for subformulas that expansion has turned into bits, such as `fake == 3`.

use rustc_hash::FxHashMap;

use super::{Formula, NodeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PhraseId(usize);

#[derive(Clone, Debug)]
pub(crate) enum Fragment {
    Text(String),
    Formula(NodeId),
    Phrase(PhraseId),
}

/// What decides where brackets are needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// A name, or something such as `count(…)` that brackets its own operands.
    Closed,
    Prefix,
    Infix,
}

#[derive(Clone, Debug)]
pub(crate) struct Phrase {
    pub(crate) form: Form,
    pub(crate) fragments: Vec<Fragment>,
    /// The latest subformula that it mentions, at any depth.
    latest: Option<NodeId>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Wording {
    phrases: Vec<Phrase>,
    of_node: FxHashMap<NodeId, PhraseId>,
    /// The call of a definition that made a subformula or a term. It reads only beside the text.
    call_of_node: FxHashMap<NodeId, PhraseId>,
    call_of_term: FxHashMap<PhraseId, PhraseId>,
}

impl Wording {
    /// The number of phrases.
    pub(crate) fn len(&self) -> usize {
        self.phrases.len()
    }

    pub(crate) fn add(&mut self, form: Form, fragments: Vec<Fragment>) -> PhraseId {
        let mentioned = fragments.iter().filter_map(|piece| match piece {
            Fragment::Text(_) => None,
            Fragment::Formula(id) => Some(*id),
            Fragment::Phrase(id) => self[*id].latest,
        });
        let latest = mentioned.max();
        self.phrases.push(Phrase {
            form,
            fragments,
            latest,
        });
        PhraseId(self.phrases.len() - 1)
    }

    /// Words a subformula, unless it is worded already or the words could lead back to it.
    pub(crate) fn word(&mut self, node: NodeId, form: Form, fragments: Vec<Fragment>) {
        if !self.of_node.contains_key(&node) {
            let phrase = self.add(form, fragments);
            if self[phrase].latest < Some(node) {
                self.of_node.insert(node, phrase);
            }
        }
    }

    /// `made` must be newer than all that the call mentions.
    pub(crate) fn word_call(&mut self, made: Fragment, call: Vec<Fragment>) {
        let call = self.add(Form::Closed, call);
        match made {
            Fragment::Formula(node) => self.call_of_node.insert(node, call),
            Fragment::Phrase(term) => self.call_of_term.insert(term, call),
            Fragment::Text(_) => None,
        };
    }

    pub(crate) fn call_of_node(&self, node: NodeId) -> Option<&Phrase> {
        self.call_of_node.get(&node).map(|&call| &self[call])
    }

    pub(crate) fn call_of_term(&self, term: PhraseId) -> Option<&Phrase> {
        self.call_of_term.get(&term).map(|&call| &self[call])
    }

    pub(crate) fn of(&self, node: NodeId) -> Option<&Phrase> {
        self.of_node.get(&node).map(|&phrase| &self[phrase])
    }
}

impl std::ops::Index<PhraseId> for Wording {
    type Output = Phrase;

    fn index(&self, id: PhraseId) -> &Phrase {
        &self.phrases[id.0]
    }
}

impl Formula {
    /// The operands that the user wrote, which for a worded subformula are not those of its node.
    pub(crate) fn written_operands(&self, id: NodeId) -> Vec<NodeId> {
        let Some(phrase) = self.wording.of(id) else {
            return self.arena[id].operands().to_vec();
        };
        let formulas = phrase.fragments.iter().filter_map(|piece| match piece {
            Fragment::Formula(operand) => Some(*operand),
            _ => None,
        });
        formulas.collect()
    }
}
