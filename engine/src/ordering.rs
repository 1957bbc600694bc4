//! One sort for every short list. Each use of the standard one adds kilobytes of WebAssembly.

/// A number, or up to three that are compared in turn.
pub(crate) trait Key {
    fn padded(self) -> [usize; 3];
}

impl Key for usize {
    fn padded(self) -> [usize; 3] {
        [self].padded()
    }
}

impl<const N: usize> Key for [usize; N] {
    fn padded(self) -> [usize; 3] {
        const { assert!(N <= 3) };
        std::array::from_fn(|at| self.get(at).copied().unwrap_or(0))
    }
}

/// The items by ascending key; equal ones keep their order.
pub(crate) fn sorted_by<T, K: Key>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().map(Some).collect();
    let mut keys: Vec<_> = items
        .iter()
        .flatten()
        .map(|item| key(item).padded())
        .zip(0..)
        .collect();
    keys.sort_unstable();
    keys.into_iter()
        .filter_map(|(_, at): (_, usize)| items[at].take())
        .collect()
}
