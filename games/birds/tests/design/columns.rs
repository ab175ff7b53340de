use isleforge_birds::level::Rules;
use isleforge_birds::physics::World;
use isleforge_common::Peers;

use super::*;

#[test]
fn stability_follows_the_published_formula_and_rejected_stacks_seldom_stand() {
    let game = game(json!({ "encoding": "columns" }));
    let mut rng = Rng::new(1, "columns");
    let (mut simulated, mut rejected, mut wronged) = (0, 0, 0);
    for _ in 0..30 {
        let genome = game.random(&Island::default(), &mut rng);
        let measures = game.measure(&genome).unwrap();
        let settling = World::settled(&level(&game, &genome), Rules::Master).settling();
        let mut expected = 0.0;
        if measure(&game, &measures, "simulated") == 1.0 {
            let each = 100.0 / settling.blocks.len() as f64;
            for block in settling.blocks.iter().filter(|block| block.alive) {
                let faults = u8::from(block.moved > 0.08) + u8::from(block.turned > 5.0);
                expected += each - 0.33 * each * f64::from(faults);
            }
            simulated += 1;
        } else {
            wronged += i32::from(settling.stands);
            rejected += 1;
        }
        assert!((measure(&game, &measures, "stability") - expected).abs() < 1e-9);
    }
    assert!(simulated >= 3 && rejected >= 3, "{simulated} simulated, {rejected} rejected");
    assert!(10 * wronged <= rejected, "{wronged} of {rejected} would have stood");
}

#[test]
fn a_sound_stack_scores_100_and_one_composite_has_a_variety_of_10() {
    let bans = "1\nwood SquareTiny\n1,1\n5";
    let settings = json!({ "encoding": "columns", "mask": "floor" });
    let game = with_file(settings, Some(("parameters", bans))).unwrap();
    let genome = game.random(&Island::default(), &mut Rng::new(1, "columns"));
    let mut fields = serde_json::to_value(genome).unwrap();
    for gene in fields["design"]["Columns"]["genes"].as_array_mut().unwrap() {
        gene["composite"]["parts"] =
            json!([{ "x": 0, "y": 215, "shape": "RectFat", "turned": false }]);
    }
    let measures = game.measure(&serde_json::from_value(fields).unwrap()).unwrap();
    assert_eq!(["stability", "variety"].map(|name| measure(&game, &measures, name)), [100.0, 10.0]);
}

#[test]
fn diversity_adds_the_least_hamming_distance_to_another_member() {
    let game = game(json!({ "encoding": "columns", "fitness": "diversity" }));
    let members = family(&game, &Island::default(), 5, 2);
    let measures = game.measure(&members[0]).unwrap();
    let least = members[1..].iter().map(|it| game.distance(&members[0], it)).fold(99.0, f64::min);
    let score = game.score(&members[0], &measures, &Peers::of(members.clone()));
    assert!(least > 0.0);
    assert_eq!(score.fitness, measure(&game, &measures, "variety") + least);
}

#[test]
fn a_silhouette_keeps_its_empty_columns_empty() {
    let game = game(json!({ "encoding": "columns", "mask": "cube" }));
    for genome in family(&game, &Island::default(), 6, 20) {
        let level = level(&game, &genome);
        assert!(level.blocks.len() >= 10);
        assert!(level.blocks.iter().all(|block| (-0.7..6.7).contains(&block.pose.x)));
    }
}
