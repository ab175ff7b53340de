// Chooses the page from the address, and keeps it up to date.

import { archivePage } from "./archive.js";
import { badge, fill, html, panel, set } from "./dom.js";
import { download, galleryPage } from "./gallery.js";
import { levelPage } from "./level.js";
import { overviewPage } from "./overview.js";
import { IS_REPORT, get, oneAtATime } from "./source.js";
import { isLive, notePace } from "./workers.js";

/** A run stores a checkpoint this often, so asking more often would show little more. */
const POLL_MILLISECONDS = 2000;

/**
 * @param {Run} run
 * @returns {View}
 */
function configurationPage({ configuration }) {
  const url = `data:application/octet-stream,${encodeURIComponent(configuration)}`;
  const note = html("span", { class: "note" }, "Every setting, with the defaults filled in");
  const tables = configuration.trim().split(/\n\n(?=\[)/).map((table) => {
    const [, heading, rest] = /^(\[.*\])?([^]*)$/.exec(table) || [];
    return html("pre", {}, html("b", {}, heading), rest);
  });
  const element = panel(["run.toml", note, download(url, "run.toml", "Download")],
    html("div", { class: "configuration" }, ...tables));
  return { element, refresh: async () => null };
}

/** @type {[string, string, (run: Run) => View][]} */
const PAGES = [
  ["", "Overview", overviewPage],
  ["levels", "Levels", galleryPage],
  ["archive", "Archive", archivePage],
  ["configuration", "Configuration", configurationPage],
];

/** The page and the level that the address names. */
function whereabouts() {
  const [, name = "", file = ""] = location.hash.split("/");
  const page = Math.max(PAGES.findIndex(([path]) => path === name), 0);
  try {
    return { page, file: decodeURIComponent(file) };
  } catch (_) {
    return { page, file };
  }
}

const notice = html("p", { class: "notice", role: "alert", hidden: true });

/** @param {unknown} error */
function complain(error) {
  // A fetch that gets no answer at all fails with a TypeError.
  const gone = "The server is not answering. If the run has ended, open it with isleforge view.";
  notice.hidden = false;
  fill(notice, error instanceof Error && !(error instanceof TypeError) ? error.message : gone);
}

/**
 * @param {Run} run
 * @param {HTMLElement} main
 */
function openRun(run, main) {
  const links = PAGES.map(([path, title]) => html("a", { href: `#/${path}` }, title));
  fill(document.getElementsByTagName("nav")[0], ...links);
  const [phase, content] = [badge("phase", ""), html("div", { class: "stack" })];
  const about = html("span", { class: "note" }, `${run.game}, seed ${run.seed}`);
  const title = html("div", { class: "bar" }, html("h1", {}, run.name), phase, about);
  fill(main, notice, title, content);

  /** @type {{ views: View[], leaving: AbortController, stacked: boolean }} */
  const state = { views: [], leaving: new AbortController(), stacked: false };
  const refresh = oneAtATime(async () => {
    /** @type {Status} */
    const status = await get("status");
    notePace(status);
    set(phase, { class: `badge phase ${isLive(status) ? "live" : status.phase}` });
    fill(phase, status.phase);
    await Promise.all(state.views.map((view) => view.refresh(status)));
    notice.hidden = true;
  });

  const route = async () => {
    const { page, file } = whereabouts();
    links.forEach((link, index) => set(link, { "aria-current": index === page && "page" }));
    // A report is one long page, to scroll through or to print.
    const stacked = IS_REPORT && !file;
    if (!stacked || !state.stacked) {
      state.leaving.abort();
      const leaving = new AbortController();
      const pages = stacked ? PAGES : [PAGES[page]];
      const views = file ? [levelPage(file, leaving.signal)] : pages.map(([, , make]) => make(run));
      Object.assign(state, { views, leaving, stacked });
      fill(content, ...views.flatMap(({ element }, index) =>
        [stacked && index > 0 && html("h2", {}, PAGES[index][1]), element]));
      scrollTo(0, 0);
      await refresh();
    }
    if (stacked && page > 0) content.children[2 * page - 1].scrollIntoView();
    else if (stacked) scrollTo(0, 0);
  };
  addEventListener("hashchange", route);
  if (!IS_REPORT) {
    const poll = () => document.hidden || refresh();
    setInterval(poll, POLL_MILLISECONDS);
    document.addEventListener("visibilitychange", poll);
  }
  return route();
}

addEventListener("unhandledrejection", (event) => complain(event.reason));
const mainElement = fill(document.getElementsByTagName("main")[0], notice);
get("run").then((run) => openRun(run, mainElement));
