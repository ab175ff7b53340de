//! Drawing, replaying and playing.

use isleforge_common::Game;
use isleforge_common::play::{Controls, Move, Outcome};
use proptest::prelude::*;
use serde_json::json;

use crate::{default_game, game, proven, text};

#[test]
fn a_replay_follows_the_player_to_the_exit() {
    let game = default_game();
    let (_, proof) = proven(&game, 1).next().unwrap();
    let playback = game.replay(&text(&proof.level), &proof.solution).unwrap().unwrap();
    assert_eq!(playback.outcome, Outcome::Won);
    assert_eq!(playback.frames.len() as f64, proof.measures["steps"] + 1.0);
    for frame in &playback.frames {
        let (camera, player) = (frame.camera.unwrap(), frame.poses.last().unwrap());
        assert!((camera.x..camera.x + camera.width).contains(&player.x.into()));
        assert!(frame.poses.iter().all(|pose| (pose.sprite as usize) < playback.sprites.len()));
    }
    let draw = |solution| game.draw(&text(&proof.level), solution).unwrap().unwrap();
    assert!(draw(Some(&proof.solution)).to_svg().len() > draw(None).to_svg().len() + 2_000);
}

#[test]
fn playing_appends_frames_and_takes_coins() {
    let level = text("-M--o----F\nXXXXXXXXXX");
    let right = [Move::Buttons(2); 100];
    let play =
        |moves: usize, skip| default_game().play(&level, &right[..moves], skip).unwrap().unwrap();
    let (start, all) = (play(0, 0), play(100, 0));
    assert!(matches!(start.outcome, Outcome::Playing(Controls::Buttons(_))));
    assert_eq!((start.frames.len(), start.frames[0].poses.len()), (1, 2));
    assert_eq!(play(20, 15).frames, all.frames[15..=20]);
    assert_eq!((&all.outcome, all.frames.last().unwrap().poses.len()), (&Outcome::Won, 1));
    assert!(all.frames.len() < 50 && all.status.starts_with("Coins 1"));
    assert_eq!((start.stage, start.sprites), (all.stage, all.sprites));
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn any_grid_can_be_played_drawn_and_searched(
        tiles in r"(-{1,6}|[MFX#DSCQ!U?@L12o%|tT<>\[\]Bb*gEGkKrRyYé]){40,200}",
        columns in 1..20_usize,
        moves in prop::collection::vec((any::<u8>(), 1..12_usize), 0..60),
    ) {
        let tiles: Vec<char> = tiles.chars().collect();
        let rows: Vec<String> = tiles.chunks_exact(columns).take(64).map(String::from_iter).collect();
        let (game, level) = (game(json!({ "budget": 5_000 })), text(&rows.join("\n")));
        let moves: Vec<_> = moves.iter().flat_map(|&(bits, n)| vec![Move::Buttons(bits); n]).collect();
        prop_assert!(game.play(&level, &moves, 0).unwrap().unwrap().frames.len() <= moves.len() + 1);
        let solution = game.check(&level, true).unwrap().fields["solution"].clone();
        prop_assert!(game.draw(&level, Some(&solution)).unwrap().is_some());
        if !solution.is_null() {
            prop_assert_eq!(game.replay(&level, &solution).unwrap().unwrap().outcome, Outcome::Won);
        }
    }
}
