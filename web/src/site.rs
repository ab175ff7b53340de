//! What all requests share. Its methods block.

use isleforge_common::erased::AnyGame;
use isleforge_coordinator::{Board, Error, Reader};

use crate::about::Status;
use crate::archive::Archive;
use crate::cache::{Cached, Stamp, Stamped};
use crate::history::History;
use crate::shelf::Shelf;

pub struct Site {
    pub reader: Reader,
    /// Present when the run is in this process.
    pub board: Option<Board>,
    history: Cached<History>,
    archive: Cached<Archive>,
    shelf: Cached<Shelf>,
}

impl Site {
    pub fn new(reader: Reader, board: Option<Board>) -> Self {
        let (history, archive, shelf) = Default::default();
        Self { reader, board, history, archive, shelf }
    }

    pub fn game(&self) -> &dyn AnyGame {
        &**self.reader.recipe().game()
    }

    pub fn history(&self) -> Result<Stamped<History>, Error> {
        self.history.get(Stamp::of_run(self.reader.folder()), || History::read(&self.reader))
    }

    pub fn archive(&self) -> Result<Stamped<Archive>, Error> {
        self.archive.get(Stamp::of_run(self.reader.folder()), || Archive::read(&self.reader))
    }

    pub fn shelf(&self) -> Result<Stamped<Shelf>, Error> {
        self.shelf.get(Stamp::of_export(self.reader.folder()), || Shelf::read(&self.reader))
    }

    pub fn status(&self) -> Result<Status, Error> {
        // The board first: a run posts its end only after it has written its summary.
        let live = self.board.as_ref().map(Board::status);
        let summary = self.shelf()?.0.summary.clone();
        Ok(match live {
            Some(live) => Status::live((*live).clone(), summary),
            None => Status::stored(&self.history()?.0, summary),
        })
    }
}
