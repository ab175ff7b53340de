//! The rules of the Mario AI Framework 0.8.0, exact to the last bit of every 32-bit float.

mod body;
mod clearing;
mod contact;
mod course;
mod player;
mod sprite;
mod tiles;

use std::fmt;
use std::rc::Rc;

pub use body::cell;
pub use course::Course;
pub use player::{Mode, Player};
pub use sprite::{Kind, Sprite};

use crate::buttons::Buttons;
use crate::level::MAX_COLUMNS;

/// The side of the screen, in pixels.
pub const SCREEN: f32 = 256.0;
/// Cannons fire on every tick that is a multiple of this.
pub const RELOAD: u32 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Running,
    Win,
    Lose,
    TimeOut,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["RUNNING", "WIN", "LOSE", "TIME_OUT"][*self as usize])
    }
}

/// A game in progress. It is small and cheap to copy, because a search copies it all the time.
#[derive(Debug)]
pub struct World<'a> {
    pub course: &'a Course,
    pub player: Player,
    pub status: Status,
    pub tick: u32,
    pub coins: u32,
    /// During a tick, the first `listed` take part and the rest were created in it.
    pub sprites: Vec<Sprite>,
    listed: usize,
    /// Steps for which everything stands still, after a change of mode.
    pause: u8,
    /// The cells near enough to the camera, on the last tick, for their enemies to have started.
    window: Window,
    /// The numbers of the cells whose tile has changed, in rising order.
    changed: Option<Rc<Vec<u32>>>,
}

/// Inclusive bounds.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Window {
    columns: [i32; 2],
    rows: [i32; 2],
}

const _: () = assert!(16 * MAX_COLUMNS <= u16::MAX as usize);

impl Window {
    const EMPTY: Self = Self { columns: [0, -1], rows: [0, -1] };

    fn around([x, y]: [f32; 2]) -> Self {
        // The camera is never outside 16 bits, and the narrower cast is the quicker.
        let whole = |pixels: f32| i32::from(pixels as u16);
        let span = |from: f32| [whole(from) / 16 - 1, whole(from + SCREEN) / 16 + 1];
        Self { columns: span(x), rows: span(y) }
    }

    fn holds(&self, column: i32, row: i32) -> bool {
        (self.columns[0]..=self.columns[1]).contains(&column)
            && (self.rows[0]..=self.rows[1]).contains(&row)
    }
}

impl Clone for World<'_> {
    fn clone(&self) -> Self {
        Self { sprites: self.sprites.clone(), changed: self.changed.clone(), ..*self }
    }

    /// Keeps the allocation of the sprites.
    fn clone_from(&mut self, other: &Self) {
        let mut sprites = std::mem::take(&mut self.sprites);
        sprites.clone_from(&other.sprites);
        *self = Self { sprites, changed: other.changed.clone(), ..*other };
    }
}

impl<'a> World<'a> {
    /// The game as a player first sees it: after the one empty step that the framework opens with.
    pub fn start(course: &'a Course) -> Self {
        let mut world = Self {
            course,
            player: Player::new(course.start),
            status: Status::Running,
            tick: 0,
            coins: 0,
            sprites: Vec::new(),
            listed: 0,
            pause: 0,
            window: Window::EMPTY,
            changed: None,
        };
        world.step(Buttons::NONE);
        world
    }

    /// Takes steps until the buttons run out or the game ends.
    pub fn play(&mut self, run: impl IntoIterator<Item = Buttons>) -> Status {
        for buttons in run {
            if self.status != Status::Running {
                break;
            }
            self.step(buttons);
        }
        self.status
    }

    /// The top left corner of the screen.
    pub fn camera(&self) -> [f32; 2] {
        let follow =
            |at: f32, tiles: i32| (at - SCREEN / 2.0).clamp(0.0, (16 * (tiles - 16).max(0)) as f32);
        let body = &self.player.body;
        [follow(body.x, self.course.columns), follow(body.y, self.course.rows)]
    }

    pub fn is_paused(&self) -> bool {
        self.pause > 0
    }

    pub fn step(&mut self, buttons: Buttons) {
        if self.status != Status::Running {
            return;
        }
        if self.pause > 0 {
            self.pause -= 1;
            return;
        }
        if self.tick == self.course.last_tick {
            self.status = Status::TimeOut;
            return;
        }
        self.tick += 1;
        self.listed = self.sprites.len();
        let camera = self.camera();
        let fireballs = self.cull(camera[0]);
        self.spawn(Window::around(camera));
        for index in 0..self.listed {
            if self.sprites[index].alive {
                self.update_sprite(index);
            }
        }
        if self.player_lives() {
            self.update_player(buttons, fireballs);
        }
        if !self.sprites.is_empty() {
            self.touch_player();
            self.resolve_strikes();
            if self.listed < self.sprites.len() {
                self.sprites.rotate_left(self.listed);
            }
            self.sprites.retain(|sprite| sprite.alive);
        }
    }

    fn player_lives(&self) -> bool {
        self.status != Status::Lose
    }

    /// Removes what is too far from the camera, and counts the fireballs left.
    fn cull(&mut self, camera: f32) -> usize {
        let (left, right) = (camera - 64.0, camera + SCREEN + 64.0);
        let bottom = (16 * self.course.rows + 32) as f32;
        let is_out = |body: &body::Body| body.x < left || body.x > right || body.y > bottom;
        if is_out(&self.player.body) {
            self.status = Status::Lose;
        }
        let mut fireballs = 0;
        for sprite in &mut self.sprites {
            sprite.alive = !is_out(&sprite.body);
            fireballs += usize::from(sprite.alive && sprite.kind == Kind::Fireball);
        }
        fireballs
    }

    fn spawn(&mut self, window: Window) {
        let before = std::mem::replace(&mut self.window, window);
        let firing = self.tick.is_multiple_of(RELOAD);
        if window == before && !firing {
            return;
        }
        let (course, x, [mut first, last]) = (self.course, self.player.body.x, window.columns);
        if !firing && window.rows == before.rows && first >= before.columns[0] {
            first = first.max(before.columns[1] + 1).min(last + 1);
        }
        for (tag, source) in course.sources(first, last) {
            let at = (source.column, source.row);
            if !window.holds(at.0, at.1) {
                continue;
            }
            let middle = (16 * source.column + 8) as f32;
            let towards = i8::from(middle < x - 16.0) - i8::from(middle > x + 16.0);
            match source.enemy {
                None if firing && towards != 0 => self.create(Sprite::bullet(at, towards)),
                Some((enemy, winged))
                    if !before.holds(at.0, at.1)
                        && !self.sprites.iter().any(|sprite| sprite.tag == Some(tag)) =>
                {
                    self.create(Sprite::enemy(enemy, winged, at, towards, tag));
                }
                _ => {}
            }
        }
    }

    /// A new sprite is updated once, at once, and joins the list when the tick ends.
    #[inline(never)]
    fn create(&mut self, sprite: Sprite) {
        self.sprites.push(sprite);
        self.update_sprite(self.sprites.len() - 1);
    }
}
