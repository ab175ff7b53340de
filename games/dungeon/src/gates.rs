//! Where locks can go so that they cannot be walked round, even on a map with loops.
//!
//! Take the rooms more than `k` doors from the entrance, and of those the part joined to the exit.
//! Gate `k` is the doors into that part. Every way to the exit passes every gate, in order, and a
//! room's *stage* is the number of gates before it. So a key is safe in any room whose stage is at
//! most its gate's number.

use crate::layout::Layout;
use crate::map::Map;

#[derive(Clone, Debug)]
pub struct Gates {
    /// The doors of each gate.
    pub doors: Vec<Vec<usize>>,
    /// The rooms before the last gate, in order of stage.
    rooms: Vec<usize>,
    /// Where each stage starts in `rooms`, and where the last ends.
    starts: Vec<usize>,
}

impl Gates {
    pub fn new(map: &Map, layout: &Layout) -> Self {
        let count = layout.hops.len();
        let depth = |room| layout.from_start.depth(room).unwrap_or_default() as usize;
        let (mut doors, mut stages) = (vec![Vec::new(); count], vec![Vec::new(); count + 1]);
        let (mut staged, mut passed) = (vec![false; map.rooms.len()], vec![false; map.doors.len()]);
        // The part joined to the exit grows as the least depth allowed in it falls.
        let mut waiting = vec![layout.path[count]];
        for stage in (0..=count).rev() {
            let mut open = std::mem::take(&mut waiting);
            while let Some(room) = open.pop() {
                if std::mem::replace(&mut staged[room], true) {
                    continue;
                }
                stages[stage].push(room);
                for &door in &map.rooms[room].links {
                    if std::mem::replace(&mut passed[door], true) {
                        continue;
                    }
                    let before = waiting.len();
                    for &next in &map.doors[door].links {
                        if depth(next) >= stage { open.push(next) } else { waiting.push(next) }
                    }
                    if waiting.len() > before {
                        doors[stage - 1].push(door);
                    }
                }
            }
        }
        let (mut rooms, mut starts) = (Vec::new(), vec![0]);
        for stage in &stages[..count] {
            rooms.extend(stage);
            starts.push(rooms.len());
        }
        Self { doors, rooms, starts }
    }

    /// The rooms from stage `first` up to gate `gate`. There is always one.
    pub fn rooms_before(&self, first: usize, gate: usize) -> &[usize] {
        &self.rooms[self.starts[first]..self.starts[gate + 1]]
    }
}
