//! The page. Imports go one way:
//!
//! ```text
//! app -> the panels (spec, automata, play, menus, course) -> widgets -> model -> browser
//! ```

mod app;
mod automata;
mod browser;
mod course;
mod menus;
mod model;
mod play;
mod spec;
mod widgets;

pub fn start() {
    yew::Renderer::<app::App>::new().render();
}
