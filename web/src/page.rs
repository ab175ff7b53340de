//! The page's files, embedded in the binary.

use std::sync::LazyLock;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use isleforge_common::draw::escape;

pub const STYLE: &str = include_str!("../assets/style.css");
const ICON: &str = include_str!("../assets/icon.svg");

/// Each comes after those that it imports.
const MODULES: [&str; 15] = [
    include_str!("../assets/dom.js"),
    include_str!("../assets/format.js"),
    include_str!("../assets/source.js"),
    include_str!("../assets/chart.js"),
    include_str!("../assets/islands.js"),
    include_str!("../assets/workers.js"),
    include_str!("../assets/overview.js"),
    include_str!("../assets/archive.js"),
    include_str!("../assets/gallery.js"),
    include_str!("../assets/stage.js"),
    include_str!("../assets/session.js"),
    include_str!("../assets/launch.js"),
    include_str!("../assets/buttons.js"),
    include_str!("../assets/level.js"),
    include_str!("../assets/main.js"),
];

/// The modules as one, since a single file has nowhere to import from. So an import must fit on
/// one line, and no two modules may share a top-level name.
pub static SCRIPT: LazyLock<String> = LazyLock::new(|| {
    let lines = MODULES.iter().flat_map(|module| module.split_inclusive('\n'));
    lines.filter(|line| !line.starts_with("import ")).collect()
});

/// The document. `head` is HTML that brings in the style and the script.
pub fn document(name: &str, head: &str) -> String {
    let (name, icon) = (escape(name), data_url("image/svg+xml", ICON.as_bytes()));
    format!(
        r##"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{name} · Isleforge</title>
<link rel="icon" href="{icon}">
{head}
</head>
<body>
<header><a class="brand" href="#/"><img src="{icon}" alt="">Isleforge</a><nav></nav></header>
<main><noscript>This page draws itself with JavaScript, which is switched off.</noscript></main>
</body>
</html>
"##
    )
}

pub fn data_url(media_type: &str, bytes: &[u8]) -> String {
    format!("data:{media_type};base64,{}", STANDARD.encode(bytes))
}
