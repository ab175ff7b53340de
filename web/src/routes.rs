//! What the page can ask for. `assets/types.d.ts` describes the answers.

use std::sync::Arc;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Path, Query, State};
use axum::http::header::{CONTENT_SECURITY_POLICY, CONTENT_TYPE, ETAG, IF_NONE_MATCH};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use isleforge_common::{Text, Tier};
use serde::{Deserialize, Serialize};

use crate::cache::Stamped;
use crate::fault::Fault;
use crate::film::Film;
use crate::lane::Lane;
use crate::moves::{self, Moves};
use crate::shelf::media_type;
use crate::site::Site;
use crate::{about, page};

const HEAD: &str = "<link rel=\"stylesheet\" href=\"style.css\">\n\
                    <script type=\"module\" src=\"page.js\"></script>";
const JSON: &str = "application/json";
const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

struct Desk {
    site: Arc<Site>,
    reading: Lane,
    /// For simulating, drawing and packing, so that those never hold up the charts.
    playing: Lane,
}

type Shared = State<Arc<Desk>>;
type Answer = Result<Response, Fault>;

#[derive(Deserialize)]
struct Filter {
    tier: Option<Tier>,
}

pub fn router(site: Site) -> Router {
    let desk = Desk { site: site.into(), reading: Lane::new(2, 256), playing: Lane::new(2, 16) };
    Router::new()
        .route("/", get(index))
        .route("/style.css", get(async || typed("text/css; charset=utf-8", page::STYLE)))
        .route("/page.js", get(async || typed("text/javascript; charset=utf-8", &**page::SCRIPT)))
        .route("/metrics", get(metrics))
        .route("/api/run", get(run))
        .route("/api/status", get(status))
        .route("/api/history", get(history))
        .route("/api/history/{island}", get(island_history))
        .route("/api/islands", get(islands))
        .route("/api/niches", get(niches))
        .route("/api/niches/{id}", get(draft))
        .route("/api/levels", get(levels))
        .route("/api/levels/{file}/solution", get(solution))
        .route("/api/levels/{file}/replay", get(replay))
        .route("/api/levels/{file}/play", post(play))
        .route("/api/levels/{file}/aim", post(aim))
        .route("/levels/{file}", get(file))
        .route("/levels.csv", get(csv))
        .route("/levels.zip", get(zip))
        .layer(DefaultBodyLimit::max(moves::MOST_BYTES))
        .with_state(desk.into())
}

impl Desk {
    async fn read(&self, work: impl FnOnce(&Site) -> Answer + Send + 'static) -> Answer {
        let site = self.site.clone();
        self.reading.run(move || work(&site)).await
    }

    async fn toil(&self, work: impl FnOnce(&Site) -> Answer + Send + 'static) -> Answer {
        let site = self.site.clone();
        self.playing.run(move || work(&site)).await
    }
}

fn typed(media_type: &'static str, body: impl IntoResponse) -> Response {
    ([(CONTENT_TYPE, media_type)], body).into_response()
}

fn encode(value: &impl Serialize) -> Result<Bytes, Fault> {
    serde_json::to_vec(value).map(Bytes::from).map_err(Fault::broken)
}

fn json(value: &impl Serialize) -> Answer {
    Ok(typed(JSON, encode(value)?))
}

/// An answer made from `source`, unless the page has it already.
fn fresh<T>(asked: &HeaderMap, source: Stamped<T>, answer: impl FnOnce(&T) -> Answer) -> Answer {
    let tag = source.1.tag();
    match asked.get(IF_NONE_MATCH).is_some_and(|known| *known == tag) {
        true => Ok((StatusCode::NOT_MODIFIED, [(ETAG, tag)]).into_response()),
        false => Ok(([(ETAG, tag)], answer(&source.0)?).into_response()),
    }
}

async fn index(desk: Shared) -> Answer {
    desk.read(|site| Ok(Html(page::document(&about::name(&site.reader), HEAD)).into_response()))
        .await
}

async fn metrics(desk: Shared) -> Answer {
    let idle = || Fault(StatusCode::NOT_FOUND, "only a live run has metrics".into());
    Ok(typed(OPEN_METRICS, desk.site.board.as_ref().ok_or_else(idle)?.metrics()))
}

async fn run(desk: Shared) -> Answer {
    desk.read(|site| json(&about::describe(&site.reader))).await
}

async fn status(desk: Shared) -> Answer {
    desk.read(|site| json(&site.status()?)).await
}

async fn history(desk: Shared, asked: HeaderMap) -> Answer {
    desk.read(move |site| fresh(&asked, site.history()?, |history| json(&history.overall()))).await
}

async fn island_history(desk: Shared, Path(island): Path<usize>, asked: HeaderMap) -> Answer {
    if island >= desk.site.reader.recipe().plan.islands.count {
        return Err(Fault::missing("island"));
    }
    desk.read(move |site| {
        fresh(&asked, site.history()?, |history| json(&history.island(island, usize::MAX)))
    })
    .await
}

async fn islands(desk: Shared, asked: HeaderMap) -> Answer {
    desk.read(move |site| fresh(&asked, site.history()?, |history| json(&history.standings())))
        .await
}

async fn niches(desk: Shared, asked: HeaderMap) -> Answer {
    desk.read(move |site| fresh(&asked, site.archive()?, |archive| json(&archive.leaders()))).await
}

async fn draft(desk: Shared, Path(id): Path<String>) -> Answer {
    desk.toil(move |site| json(&site.archive()?.0.draft(site.game(), &id)?)).await
}

async fn levels(desk: Shared, asked: HeaderMap) -> Answer {
    desk.read(move |site| fresh(&asked, site.shelf()?, |shelf| json(&shelf.cards(&shelf.entries))))
        .await
}

async fn solution(desk: Shared, Path(file): Path<String>) -> Answer {
    desk.read(move |site| json(&site.shelf()?.0.entry(&file)?.solution)).await
}

async fn replay(desk: Shared, Path(file): Path<String>) -> Answer {
    desk.toil(move |site| {
        let (shelf, _) = site.shelf()?;
        let entry = shelf.entry(&file)?;
        let make = || {
            let playback = site.game().replay(&shelf.level(entry)?, &entry.solution)?;
            encode(&playback.map(|playback| Film::new(playback, 0)))
        };
        Ok(typed(JSON, shelf.replay(&file, make)?))
    })
    .await
}

async fn play(desk: Shared, Path(file): Path<String>, asked: HeaderMap, body: Bytes) -> Answer {
    desk.toil(move |site| {
        let (level, Moves { list, skip }) = turn(site, &file, &asked, &body)?;
        json(&site.game().play(&level, &list, skip)?.map(|playback| Film::new(playback, skip)))
    })
    .await
}

/// The last move is the one being aimed.
async fn aim(desk: Shared, Path(file): Path<String>, asked: HeaderMap, body: Bytes) -> Answer {
    desk.toil(move |site| {
        let (level, Moves { list, .. }) = turn(site, &file, &asked, &body)?;
        let idle = || Fault(StatusCode::BAD_REQUEST, "there is no move to aim".into());
        let (next, made) = list.split_last().ok_or_else(idle)?;
        json(&site.game().aim(&level, made, next)?)
    })
    .await
}

/// A browser lets no other site send JSON here, so none can make this machine simulate.
fn turn(site: &Site, file: &str, asked: &HeaderMap, body: &[u8]) -> Result<(Text, Moves), Fault> {
    if !asked.get(CONTENT_TYPE).is_some_and(|kind| kind.as_bytes().starts_with(JSON.as_bytes())) {
        return Err(Fault(StatusCode::UNSUPPORTED_MEDIA_TYPE, format!("moves must be {JSON}")));
    }
    let (moves, (shelf, _)) = (Moves::parse(body)?, site.shelf()?);
    Ok((shelf.level(shelf.entry(file)?)?, moves))
}

/// Sandboxed, since an SVG file in a folder from elsewhere could hold a script.
async fn file(desk: Shared, Path(name): Path<String>, asked: HeaderMap) -> Answer {
    let policy = [(CONTENT_SECURITY_POLICY, "sandbox; default-src 'none'")];
    desk.read(move |site| {
        fresh(&asked, site.shelf()?, |shelf| {
            Ok(typed(media_type(&name), (policy, shelf.file(&name)?)))
        })
    })
    .await
}

async fn csv(desk: Shared, Query(Filter { tier }): Query<Filter>) -> Answer {
    desk.read(move |site| Ok(typed("text/csv; charset=utf-8", site.shelf()?.0.csv(tier)))).await
}

async fn zip(desk: Shared, Query(Filter { tier }): Query<Filter>) -> Answer {
    desk.toil(move |site| Ok(typed("application/zip", site.shelf()?.0.zip(tier)?))).await
}
