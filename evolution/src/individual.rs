use std::cmp::Ordering;
use std::sync::Arc;

use bytes::Bytes;
use isleforge_common::{Axis, Measures, Score, Spec, Tier};
use serde::{Deserialize, Serialize};

/// A genome that has been measured and scored. It never changes afterwards.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Individual {
    pub genome: Bytes,
    pub measures: Measures,
    /// Fitness, oriented so that higher is better. Always finite.
    pub merit: f64,
    pub objectives: Vec<f64>,
    /// Its bins on all the axes, as one number.
    pub cell: u64,
    pub tier: Option<Tier>,
    pub viable: bool,
}

/// Populations, archives, migrants and checkpoints all share one copy.
pub(crate) type Member = Arc<Individual>;

impl Individual {
    /// `None` if the score is not finite.
    pub(crate) fn new(
        genome: Bytes,
        measures: Measures,
        score: Score,
        spec: &Spec,
    ) -> Option<Self> {
        let Score { fitness, niche, objectives, tier, viable, .. } = score;
        let cell = spec.axes.iter().enumerate().rev().fold(0u64, |cell, (index, axis)| {
            let bin = niche.get(index).map_or(0, |&value| axis.bin(value));
            cell.wrapping_mul(axis.bins.into()).wrapping_add(bin.into())
        });
        let merit = spec.goal.orient(fitness);
        let finite = merit.is_finite() && objectives.iter().all(|value| value.is_finite());
        finite.then_some(Self { genome, measures, merit, objectives, cell, tier, viable })
    }

    /// Its bin on each axis.
    pub fn bins(&self, axes: &[Axis]) -> Vec<u32> {
        let mut rest = self.cell;
        let mut next = |axis: &Axis| {
            let bins = u64::from(axis.bins.max(1));
            let bin = rest % bins;
            rest /= bins;
            bin as u32
        };
        axes.iter().map(&mut next).collect()
    }
}

/// Best first. Ties go by genome, so that the order never depends on who arrived first.
pub(crate) fn by_merit(first: &Member, second: &Member) -> Ordering {
    second.merit.total_cmp(&first.merit).then_with(|| first.genome.cmp(&second.genome))
}
