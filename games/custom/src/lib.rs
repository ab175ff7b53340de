//! The `custom` game: the configuration declares a genome, and a program in any language scores it,
//! one line of JSON at a time.
//!
//! The program is named on the command line of the process that measures, and nowhere else.

mod draw;
mod game;
mod gene;
mod genome;
mod process;
mod protocol;
mod scorer;
mod settings;

pub use game::Custom;
pub use genome::Genome;
pub use settings::Settings;
