//! A field for a whole number, which counts once the user confirms it.

use std::ops::RangeInclusive;

use web_sys::HtmlInputElement;
use yew::prelude::*;

pub const ANY_NUMBER: RangeInclusive<i64> = i64::MIN..=i64::MAX;

#[derive(Properties)]
struct Props {
    label: String,
    value: i64,
    range: RangeInclusive<i64>,
    onpick: Callback<i64>,
}

/// Each rendering would undo what is being typed, so a new callback alone causes none.
impl PartialEq for Props {
    fn eq(&self, other: &Props) -> bool {
        (&self.label, self.value, &self.range) == (&other.label, other.value, &other.range)
    }
}

#[function_component]
fn Number(props: &Props) -> Html {
    let (value, range, onpick) = (props.value, props.range.clone(), props.onpick.clone());
    let limit = |limit: &i64| (range != ANY_NUMBER).then(|| limit.to_string());
    let (min, max) = (limit(range.start()), limit(range.end()));
    let onchange = move |event: Event| {
        let input = event.target_unchecked_into::<HtmlInputElement>();
        match input.value().parse() {
            Ok(typed) if range.contains(&typed) => onpick.emit(typed),
            _ => input.set_value(&value.to_string()),
        }
    };
    html! { <input type="number" aria-label={props.label.clone()} {min} {max} value={value.to_string()} {onchange} /> }
}

/// Fields with the same label must do the same thing.
pub fn number(label: &str, value: i64, range: RangeInclusive<i64>, onpick: Callback<i64>) -> Html {
    html! { <Number label={label.to_owned()} {value} {range} {onpick} /> }
}
