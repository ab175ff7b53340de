//! A run as CSV, one row a step, in the form of the framework's recordings.

use std::fmt::{self, Write};

use crate::buttons::Buttons;
use crate::sim::{Course, Status, World};

const HEADER: &str = "step,tick,buttons,x,y,xa,ya,on_ground,jump_time,mode,coins,status,sprites\n";

/// Plays until the buttons run out or the game ends. Row 0 is the opening step. Also gives the last
/// state, and how many of the buttons were used.
pub fn record<'a>(course: &'a Course, run: &[Buttons]) -> (String, World<'a>, usize) {
    let (mut csv, mut world, mut steps) = (HEADER.to_string(), World::start(course), 0);
    // Writing to a string cannot fail.
    let _ = write_row(&mut csv, 0, Buttons::NONE, &world);
    while let (Some(&buttons), Status::Running) = (run.get(steps), world.status) {
        world.step(buttons);
        steps += 1;
        let _ = write_row(&mut csv, steps, buttons, &world);
    }
    (csv, world, steps)
}

fn write_row(out: &mut String, step: usize, buttons: Buttons, world: &World) -> fmt::Result {
    let (player, body) = (&world.player, &world.player.body);
    let [x, y, xa, ya] = [body.x, body.y, body.xa, body.ya].map(Float);
    write!(out, "{step},{},{buttons},{x},{y},{xa},{ya},", world.tick)?;
    let (grounded, mode) = (u8::from(body.grounded), player.mode as u8);
    write!(out, "{grounded},{},{mode},{},{},", player.jump, world.coins, world.status)?;
    for (index, sprite) in world.sprites.iter().enumerate() {
        let (gap, x, y) = (if index > 0 { ";" } else { "" }, sprite.body.x, sprite.body.y);
        write!(out, "{gap}{}:{}:{}", sprite.type_number(), Float(x), Float(y))?;
    }
    writeln!(out)
}

/// Java's notation, with enough digits to give back the same 32 bits.
struct Float(f32);

impl fmt::Display for Float {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.0;
        if value == 0.0 || (1e-3..1e7).contains(&value.abs()) {
            return write!(f, "{value:?}");
        }
        let shortest = format!("{value:E}");
        if shortest.contains('.') { f.write_str(&shortest) } else { write!(f, "{value:.1E}") }
    }
}
