//! One sort for every short list. Each use of the standard one adds kilobytes of WebAssembly.

/// The items by ascending key; equal ones keep their order.
pub(crate) fn sorted_by<T>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> [usize; 3],
) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().map(Some).collect();
    let mut keys: Vec<_> = items.iter().flatten().map(key).zip(0..).collect();
    keys.sort_unstable();
    keys.into_iter()
        .filter_map(|(_, at): (_, usize)| items[at].take())
        .collect()
}
