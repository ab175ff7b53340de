//! The order in which individuals are considered for export: good ones first, and varied.

use foldhash::HashSet;
use isleforge_common::{Axis, Tier};

use crate::archive::Archive;
use crate::individual::{Member, by_merit};
use crate::island::{Island, World};
use crate::{Scheme, nsga2};

/// Far more than any export gets through, and a bound on the work of looking.
const MOST_FINALISTS: usize = 50_000;

#[derive(Clone)]
pub(crate) struct Finalist {
    pub(crate) member: Member,
    /// The tier that it is expected to fill.
    pub(crate) tier: Option<Tier>,
}

/// The viable individuals of one brief's islands, each once, for an export of `wanted` levels.
pub(crate) fn line_up(world: &World, islands: &[&Island], wanted: usize) -> Vec<Finalist> {
    let mut everyone: Vec<Member> = islands.iter().flat_map(|i| &i.population).cloned().collect();
    let expected = |member: Member| Finalist { tier: member.tier, member };
    let mut line: Vec<Finalist> = match world.plan.evolution.scheme {
        Scheme::Nsga2 => {
            let front = nsga2::fronts(everyone).into_iter().next().unwrap_or_default();
            front.into_iter().map(expected).collect()
        }
        Scheme::Tiers => {
            everyone.sort_by(by_merit);
            let size = everyone.len();
            let third =
                |(rank, member)| Finalist { member, tier: Some(Tier::ALL[2 - rank * 3 / size]) };
            everyone.into_iter().enumerate().map(third).collect()
        }
        _ => {
            let merged = Archive::merged(islands.iter().map(|island| &island.archive));
            let leaders = spread_leaders(&merged, &world.game.spec().axes, wanted);
            everyone.extend(islands.iter().flat_map(|island| island.archive.elites()).cloned());
            everyone.sort_by(by_merit);
            leaders.into_iter().chain(everyone).map(expected).collect()
        }
    };
    let mut seen = HashSet::default();
    line.retain(|Finalist { member, .. }| member.viable && seen.insert(member.genome.clone()));
    line.truncate(MOST_FINALISTS);
    line
}

/// Within each tier: the better half of the niche leaders, each as far as can be from those before
/// it, and then the other half. Distance alone would favour poor levels in odd corners.
fn spread_leaders(archive: &Archive, axes: &[Axis], wanted: usize) -> Vec<Member> {
    let mut placed: Vec<(usize, Member)> = Vec::new();
    for tier in [None, Some(Tier::Easy), Some(Tier::Medium), Some(Tier::Hard)] {
        let mut good: Vec<Member> = archive.elites().filter(|e| e.tier == tier).cloned().collect();
        good.sort_by(by_merit);
        let rest = good.split_off(good.len().div_ceil(2).min(wanted.max(1) * 8));
        placed.extend(farthest_first(good, axes).into_iter().chain(rest).enumerate());
    }
    placed.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| by_merit(&a.1, &b.1)));
    placed.into_iter().map(|(_, member)| member).collect()
}

/// `ranked` has its best first, which also settles ties.
fn farthest_first(ranked: Vec<Member>, axes: &[Axis]) -> Vec<Member> {
    let mut left: Vec<_> = ranked.into_iter().map(|m| (f64::INFINITY, m.bins(axes), m)).collect();
    let mut order = Vec::new();
    while let Some(next) = (0..left.len()).rev().max_by(|&a, &b| left[a].0.total_cmp(&left[b].0)) {
        let (_, taken, member) = left.remove(next);
        for (gap, bins, _) in &mut left {
            let steps = bins.iter().zip(&taken).zip(axes);
            let apart =
                steps.map(|((a, b), axis)| f64::from(a.abs_diff(*b)) / f64::from(axis.bins));
            *gap = gap.min(apart.sum());
        }
        order.push(member);
    }
    order
}
