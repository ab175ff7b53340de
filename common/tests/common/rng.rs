use isleforge_common::Rng;

/// If this changes, so does every user's every level.
#[test]
fn sampled_values_are_pinned() {
    let mut rng = Rng::keyed(&[1, 2, 3], "breed");
    let mut order = [0, 1, 2, 3, 4, 5];
    let drawn = (rng.bits(), rng.unit(), rng.below(1000), rng.int(-50, 50), rng.normal(0.0, 1.0));
    rng.shuffle(&mut order);
    assert_eq!(
        format!("{drawn:?} {order:?} {}", rng.weighted(&[1.0; 9])),
        "(15528564775513553, 0.9135492140083384, 596, 44, 0.3500944600897395) [2, 0, 3, 4, 1, 5] 6"
    );
}

#[test]
fn each_key_and_purpose_has_its_own_stream() {
    let streams = [(&[1, 2][..], "a"), (&[2, 1], "a"), (&[1, 2], "b"), (&[1, 2, 0], "a")];
    let firsts = streams.map(|(key, purpose)| Rng::keyed(key, purpose).bits());
    assert_eq!(std::collections::BTreeSet::from(firsts).len(), 4);
}

#[test]
fn draws_follow_their_distributions() {
    let mut rng = Rng::new(1, "test");
    let normal: Vec<f64> = (0..20_000).map(|_| rng.normal(5.0, 2.0)).collect();
    let mean = normal.iter().sum::<f64>() / 20_000.0;
    let variance = normal.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / 20_000.0;
    assert!((mean - 5.0).abs() < 0.05 && (variance - 4.0).abs() < 0.15);
    let mut counts = [0; 4];
    (0..8000).for_each(|_| counts[rng.weighted(&[0.0, 3.0, 1.0, 0.0])] += 1);
    assert!(counts[0] + counts[3] == 0 && (5800..6200).contains(&counts[1]), "{counts:?}");
}
