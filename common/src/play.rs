//! Moves and frames: how a page replays and plays a level without knowing its game.

use serde::{Deserialize, Serialize};

use crate::draw::{Point, Rect, Scene, Shape};

/// One input from a player.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Move {
    /// `angle` is in degrees, anticlockwise from +x as seen on screen; `power` is 0 to 1; `tap` is
    /// in seconds after release.
    Launch { angle: f64, power: f64, tap: Option<f64> },
    /// The buttons held for one frame: bit `i` is button `i` of [`Controls::Buttons`].
    Buttons(u8),
}

/// What the player can do next.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Controls {
    /// Drag back from `origin`, by `reach` for full power. With `tap`, a click in flight acts.
    Launch { origin: Point, reach: f64, tap: bool },
    /// Hold buttons; every frame takes one move.
    Buttons(Vec<Button>),
}

/// A button, and the keys that press it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Button {
    pub label: &'static str,
    /// As in the browser's `KeyboardEvent.code`.
    pub keys: &'static [&'static str],
}

/// Where a game stands after its last frame.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Playing(Controls),
    Won,
    Lost,
}

/// A sprite at a place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// An index into [`Playback::sprites`].
    pub sprite: u32,
    pub x: f32,
    pub y: f32,
    /// Radians, from +x towards +y.
    pub angle: f32,
}

/// Everything that can move or vanish, at one instant, from back to front.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    pub poses: Vec<Pose>,
    /// The part of the stage to show, if not all of it.
    pub camera: Option<Rect>,
}

/// A game played for a while. The stage and the sprites depend on the level alone, so that a page
/// can keep them while it asks for further frames.
#[derive(Clone, Debug, PartialEq)]
pub struct Playback {
    /// What never changes.
    pub stage: Scene,
    /// Drawings around their own origin.
    pub sprites: Vec<Vec<Shape>>,
    /// With no moves, one frame shows the start. More moves only ever append frames, and the first
    /// frame that a launch appends is one `frame_seconds` after its release.
    pub frames: Vec<Frame>,
    pub frame_seconds: f64,
    pub outcome: Outcome,
    /// A few words for the player, such as the shots left.
    pub status: String,
}
