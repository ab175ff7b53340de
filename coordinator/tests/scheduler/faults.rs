use std::time::Duration;

use isleforge_common::Rng;

use crate::cluster::{Cluster, Faults, recipe};

#[test]
fn a_thousand_fault_schedules_end_in_the_fault_free_digest() {
    let base = "vector.dimensions = 3\nislands = { count = 3, size = 6 }\nexport.count = 3
                migration.interval = 2\nevolution.mutation = 0.7\n";
    let stops = ["stop.generations = 8", "stop = { score = 1.0, generations = 12 }"];
    let (mut lost, mut duplicated, mut restarts) = (0, 0, 0);
    for (half, stop) in (0..).zip(stops) {
        let recipe = recipe(&format!("{base}{stop}"));
        let mut quiet = Cluster::new(&recipe, 1, 0);
        let digest = quiet.finish();
        for seed in half * 500..(half + 1) * 500 {
            let mut rng = Rng::new(seed, "schedule");
            let mut cluster = Cluster::new(&recipe, 1 + rng.below(5), seed);
            cluster.threads = 1 + rng.below(3);
            cluster.job = Duration::from_millis(*rng.pick(&[1, 20, 200]));
            let mut up_to = |most| rng.uniform(0.0, most);
            cluster.faults = Faults {
                drop: up_to(0.2),
                duplicate: up_to(0.3),
                delay: up_to(0.3),
                death: up_to(0.05),
                restart: up_to(0.02),
            };
            assert_eq!(cluster.finish(), digest, "schedule {seed}: {:?}", cluster.faults);
            assert_eq!(cluster.history, quiet.history, "schedule {seed}");
            lost += cluster.scheduler.counters().leases_lost;
            duplicated += cluster.scheduler.counters().leases_duplicated;
            restarts += cluster.restarts;
        }
    }
    assert!(lost > 1000 && duplicated > 1000 && restarts > 500, "{lost}, {duplicated}, {restarts}");
}

#[test]
fn an_evaluation_far_longer_than_a_lease_stays_with_its_live_worker() {
    let recipe = recipe("stop.generations = 1\nislands = { count = 1, size = 4 }");
    let mut cluster = Cluster::new(&recipe, 6, 0);
    cluster.job = Duration::from_secs(600);
    cluster.finish();
    assert_eq!(cluster.scheduler.counters().leases_lost, 0);
    assert_eq!(cluster.scheduler.counters().leases_duplicated, 0);
}
