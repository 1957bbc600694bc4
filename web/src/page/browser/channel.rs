//! The page's end of a worker.

use gloo::events::EventListener;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{MessageEvent, Worker};
use yew::Callback;

pub enum Signal<T> {
    Ready,
    Reply(T),
    Crashed,
}

/// Dropping it ends whatever the worker is doing.
pub struct Channel {
    worker: Worker,
    /// Messages sent before the worker said that it was ready.
    waiting: Option<Vec<JsValue>>,
    _listeners: [EventListener; 2],
}

impl Channel {
    pub fn open<T: DeserializeOwned + 'static>(
        script: &str,
        hear: Callback<Signal<T>>,
    ) -> Option<Channel> {
        let worker = Worker::new(script).ok()?;
        let crash = hear.clone();
        let listeners = [
            EventListener::new(&worker, "error", move |_| crash.emit(Signal::Crashed)),
            EventListener::new(&worker, "message", move |event| {
                hear.emit(match event.unchecked_ref::<MessageEvent>().data() {
                    data if data.is_null() => Signal::Ready,
                    data => {
                        serde_wasm_bindgen::from_value(data).map_or(Signal::Crashed, Signal::Reply)
                    }
                })
            }),
        ];
        Some(Channel {
            worker,
            waiting: Some(Vec::new()),
            _listeners: listeners,
        })
    }

    pub fn is_ready(&self) -> bool {
        self.waiting.is_none()
    }

    pub fn ready(&mut self) {
        for message in self.waiting.take().into_iter().flatten() {
            self.post(message);
        }
    }

    pub fn send(&mut self, message: &impl Serialize) {
        let serializer =
            serde_wasm_bindgen::Serializer::new().serialize_large_number_types_as_bigints(true);
        self.post(
            message
                .serialize(&serializer)
                .expect("messages are plain data"),
        );
    }

    fn post(&mut self, message: JsValue) {
        match &mut self.waiting {
            Some(waiting) => waiting.push(message),
            None => self
                .worker
                .post_message(&message)
                .expect("plain data can be posted"),
        }
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}
