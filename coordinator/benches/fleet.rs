//! How busy the scheduler keeps 5,000 workers, on a fake clock.

// The tests use the rest of the harness.
#[allow(dead_code)]
#[path = "../tests/scheduler/cluster.rs"]
mod cluster;

use std::time::Instant;

const WORKERS: usize = 5000;

fn main() {
    let config = "stop.generations = 20\nislands = { count = 256, size = 200 }";
    let mut cluster = cluster::Cluster::new(&cluster::recipe(config), WORKERS, 0);
    let start = Instant::now();
    cluster.finish();
    let (simulated, real) = (cluster.now.as_secs_f64(), start.elapsed().as_secs_f64());
    let jobs = cluster.scheduler.search().evaluations() - cluster.scheduler.counters().cache_hits;
    let busy = 100.0 * jobs as f64 * cluster.job.as_secs_f64() / (WORKERS as f64 * simulated);
    println!(
        "{WORKERS} simulated workers, 50 ms jobs, 2 ms round trips: {busy:.1}% busy, start to end"
    );
    println!("{jobs} jobs in {simulated:.1} s of simulated time took {real:.1} s on one core");
}
