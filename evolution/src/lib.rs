//! The island model, with no I/O, clock or threads.
//!
//! A [`Search`] asks for evaluations and is told their answers, in any order and at any pace. What
//! it ends with depends on the game, the [`Plan`] and the seed alone.
//!
//! ```
//! # use isleforge_common::{Setup, config::Layers, erased::Kind};
//! # use isleforge_evolution::{Plan, Search};
//! let game = Kind::of::<isleforge_vector::Vector>().load(&Layers::default(), Setup::new(1))?.game;
//! let mut plan = Plan::default();
//! plan.stop.generations = Some(3);
//! let mut search = Search::new(game.clone(), plan, 1);
//! while !search.is_finished() {
//!     for ticket in search.ask() {
//!         let answer = search.task(ticket).unwrap().perform(&*game);
//!         search.tell(ticket, answer);
//!     }
//! }
//! assert_eq!(search.exports().len(), 10);
//! # Ok::<(), isleforge_common::InputError>(())
//! ```

mod archive;
mod finalists;
mod finals;
mod individual;
mod island;
mod keys;
mod ledger;
mod migration;
mod nsga2;
mod plan;
mod scheme;
mod search;
mod selection;
mod state;
mod stop;
mod task;
mod topology;

pub use finals::{Export, Shortfall};
pub use individual::Individual;
pub use keys::KEYS;
pub use ledger::{Generation, Row};
pub use plan::Plan;
pub use scheme::Scheme;
pub use search::{Draft, Search};
pub use state::{Quarantined, State};
pub use stop::{Ending, Stop};
pub use task::{Answer, Task, Ticket};
