//! Configuration: layers of TOML that remember where each key came from.

mod decode;
mod layers;
mod span;

pub use decode::decode;
pub use layers::{Layers, flatten, merge};
pub use span::Span;

/// Help for one key.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    /// The name within its table.
    pub name: &'static str,
    /// One or two sentences.
    pub help: &'static str,
    /// A TOML value, shown when the key has no default.
    pub example: &'static str,
}

impl Key {
    /// A key that has a default.
    pub const fn new(name: &'static str, help: &'static str) -> Self {
        Self { name, help, example: "" }
    }

    /// A key that is unset by default.
    pub const fn optional(name: &'static str, help: &'static str, example: &'static str) -> Self {
        Self { name, help, example }
    }
}
