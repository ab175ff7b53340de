//! Which islands send migrants to which.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Topology {
    /// Each island hears from the one before it.
    Ring,
    /// A wrapping grid, as square as the count allows; each hears from its four neighbours.
    Torus,
    /// Each hears from all.
    Full,
    /// The first hears from all, and all from the first.
    Star,
    None,
}

impl Topology {
    /// The islands, out of `count`, that `island` hears from, in rising order.
    pub fn sources(self, island: usize, count: usize) -> Vec<usize> {
        let mut sources = match self {
            Topology::Ring => vec![(island + count - 1) % count],
            Topology::Torus => {
                let rows = (1..=count.isqrt()).rfind(|&rows| count.is_multiple_of(rows));
                let width = count / rows.unwrap_or(1);
                let beside = |step| island / width * width + (island + step) % width;
                vec![
                    beside(1),
                    beside(width - 1),
                    (island + width) % count,
                    (island + count - width) % count,
                ]
            }
            Topology::Star if island > 0 => vec![0],
            Topology::Full | Topology::Star => (0..count).collect(),
            Topology::None => Vec::new(),
        };
        sources.retain(|&source| source != island);
        sources.sort_unstable();
        sources.dedup();
        sources
    }
}
