use std::time::Duration;

use isleforge_birds::level::{Material, Shape};
use isleforge_common::Peers;
use proptest::prelude::*;

use super::*;

const SAMPLE: &str = "3\nwood RectMedium, ice Circle\n8,10\n30\n\n\n2\n\n1 , 1\n0.5";

fn read(text: &str) -> Result<Birds, InputError> {
    with_file(json!({}), Some(("parameters", text)))
}

fn ban_all_but(kept: &[Shape]) -> String {
    let shapes = Shape::ALL.into_iter().filter(|shape| !kept.contains(shape));
    let bans = shapes.flat_map(|shape| Material::ALL.map(|it| format!("{it} {shape}")));
    bans.collect::<Vec<_>>().join(",")
}

#[test]
fn each_group_is_a_brief_and_the_shortest_limit_is_the_deadline() {
    let game = read(SAMPLE).unwrap();
    let spec = game.spec();
    assert_eq!(spec.briefs.iter().map(|it| it.count).collect::<Vec<_>>(), [Some(3), Some(2)]);
    assert_eq!(spec.deadline, Some(Duration::from_secs(30)));
    assert_eq!([game.file_stem(0), game.file_stem(96)], ["level-04", "level-100"]);
}

#[test]
fn groups_need_no_blank_line_between_them() {
    assert_eq!(read("1\n\n1,2\n5\n4\nWOOD circle,\n3,3\n5\n\n").unwrap().spec().briefs.len(), 2);
}

#[test]
fn faults_name_their_line_and_cause() {
    let all_banned = format!("1\n{}\n1,2\n5", ban_all_but(&[]));
    for (text, expected) in [
        (all_banned.as_str(), "parameters:2: every block is forbidden"),
        ("1\n\n1,2\n5\n\n1\n\n4,3\n5", "parameters:8: the minimum of 4 pigs is above the maximum"),
        ("1\n\n0,0\n5", "parameters:3: a level without pigs"),
        ("1\n\n50,60\n5", "parameters:3: the minimum of 50 pigs is over the limit"),
        ("1\nwood Cirlce\n1,2\n5", "parameters:2: no block type `Cirlce`; did you mean Circle?"),
        ("1\n1,2\n5", "parameters:2: expected forbidden blocks"),
        ("0\n\n1,2\n5", "parameters:1: expected a number of levels"),
        ("1\n\n1,2\nNaN", "parameters:4: expected a time limit"),
        ("\n1\n\n1,2", "parameters:2: this group ends before its time limit"),
        ("\n\n", "parameters: holds no group"),
    ] {
        let error = read(text).err().unwrap().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
    let error = with_file(json!({"pigs": [5, 2]}), None).err().unwrap().to_string();
    assert_eq!(error, "birds.pigs: the minimum of 5 pigs is above the maximum of 2");
}

#[test]
fn any_one_shape_is_enough_to_build_with() {
    for shape in Shape::ALL {
        let text = format!("1\n{}\n3,4\n5", ban_all_but(&[shape]));
        for encoding in ["structures", "columns"] {
            let game =
                with_file(json!({"encoding": encoding}), Some(("parameters", &text))).unwrap();
            let levels: Vec<_> =
                family(&game, &Island::default(), 1, 3).iter().map(|it| level(&game, it)).collect();
            levels.iter().for_each(assert_well_placed);
            assert!(levels.iter().flat_map(|it| &it.blocks).all(|block| block.shape == shape));
            let complete = |it: &Level| !it.blocks.is_empty() && (3..=4).contains(&it.pigs.len());
            assert!(levels.iter().any(complete), "{encoding} of {shape}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn offspring_obey_the_bans_and_the_pig_range(
        bans in prop::collection::vec((0..12usize, 0..3usize), 0..30),
        least in 1..8usize,
        columns: bool,
        seed: u64,
    ) {
        let bans: Vec<_> = bans.iter().map(|&(s, m)| (Shape::ALL[s], Material::ALL[m])).collect();
        let line: Vec<_> = bans.iter().map(|(shape, it)| format!("{it} {shape}")).collect();
        let text = format!("1\n\n20,20\n5\n1\n{}\n{least},{}\n5", line.join(","), least + 2);
        let settings = json!({"encoding": if columns { "columns" } else { "structures" }});
        let game = with_file(settings, Some(("parameters", &text))).unwrap();
        let mut housed = 0;
        for genome in family(&game, &Island { brief: 1, pool: Pool::default() }, seed, 6) {
            let level = level(&game, &genome);
            assert_well_placed(&level);
            prop_assert!(level.blocks.iter().all(|it| !bans.contains(&(it.shape, it.material))));
            prop_assert!(level.pigs.len() <= least + 2);
            if level.pigs.len() >= least {
                housed += 1;
            } else {
                let measures = game.measure(&genome).unwrap();
                prop_assert!(!game.score(&genome, &measures, &Peers::of(Vec::new())).viable);
                prop_assert!(game.prove(&genome, &measures).is_none());
            }
        }
        prop_assert!(housed >= 7, "{housed} of 14 have their pigs");
    }
}
