//! The page's end of the engine's worker.

use gloo::events::EventListener;
use wasm_bindgen::JsCast;
use web_sys::{MessageEvent, Worker};
use yew::Callback;

use crate::protocol::{Request, Response};

/// Dropping it ends whatever it is doing.
pub struct Engine {
    worker: Worker,
    /// Requests made before the worker said that it was ready.
    waiting: Option<Vec<Request>>,
    _listeners: [EventListener; 2],
}

impl Engine {
    /// `reply` gets `None` if the worker crashes.
    pub fn spawn(reply: Callback<Option<Response>>) -> Option<Engine> {
        let worker = Worker::new("./worker_loader.js").ok()?;
        let crash = reply.clone();
        let listeners = [
            EventListener::new(&worker, "error", move |_| crash.emit(None)),
            EventListener::new(&worker, "message", move |event| {
                let data = event.unchecked_ref::<MessageEvent>().data();
                reply.emit(serde_wasm_bindgen::from_value(data).ok());
            }),
        ];
        Some(Engine {
            worker,
            waiting: Some(Vec::new()),
            _listeners: listeners,
        })
    }

    pub fn ready(&mut self) {
        for request in self.waiting.take().into_iter().flatten() {
            self.send(request);
        }
    }

    pub fn send(&mut self, request: Request) {
        if let Some(waiting) = &mut self.waiting {
            return waiting.push(request);
        }
        let serializer =
            serde_wasm_bindgen::Serializer::new().serialize_large_number_types_as_bigints(true);
        let message =
            serde::Serialize::serialize(&request, &serializer).expect("requests are plain data");
        self.worker
            .post_message(&message)
            .expect("plain data can be posted");
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}
