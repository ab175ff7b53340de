//! The exported levels: their list, their files, and both as downloads.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::io::{Cursor, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use axum::body::Bytes;
use isleforge_common::{Text, Tier};
use isleforge_coordinator::{Entry, Error, Reader, Summary, csv_field};
use serde::Serialize;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::fault::Fault;

const MOST_FILE_BYTES: u64 = 64 << 20;
/// An archive is put together in memory.
const MOST_ZIP_BYTES: usize = 256 << 20;
const KEPT_REPLAYS: usize = 16;
const EXCERPT_CHARACTERS: usize = 2000;

/// One export.
pub struct Shelf {
    folder: PathBuf,
    pub entries: Vec<Entry>,
    pub summary: Option<Summary>,
    replays: Mutex<VecDeque<(String, Bytes)>>,
}

/// An entry without its solution, which can be long.
#[derive(Serialize)]
pub struct Card<'a> {
    file: &'a str,
    preview: Option<&'a str>,
    score: f64,
    tier: Option<Tier>,
    brief: &'a str,
    measures: &'a BTreeMap<String, f64>,
    attachments: &'a [String],
    /// The start of a level that has no picture.
    excerpt: Option<String>,
}

impl Shelf {
    pub fn read(reader: &Reader) -> Result<Self, Error> {
        let (entries, summary) = (reader.levels()?, reader.summary()?);
        Ok(Self {
            folder: reader.folder().join("levels"),
            entries,
            summary,
            replays: <_>::default(),
        })
    }

    pub fn cards<'a>(&self, entries: &'a [Entry]) -> Vec<Card<'a>> {
        let card = |entry: &'a Entry| Card {
            file: &entry.file,
            preview: entry.preview.as_deref(),
            score: entry.score,
            tier: entry.tier,
            brief: &entry.brief,
            measures: &entry.measures,
            attachments: &entry.attachments,
            excerpt: match entry.preview {
                None => self.level(entry).ok().map(|level| excerpt(level.as_str())),
                Some(_) => None,
            },
        };
        entries.iter().map(card).collect()
    }

    pub fn entry(&self, file: &str) -> Result<&Entry, Fault> {
        self.entries.iter().find(|entry| entry.file == file).ok_or_else(|| Fault::missing("level"))
    }

    pub fn level(&self, entry: &Entry) -> Result<Text, Fault> {
        Ok(Text::decode(&entry.file, &self.load(&entry.file)?)?)
    }

    /// Only a file that the index lists.
    pub fn file(&self, name: &str) -> Result<Vec<u8>, Fault> {
        let listed = self.entries.iter().flat_map(Entry::files).find(|file| *file == name);
        self.load(listed.ok_or_else(|| Fault::missing("file"))?)
    }

    /// A folder may have come from anyone, so a link in it is not followed.
    fn load(&self, name: &str) -> Result<Vec<u8>, Fault> {
        let path = self.folder.join(name);
        let unreadable = |error| Fault::broken(format!("levels/{name}: cannot read: {error}"));
        let file = path.symlink_metadata().map_err(unreadable)?;
        if !file.is_file() || file.len() > MOST_FILE_BYTES || self.folder.is_symlink() {
            let most = MOST_FILE_BYTES >> 20;
            return Err(Fault::broken(format!(
                "levels/{name}: not a plain file within {most} MiB"
            )));
        }
        fs::read(path).map_err(unreadable)
    }

    /// The replay of `file`, made by `make` unless it is one of the last few.
    pub fn replay(
        &self,
        file: &str,
        make: impl FnOnce() -> Result<Bytes, Fault>,
    ) -> Result<Bytes, Fault> {
        let replays = || self.replays.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, replay)) = replays().iter().find(|(name, _)| name == file) {
            return Ok(replay.clone());
        }
        let replay = make()?;
        let mut replays = replays();
        replays.truncate(KEPT_REPLAYS - 1);
        replays.push_front((file.into(), replay.clone()));
        Ok(replay)
    }

    fn of_tier(&self, tier: Option<Tier>) -> Vec<&Entry> {
        self.entries.iter().filter(|entry| tier.is_none() || entry.tier == tier).collect()
    }

    /// A row for each level, and a column for each measure.
    pub fn csv(&self, tier: Option<Tier>) -> String {
        let entries = self.of_tier(tier);
        let measures: BTreeSet<&str> =
            entries.iter().flat_map(|entry| entry.measures.keys()).map(String::as_str).collect();
        let header = ["file", "tier", "brief", "score"].iter().chain(&measures);
        let mut csv = Vec::from_iter(header.map(|name| csv_field(name))).join(",") + "\n";
        for entry in entries {
            let tier = entry.tier.map(|tier| tier.to_string()).unwrap_or_default();
            let start =
                [csv_field(&entry.file), tier, csv_field(&entry.brief), entry.score.to_string()];
            let figure = |name: &&str| entry.measures.get(*name).map(f64::to_string);
            let figures = measures.iter().map(|name| figure(name).unwrap_or_default());
            csv += &(Vec::from_iter(start.into_iter().chain(figures)).join(",") + "\n");
        }
        csv
    }

    /// The levels with all their files, and an index that holds their solutions.
    pub fn zip(&self, tier: Option<Tier>) -> Result<Vec<u8>, Fault> {
        let entries = self.of_tier(tier);
        let (mut zip, mut size) = (ZipWriter::new(Cursor::new(Vec::new())), 0);
        let mut add = |name: &str, bytes: &[u8]| {
            size += bytes.len();
            if size > MOST_ZIP_BYTES {
                let most = MOST_ZIP_BYTES >> 20;
                return Err(Fault::too_large(format!("over {most} MiB; copy the levels folder")));
            }
            zip.start_file(name, SimpleFileOptions::default()).map_err(Fault::broken)?;
            zip.write_all(bytes).map_err(Fault::broken)
        };
        for name in BTreeSet::from_iter(entries.iter().flat_map(|entry| entry.files())) {
            add(name, &self.load(name)?)?;
        }
        add("index.json", &serde_json::to_vec_pretty(&entries).map_err(Fault::broken)?)?;
        Ok(zip.finish().map_err(Fault::broken)?.into_inner())
    }
}

/// Anything but a picture is a download.
pub fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("png") => "image/png",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    }
}

pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(EXCERPT_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
