//! Dungeon item placement for Isleforge.
