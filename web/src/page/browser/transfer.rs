//! Bytes in and out of the browser: opened, dropped and pasted files, downloads, and the clipboard.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::timers::callback::Timeout;
use gloo::utils::{document, window};
use js_sys::{Array, Uint8Array};
use wasm_bindgen::JsCast;
use web_sys::{
    Blob, ClipboardEvent, DataTransfer, DragEvent, FileList, HtmlAnchorElement, Response, Url,
};
use yew::Callback;
use yew::platform::spawn_local;

/// Each file's name and bytes, or why one could not be read.
pub type Files = Result<Vec<(String, Vec<u8>)>, String>;

/// Enough for the engine to see that a file is past its limit.
const MAX_READ: i32 = (8 << 20) + 1;
const DOWNLOAD_START_MS: u32 = 10_000;

pub fn read(files: &FileList, opened: &Callback<Files>) {
    let (files, opened): (Vec<_>, _) = (
        (0..files.length()).filter_map(|at| files.get(at)).collect(),
        opened.clone(),
    );
    spawn_local(async move {
        let mut contents = Vec::new();
        for file in files {
            let Ok(start) = file.slice_with_i32_and_i32(0, MAX_READ) else {
                continue;
            };
            match start.array_buffer().await {
                Ok(buffer) => contents.push((file.name(), Uint8Array::new(&buffer).to_vec())),
                Err(_) => return opened.emit(Err(format!("Cannot read {}.", file.name()))),
            }
        }
        opened.emit(Ok(contents));
    });
}

/// Takes files dropped or pasted anywhere on the page. Text is left to the browser.
pub fn listen(opened: &Callback<Files>) -> [EventListener; 3] {
    ["dragover", "drop", "paste"].map(|name| {
        let opened = opened.clone();
        EventListener::new_with_options(
            &window(),
            name,
            EventListenerOptions::enable_prevent_default(),
            move |event| {
                let data = match name {
                    "paste" => event.unchecked_ref::<ClipboardEvent>().clipboard_data(),
                    _ => event.unchecked_ref::<DragEvent>().data_transfer(),
                };
                let has_files = |data: &DataTransfer| data.types().includes(&"Files".into(), 0);
                if let Some(files) = data.filter(has_files).and_then(|data| data.files()) {
                    event.prevent_default();
                    if files.length() > 0 && name != "dragover" {
                        read(&files, &opened);
                    }
                }
            },
        )
    })
}

pub fn download(name: &str, bytes: &[u8]) -> Option<()> {
    let blob = Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(bytes))).ok()?;
    let url = Url::create_object_url_with_blob(&blob).ok()?;
    let anchor: HtmlAnchorElement = document().create_element("a").ok()?.unchecked_into();
    anchor.set_href(&url);
    anchor.set_download(name);
    anchor.click();
    Timeout::new(DOWNLOAD_START_MS, move || _ = Url::revoke_object_url(&url)).forget();
    Some(())
}

/// A file of this site.
pub async fn fetch(path: &str) -> Option<String> {
    let response: Response = window().fetch_with_str(path).await.ok()?.unchecked_into();
    response
        .ok()
        .then_some(response.text().ok()?)?
        .await
        .ok()?
        .as_string()
}

pub async fn copy(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    // There is no clipboard on plain HTTP.
    !clipboard.is_undefined() && clipboard.write_text(text).await.is_ok()
}
