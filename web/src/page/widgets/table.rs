//! Tables.

use yew::prelude::*;

use super::element;

pub fn row(
    heading: impl Into<Html>,
    class: &'static str,
    cells: impl Iterator<Item = Html>,
) -> Html {
    fn build(heading: Html, class: &'static str, cells: Html) -> Html {
        html! { <tr><th scope="row" {class}>{ heading }</th>{ cells }</tr> }
    }
    build(
        heading.into(),
        class,
        cells.map(|cell| element("td", "", cell)).collect(),
    )
}

/// A table that scrolls by itself.
pub fn table(
    label: &'static str,
    headings: impl IntoIterator<Item = impl Into<Html>>,
    rows: Html,
) -> Html {
    fn build(label: &'static str, headings: Html, rows: Html) -> Html {
        html! { <div class="scroll" tabindex="0" role="group" aria-label={label}><table><tr>{ headings }</tr>{ rows }</table></div> }
    }
    build(
        label,
        headings
            .into_iter()
            .map(|heading| element("th", "", heading))
            .collect(),
        rows,
    )
}

/// A table with one column for each of some steps, counted from 0.
pub fn steps_table(label: &'static str, steps: std::ops::Range<usize>, rows: Html) -> Html {
    table(
        label,
        ["Step".to_string()]
            .into_iter()
            .chain(steps.map(|step| (step + 1).to_string())),
        rows,
    )
}
