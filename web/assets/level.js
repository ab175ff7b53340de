// One level: its replay, a game to play, its measures and its files.

import { holdButtons } from "./buttons.js";
import { button, choice, facts, fill, html, menu, panel, set, vacancy } from "./dom.js";
import { figure, spaced } from "./format.js";
import { download, levelBadges, levelLink, levelName, levelPicture } from "./gallery.js";
import { Launcher } from "./launch.js";
import { Session } from "./session.js";
import { IS_REPORT, fileUrl, get, post, watcher } from "./source.js";
import { Stage, animate, framesOf } from "./stage.js";

const SPEEDS = [0.25, 1, 2, 4];

/**
 * @param {Film} film
 * @param {Art} art
 * @param {AbortSignal} signal
 */
function replayer(film, art, signal) {
  const [stage, frames] = [new Stage(art), framesOf(film)];
  const [last, state] = [frames.length - 1, { position: 0, playing: false, turn: 0 }];
  const slider = html("input", { type: "range", max: last, "aria-label": "Position" });
  const clock = html("span", { class: "note clock" });
  const status = html("strong", { class: "status" });
  const speed = menu("Speed", SPEEDS.map((factor) => `${factor}×`), () => null);
  speed.selectedIndex = SPEEDS.indexOf(1);
  const seconds = (/** @type {number} */ frame) => (frame * film.frame_seconds).toFixed(1);

  const seek = (/** @type {number} */ position) => {
    state.position = Math.min(position, last);
    const frame = Math.floor(state.position);
    stage.show(frames[frame]);
    slider.value = `${frame}`;
    fill(clock, `${seconds(frame)} / ${seconds(last)} s`);
    const verdict = film.outcome === "won" ? "Solved" : "Not solved";
    fill(status, frame === last ? `${verdict}: ${film.status}` : "The proven solution");
    set(element, { "data-outcome": frame === last && `${film.outcome}` });
  };
  const play = (/** @type {boolean} */ playing) => {
    const turn = ++state.turn;
    state.playing = playing;
    fill(toggle, playing ? "Pause" : state.position === last ? "Again" : "Resume");
    if (!playing) return;
    if (state.position === last) seek(0);
    animate(signal, (passed) => {
      if (turn !== state.turn) return false;
      seek(state.position + (passed * SPEEDS[speed.selectedIndex]) / film.frame_seconds);
      if (state.position === last) play(false);
      return true;
    });
  };
  const toggle = set(button("", () => play(!state.playing)), { class: "toggle" });
  slider.addEventListener("input", () => {
    seek(Number(slider.value));
    play(false);
  });
  const element = html("div", { class: "replay" }, html("div", { class: "screen" }, stage.element),
    html("div", { class: "bar" }, toggle, slider, clock, speed), status);
  seek(0);
  play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  return element;
}

/**
 * The part of the page that switches between watching, playing and the picture.
 * @param {Level} level
 * @param {string} path
 * @param {AbortSignal} leaving
 */
async function theatre(level, path, leaving) {
  /** @type {Film | null} */
  const replay = IS_REPORT ? null : await get(`${path}/replay`);
  const body = html("div", { class: "theatre" });
  if (!replay || !replay.art || !replay.frames.length || leaving.aborted) {
    return { modes: null, body: fill(body, levelPicture(level)) };
  }
  const { art } = replay;
  let scene = new AbortController();
  leaving.addEventListener("abort", () => scene.abort());
  const cut = () => {
    scene.abort();
    scene = new AbortController();
    return scene.signal;
  };
  /** @type {Film | null} */
  let start = null;
  const play = async () => {
    const signal = cut();
    const film = start = start || await post(`${path}/play`, { moves: [] });
    if (signal.aborted) return;
    if (!film || !film.art) {
      fill(body, vacancy("Not playable", "This game can be watched, but not played."));
      return;
    }
    const session = new Session(path, film, film.art, signal, play);
    fill(body, session.element);
    const { launch, buttons } = film.outcome.playing || {};
    if (launch) new Launcher(session, launch);
    if (buttons) holdButtons(session, buttons);
    session.screen.focus({ preventScroll: true });
  };
  const watch = () => fill(body, replayer(replay, art, cut()));
  const look = () => cut() && fill(body, levelPicture(level));
  watch();
  const modes = choice(["Replay", "Play", "Picture"], 0, (index) => [watch, play, look][index]());
  return { modes, body };
}

/**
 * @param {Level} level
 * @param {string} path
 */
function levelFiles(level, path) {
  const names = [level.file, ...(IS_REPORT ? [] : level.attachments)];
  const links = names.map((one) => download(fileUrl(one), one, one));
  const name = `${levelName(level)}.solution.json`;
  if (!IS_REPORT) links.push(download(`api/${path}/solution`, name, name));
  const advice = "To replay and play this level, open the run's folder with isleforge view.";
  return [
    html("div", { class: "files" }, ...links),
    IS_REPORT && html("p", { class: "note" }, advice),
  ];
}

/**
 * @param {string} file
 * @param {AbortSignal} leaving
 * @returns {View}
 */
export function levelPage(file, leaving) {
  const element = html("div", { class: "stack" }, html("p", { class: "note" }, "Loading…"));
  const back = html("a", { href: "#/levels", class: "back" }, "← Levels");
  let shown = "";
  const ask = watcher(async (/** @type {Level[]} */ levels) => {
    const index = levels.findIndex((level) => level.file === file);
    const level = levels[index];
    if (!level) {
      fill(element, back, vacancy("No such level", `This run has not exported ${file}.`));
      return;
    }
    // A resumed run can export another level under the same name.
    if (shown && shown !== JSON.stringify(level)) location.reload();
    if (shown) return;
    shown = JSON.stringify(level);
    const path = `levels/${encodeURIComponent(file)}`;
    const { modes, body } = await theatre(level, path, leaving).catch((error) => ({
      modes: null,
      body: vacancy("This level cannot be shown", error.message),
    }));
    const step = (/** @type {number} */ by, /** @type {string} */ label) => levels.length > 1 &&
      html("a", { class: "button", href: levelLink(levels[(index + by) % levels.length]) }, label);
    const steps = [step(levels.length - 1, "Previous"), step(1, "Next")];
    /** @type {[string, string][]} */
    const measures = Object.entries(level.measures).map(([n, value]) => [spaced(n), figure(value)]);
    fill(element,
      html("div", { class: "bar" }, back, html("h2", {}, levelName(level)), ...levelBadges(level),
        html("div", { class: "tools" }, modes, ...steps)),
      html("div", { class: "columns level" },
        html("div", { class: "stack" }, html("section", { class: "panel" }, body),
          panel(["Files"], ...levelFiles(level, path))),
        panel(["Measures"], facts([["score", figure(level.score)], ...measures]))));
  });
  return { element, refresh: () => ask("levels") };
}
