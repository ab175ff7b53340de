//! `report.html`: the page, with the answers to its requests inside it.

use std::collections::BTreeMap;

use isleforge_coordinator::{Entry, Error, Reader};
use serde::Serialize;

use crate::about::{self, Status};
use crate::archive::Archive;
use crate::history::History;
use crate::page;
use crate::shelf::{Shelf, media_type};

const MOST_LEVELS: usize = 500;
/// For level files and pictures together, before they are encoded.
const MOST_FILE_BYTES: usize = 8 << 20;
/// For the charts of all single islands together.
const MOST_POINTS: usize = 16_384;
const POLICY: &str =
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/// The run as one page that needs no server and no other file.
pub fn report(reader: &Reader) -> Result<String, Error> {
    let (history, shelf) = (History::read(reader)?, Shelf::read(reader)?);
    let shown = &shelf.entries[..shelf.entries.len().min(MOST_LEVELS)];
    let islands = reader.recipe().plan.islands.count;
    let mut answers = vec![
        answer("run", &about::describe(reader)),
        answer("status", &Status::stored(&history, shelf.summary.clone())),
        answer("history", &history.overall()),
        answer("islands", &history.standings()),
        answer("niches", &Archive::read(reader)?.leaders()),
        answer("levels", &shelf.cards(shown)),
        answer("files", &files(&shelf, shown)),
    ];
    answers.extend((0..islands).map(|island| {
        answer(&format!("history/{island}"), &history.island(island, MOST_POINTS / islands))
    }));
    // With no `<` in it, no name can end the element.
    let answers = answers.join(",\n").replace('<', "\\u003c");
    let head = format!(
        "<meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <style>\n{}</style>\n\
         <script type=\"application/json\" id=\"answers\">{{{answers}}}</script>\n\
         <script type=\"module\">\n{}</script>",
        page::STYLE,
        *page::SCRIPT,
    );
    Ok(page::document(&about::name(reader), &head))
}

fn answer(path: &str, value: &impl Serialize) -> String {
    // Only maps with keys that are not strings can fail, and there are none.
    format!("\"{path}\":{}", serde_json::to_string(value).unwrap_or_default())
}

/// Each level and its picture as data URLs, until the room runs out. A picture keeps the name of
/// its PNG, but is the SVG if that is smaller.
fn files<'a>(shelf: &Shelf, entries: &'a [Entry]) -> BTreeMap<&'a str, String> {
    let (mut files, mut room) = (BTreeMap::new(), MOST_FILE_BYTES);
    for name in entries.iter().flat_map(|entry| entry.preview.iter().chain([&entry.file])) {
        let vector = name.strip_suffix(".png").map(|stem| format!("{stem}.svg"));
        let forms = vector.iter().chain([name]);
        let forms = forms.filter_map(|form| Some((media_type(form), shelf.file(form).ok()?)));
        let Some((kind, bytes)) = forms.min_by_key(|(_, bytes)| bytes.len()) else { continue };
        let Some(left) = room.checked_sub(bytes.len()) else { break };
        room = left;
        files.insert(name.as_str(), page::data_url(kind, &bytes));
    }
    files
}
