use isleforge_birds::level::{Bird, Block, GROUND, Material, Pig, PigSize, Pose, Shape};
use isleforge_common::play::{Controls, Move, Outcome};

use super::*;

const HIT: Move = Move::Launch { angle: 2.5, power: 1.0, tap: None };
const MISS: Move = Move::Launch { angle: 170.0, power: 1.0, tap: None };

/// A pig in the open, and a block at `height` behind it.
fn field(height: f64) -> Text {
    let pig = Pig { size: PigSize::Small, pose: Pose::new(0.0, GROUND + 0.24, 0.0) };
    let pose = Pose::new(6.0, GROUND + 0.23 + height, 0.0);
    let block = Block { shape: Shape::SquareSmall, material: Material::Ice, pose };
    let birds = vec![Bird::Red, Bird::Yellow];
    let level = Level { birds, pigs: vec![pig], blocks: vec![block], ..Level::default() };
    Text::new("field", &level.write())
}

#[test]
fn check_tells_whether_a_level_stands_and_solves_it() {
    let game = game(json!({}));
    assert!(Birds::recognises(&field(0.0)) && !Birds::recognises(&Text::new("other", "[1, 2]")));
    let fallen = game.check(&field(1.0), false).unwrap();
    assert!(!fallen.passed && fallen.fields["stands"] == false);
    assert!((fallen.fields["blocks"][0]["y"].as_f64().unwrap() + 3.27).abs() < 0.02);
    assert!(fallen.fields.get("solution").is_none());

    let solved = game.check(&field(0.0), true).unwrap();
    assert!(solved.passed && solved.fields["blocks"][0]["alive"] == true);
    let solution = &solved.fields["solution"];
    assert_eq!(game.replay(&field(0.0), solution).unwrap().unwrap().outcome, Outcome::Won);
    let shapes = |solution| game.draw(&field(0.0), solution).unwrap().unwrap().shapes.len();
    assert!(shapes(Some(solution)) > shapes(None) + 10);
    assert!(game.draw(&field(0.0), Some(&json!({ "shots": 3 }))).is_err());
}

#[test]
fn moves_append_frames_until_the_game_is_won_or_lost() {
    let game = game(json!({}));
    let play = |moves: &[Move], skip| game.play(&field(0.0), moves, skip).unwrap().unwrap();
    let (start, missed) = (play(&[], 0), play(&[MISS], 0));
    assert_eq!(start.frames.len(), 1);
    assert!(matches!(start.outcome, Outcome::Playing(Controls::Launch { tap: false, .. })));
    assert!(matches!(missed.outcome, Outcome::Playing(Controls::Launch { tap: true, .. })));

    let won = play(&[MISS, HIT], 0);
    assert_eq!(won.outcome, Outcome::Won);
    assert_eq!((&won.stage, &won.sprites), (&start.stage, &start.sprites));
    assert!(won.frames.starts_with(&missed.frames));
    assert_eq!(play(&[MISS, HIT], 40).frames, won.frames[40..]);
    assert_eq!(play(&[HIT, MISS], 0), play(&[HIT], 0));
    assert_eq!(play(&[MISS, MISS, HIT], 0).outcome, Outcome::Lost);
}

#[test]
fn the_aiming_line_is_the_start_of_the_flight() {
    let game = game(json!({}));
    let lob = Move::Launch { angle: 50.0, power: 0.8, tap: None };
    let line = game.aim(&field(0.0), &[], &lob).unwrap();
    let frames = game.play(&field(0.0), &[lob], 0).unwrap().unwrap().frames;
    let [x, y] = line[30];
    let near = |a: f32, b: f64| (f64::from(a) - b).abs() < 0.01;
    assert!(frames[30].poses.iter().any(|pose| near(pose.x, x) && near(pose.y, y)));
}

#[test]
fn wild_moves_are_harmless() {
    let game = game(json!({}));
    for value in [f64::NAN, f64::INFINITY, -1e300, 1e300, 0.0] {
        let wild = Move::Launch { angle: value, power: value, tap: Some(value) };
        let played = game.play(&field(0.0), &[Move::Buttons(1), wild, wild], 0).unwrap().unwrap();
        assert!(played.frames.iter().flat_map(|it| &it.poses).all(|it| it.x.is_finite()));
        assert!(
            game.aim(&field(0.0), &[], &wild).unwrap().concat().iter().all(|it| it.is_finite())
        );
    }
}
