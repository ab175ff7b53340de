use isleforge_evolution::Search;

use crate::toy::{drive, restart, run, start};

fn ending(search: &Search) -> (u64, String) {
    let ending = search.ending().unwrap();
    assert_eq!(search.generation(), Some(ending.generation));
    (ending.generation, ending.rule)
}

#[test]
fn a_budget_of_evaluations_is_used_but_never_passed() {
    let published =
        "islands = { count = 1, size = 100 }\nevolution = { scheme = 'tiers', batch = 2 }";
    assert_eq!(run(&format!("{published}\nstop.evaluations = 2100")).0.evaluations(), 2100);
    // 4 islands of 32, then 30 children each a generation.
    assert_eq!(run("stop.evaluations = 487").0.evaluations(), 368);
    assert_eq!(run("stop.evaluations = 488").0.evaluations(), 488);
}

#[test]
fn a_target_score_ends_the_search_one_generation_after_it_is_reached() {
    let (search, history) = run("stop.score = 300");
    let reached = history.iter().find(|g| g.islands.iter().any(|row| row.best >= 300.0)).unwrap();
    assert_eq!(ending(&search), (reached.number + 1, "score".into()));
}

#[test]
fn stagnation_is_counted_from_the_last_new_best() {
    let (search, history) = run("stop.stagnation = 25\nislands.count = 1");
    let best = search.best().unwrap();
    let found = history.iter().find(|generation| generation.islands[0].best == best).unwrap();
    assert_eq!(ending(&search), (found.number + 25, "stagnation".into()));
}

#[test]
fn a_search_stopped_by_the_clock_is_reproduced_by_count() {
    let mut search = start("stop.time = '1h'");
    drive(&mut search, 3, 2000);
    let mut search = restart(&search, "stop.time = '1h'");
    search.out_of_time();
    drive(&mut search, 3, usize::MAX);
    let (generation, rule) = ending(&search);
    assert_eq!(rule, "time");
    assert_eq!(search.digest(), run(&format!("stop.generations = {generation}")).0.digest());
}

#[test]
fn an_extended_search_equals_one_done_whole() {
    let scores = (201..260).step_by(3).map(|to| ("score = 200".into(), format!("score = {to}")));
    let counts = (8..13).map(|from| (format!("generations = {from}"), "generations = 25".into()));
    for (short, long) in scores.chain(counts) {
        let (short, long): (String, String) = (format!("stop.{short}"), format!("stop.{long}"));
        let (first, mut history) = run(&short);
        let mut search = restart(&first, &long);
        search.extend();
        history.extend(drive(&mut search, 5, usize::MAX));
        let (whole, expected) = run(&long);
        assert_eq!((search.digest(), history), (whole.digest(), expected), "{short} to {long}");
    }
}
