//! Bytes in and out of the browser: opened, dropped and pasted files, downloads, and the clipboard.

use gloo::events::{EventListener, EventListenerOptions, EventListenerPhase};
use gloo::utils::window;
use js_sys::{Array, Promise, Uint8Array};
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, DragEvent, File, HtmlInputElement};
use yew::Callback;
use yew::platform::spawn_local;

use super::script;
pub use super::script::save_workbook;

/// Each file's name and bytes, or why one could not be read.
pub type Files = Result<Vec<(String, Vec<u8>)>, String>;

/// Enough for the engine to see that a file is past its limit.
const MAX_READ: i32 = (8 << 20) + 1;
/// A folder can hold any amount.
const MAX_READ_IN_ALL: usize = 64 << 20;

async fn contents(files: Promise) -> Files {
    let files = files.await.map_err(|_| "Cannot read that folder.")?;
    let (mut contents, mut total) = (Vec::new(), 0);
    for file in files.unchecked_into::<Array>() {
        let file: File = file.unchecked_into();
        let cannot = |_| format!("Cannot read {}.", file.name());
        let start = file.slice_with_i32_and_i32(0, MAX_READ).map_err(cannot)?;
        let bytes = Uint8Array::new(&start.array_buffer().await.map_err(cannot)?).to_vec();
        total += bytes.len();
        if total > MAX_READ_IN_ALL {
            return Err("These files come to more than 64 MiB. Open fewer at a time.".into());
        }
        contents.push((file.name(), bytes));
    }
    Ok(contents)
}

fn read(files: Promise, opened: &Callback<Files>) {
    let opened = opened.clone();
    spawn_local(async move { opened.emit(contents(files).await) });
}

/// Takes the files that were chosen in an input.
pub fn read_chosen(input: &HtmlInputElement, opened: &Callback<Files>) {
    let files = script::files_chosen(input);
    if files.length() > 0 {
        read(
            Promise::resolve(&wasm_bindgen::JsValue::from(files)),
            opened,
        );
    }
}

/// Takes files dropped or pasted anywhere on the page. Text is left to the browser.
pub fn listen(opened: &Callback<Files>) -> [EventListener; 3] {
    ["dragover", "drop", "paste"].map(|name| {
        let opened = opened.clone();
        EventListener::new_with_options(
            &window(),
            name,
            // The editor would paste a file's text into its own, so this has to hear of it first.
            EventListenerOptions {
                phase: EventListenerPhase::Capture,
                passive: false,
            },
            move |event| {
                let data = match name {
                    "paste" => event.unchecked_ref::<ClipboardEvent>().clipboard_data(),
                    _ => event.unchecked_ref::<DragEvent>().data_transfer(),
                };
                let Some(data) = data else { return };
                if name == "dragover" {
                    if data.types().includes(&"Files".into(), 0) {
                        event.prevent_default();
                    }
                } else if let Some(files) = script::files_in(&data) {
                    event.prevent_default();
                    event.stop_propagation();
                    read(files, &opened);
                }
            },
        )
    })
}

/// Whether the download is known to have begun. If not, the user has been told that a frame may forbid it.
pub fn download(name: &str, bytes: &[u8]) -> bool {
    script::save_file(name, &Uint8Array::from(bytes))
}

/// A file of this site, if it has one. This waits for as long as the network is down.
pub async fn fetch(path: &str) -> Option<String> {
    script::fetch_text(path).await.ok()?.as_string()
}

pub async fn copy(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    // There is no clipboard on plain HTTP.
    !clipboard.is_undefined() && clipboard.write_text(text).await.is_ok()
}
