use isleforge_common::play::{Controls, Move, Outcome, Playback};
use isleforge_common::{Game, Text};
use serde_json::json;

use crate::{coarse, file, game, level, random};

fn launch(angle: f64, power: f64) -> Move {
    Move::Launch { angle, power, tap: None }
}

/// The ball starts at (248, 300).
fn two_planets() -> Text {
    file(&level(&[[200, 300, 100], [600, 300, 900]]))
}

fn play(moves: &[Move]) -> Playback {
    coarse().play(&two_planets(), moves, 0).unwrap().unwrap()
}

#[test]
fn every_proof_replays_to_a_win() {
    for (seed, peaks, drag) in [(1, 0, 0.0), (2, 0, 0.0), (3, 0, 0.0), (4, 2, 0.0005)] {
        let game = game(json!({
            "fitness": "attraction", "angles": 36, "speeds": 8, "peaks": peaks, "drag": drag,
        }));
        let level = random(&game, seed);
        let proof = game.prove(&level, &game.measure(&level).unwrap()).unwrap();
        // A game with other settings plays the file in the same way.
        let (other, file) = (coarse(), Text::new("level.xml", &proof.level));
        let playback = other.replay(&file, &proof.solution).unwrap().unwrap();
        assert_eq!(playback.outcome, Outcome::Won);
        assert!(playback.status.starts_with(&format!("{} points", proof.solution["points"])));
        assert_eq!(other.check(&file, true).unwrap().fields["solution"], proof.solution);
        assert_ne!(other.draw(&file, Some(&proof.solution)), other.draw(&file, None));
    }
}

#[test]
fn the_agent_goes_by_way_of_other_planets_when_no_single_shot_hits() {
    let mut level = level(&[[100, 300, 300], [340, 300, 300], [580, 300, 300], [810, 300, 300]]);
    level.drag = 0.004;
    let fields = coarse().check(&file(&level), true).unwrap().fields;
    assert_eq!(fields["hit_rate"], 0.0);
    assert!(fields["solution"]["shots"].as_array().unwrap().len() > 1);
}

#[test]
fn a_level_that_cannot_be_won_has_no_solution() {
    let mut level = level(&[[150, 300, 900], [800, 300, 100]]);
    level.drag = 0.01;
    let verdict = coarse().check(&file(&level), true).unwrap();
    assert_eq!((verdict.passed, &verdict.fields["valid"]), (false, &json!(true)));
    assert_eq!(verdict.fields.get("solution"), Some(&json!(null)));
    let game = game(json!({ "fitness": "attraction" }));
    assert_eq!(game.prove(&level, &game.measure(&level).unwrap()), None);
}

#[test]
fn three_shots_end_the_round_and_moves_only_append_frames() {
    let moves = [launch(10.0, 0.1); 4];
    let rounds: Vec<_> = (0..=4).map(|count| play(&moves[..count])).collect();
    let origin = [248.0, 300.0];
    assert_eq!(
        rounds[0].outcome,
        Outcome::Playing(Controls::Launch { origin, reach: 150.0, tap: false })
    );
    assert_eq!((rounds[0].frames.len(), rounds[2].status.as_str()), (1, "1 shot left"));
    for pair in rounds[..4].windows(2) {
        assert!(pair[1].frames.len() > pair[0].frames.len());
        assert!(pair[1].frames.starts_with(&pair[0].frames) && pair[1].stage == pair[0].stage);
    }
    assert_eq!(rounds[3].outcome, Outcome::Lost);
    assert_eq!(rounds[4], rounds[3]);
    let later = coarse().play(&two_planets(), &moves, 5).unwrap().unwrap();
    assert_eq!(later.frames, rounds[3].frames[5..]);
}

#[test]
fn points_rise_with_nearness_and_fall_with_shots() {
    // Straight across, the ball rests on the left of the target, at an angle of pi.
    let status = |mark: f64, moves: &[Move]| {
        let mut level = level(&[[200, 300, 100], [600, 300, 900]]);
        level.target.angle = mark.to_radians();
        coarse().play(&file(&level), moves, 0).unwrap().unwrap().status
    };
    let (across, pass) = (launch(0.0, 0.4), launch(0.0, 0.0));
    assert_eq!(status(180.0, &[across]), "1000 points in 1 shot");
    assert_eq!(status(180.0, &[pass, across]), "800 points in 2 shots");
    assert_eq!(status(90.0, &[across]), "On the target: 2 shots left to reach the flag");
    assert_eq!(status(90.0, &[across, pass, pass]), "450 points in 3 shots");
    assert_eq!(status(0.0, &[across, pass, pass]), "300 points in 3 shots");
}

#[test]
fn a_lost_ball_costs_a_shot_and_comes_back() {
    let lost = play(&[launch(90.0, 1.0)]);
    assert_eq!(lost.status, "Ball lost: 2 shots left");
    assert_eq!((&lost.outcome, lost.frames.last()), (&play(&[]).outcome, lost.frames.first()));
}

#[test]
fn the_preview_is_a_second_and_a_half_or_ends_at_the_first_bounce() {
    let aim = |next| coarse().aim(&two_planets(), &[], &next).unwrap();
    let (away, flown) = (aim(launch(90.0, 1.0)), play(&[launch(90.0, 1.0)]));
    assert_eq!((away.len() - 1) as f64 * flown.frame_seconds, 1.5);
    for (point, frame) in away.iter().zip(&flown.frames) {
        let ball = frame.poses.iter().find(|pose| pose.sprite == 0).unwrap();
        assert_eq!(*point, [ball.x, ball.y].map(f64::from));
    }
    let across = aim(launch(0.0, 0.8));
    assert!(across.is_sorted_by_key(|point| point[0]));
    assert!((across.last().unwrap()[0] - 472.0).abs() < 1e-3);
}

#[test]
fn nonsense_is_harmless() {
    let (game, file) = (coarse(), two_planets());
    let odd = [f64::NAN, f64::INFINITY, -1e300, 1e300];
    for next in odd.map(|value| launch(value, value)).into_iter().chain([Move::Buttons(3)]) {
        let mut poses = play(&[next; 5]).frames.into_iter().flat_map(|frame| frame.poses);
        assert!(poses.all(|pose| pose.x.is_finite() && pose.y.is_finite()));
        assert!(game.aim(&file, &[], &next).unwrap().as_flattened().iter().all(|x| x.is_finite()));
    }
    assert!(game.play(&file, &[], usize::MAX).unwrap().unwrap().frames.is_empty());
    assert!(game.replay(&file, &json!({ "shots": "three" })).is_err());
    assert!(game.draw(&file, Some(&json!([1]))).is_err());
}
