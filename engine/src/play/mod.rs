mod view;

pub use view::{Belief, Choice, Move, Play, Replay, Status, Step, Turn};
