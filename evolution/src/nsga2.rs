//! Ranking by several objectives: NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002).

use crate::individual::{Individual, Member};

fn objectives(individual: &Individual) -> &[f64] {
    match &individual.objectives[..] {
        [] => std::slice::from_ref(&individual.merit),
        several => several,
    }
}

/// A viable individual beats one that is not, whatever their objectives.
fn dominates(first: &Individual, second: &Individual) -> bool {
    if first.viable != second.viable {
        return first.viable;
    }
    let pairs = || objectives(first).iter().zip(objectives(second));
    pairs().all(|(a, b)| a >= b) && pairs().any(|(a, b)| a > b)
}

/// The fronts from best to worst, each with its least crowded members first.
pub(crate) fn fronts(mut members: Vec<Member>) -> Vec<Vec<Member>> {
    // In this order nobody is dominated by a later member, so one pass places everyone.
    members.sort_by(|a, b| {
        let by_objectives = objectives(b).partial_cmp(objectives(a));
        b.viable.cmp(&a.viable).then(by_objectives.unwrap_or(std::cmp::Ordering::Equal))
    });
    let mut fronts: Vec<Vec<Member>> = Vec::new();
    for member in members {
        let beaten =
            |front: &Vec<Member>| front.iter().rev().any(|other| dominates(other, &member));
        let rank = fronts.partition_point(beaten);
        match fronts.get_mut(rank) {
            Some(front) => front.push(member),
            None => fronts.push(vec![member]),
        }
    }
    fronts.into_iter().map(by_crowding).collect()
}

fn by_crowding(front: Vec<Member>) -> Vec<Member> {
    let mut room = vec![0.0; front.len()];
    let shared = front.iter().map(|member| objectives(member).len()).min().unwrap_or(0);
    for objective in 0..shared {
        let value = |index: usize| objectives(&front[index])[objective];
        let mut order: Vec<usize> = (0..front.len()).collect();
        order.sort_by(|&a, &b| value(a).total_cmp(&value(b)));
        let (lowest, highest) = (order[0], order[order.len() - 1]);
        let range = (value(highest) - value(lowest)).max(f64::MIN_POSITIVE);
        for trio in order.windows(3) {
            room[trio[1]] += (value(trio[2]) - value(trio[0])) / range;
        }
        (room[lowest], room[highest]) = (f64::INFINITY, f64::INFINITY);
    }
    let mut ranked: Vec<_> = room.into_iter().zip(front).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().map(|(_, member)| member).collect()
}
