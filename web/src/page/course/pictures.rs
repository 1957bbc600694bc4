//! The small picture on each of the gallery's cards, 96 by 64. Colours are the three roles'.

use yew::prelude::*;

const PICTURES: &str = include_str!("pictures.svg");

pub fn picture(slug: &str) -> Option<Html> {
    let (_, rest) = PICTURES.split_once(&format!("<g id=\"{slug}\">"))?;
    let (shapes, _) = rest.split_once("</g>")?;
    let svg =
        format!("<svg class=\"picture\" viewBox=\"0 0 96 64\" aria-hidden=\"true\">{shapes}</svg>");
    Some(Html::from_html_unchecked(svg.into()))
}
