// The archive as a map of niches, and the leader of the chosen one.

import { badge, easel, excerpt, facts, fill, html, menu, panel, svg, vacancy } from "./dom.js";
import { TIERS, figure, shading, spaced, whole } from "./format.js";
import { rampKey } from "./islands.js";
import { IS_REPORT, get, oneAtATime, watcher } from "./source.js";

/** @type {Axis} Stands in for an axis that the game does not have. */
const NO_AXIS = { name: "", low: 0, high: 1, bins: 1 };
const MOST_EMPTY_CELLS_DRAWN = 1024;

/**
 * The value at the start of a bin.
 * @param {Axis} axis
 * @param {number} bin
 */
function edge({ low, high, bins }, bin) {
  return figure(Number((low + ((high - low) * bin) / bins).toPrecision(3)));
}

/**
 * The bins whose edges have room for a label.
 * @param {Axis} axis
 * @param {number} most
 */
function labelledEdges({ name, bins }, most) {
  const stride = Math.ceil(bins / Math.max(most, 1));
  return name ? Array.from({ length: Math.floor(bins / stride) + 1 }, (_, i) => i * stride) : [];
}

/**
 * @param {Axis[]} axes
 * @param {Point} size
 * @param {Leader[]} leaders One for each filled cell.
 * @param {(leader: Leader, box: Record<string, number>) => SVGElement} drawCell
 */
function nicheGrid([across, up], [width, height], leaders, drawCell) {
  const [left, top, right, bottom] = [up.name ? 58 : 16, 8, width - 16, height - 42];
  const [wide, high] = [(right - left) / across.bins, (bottom - top) / up.bins];
  const gap = Math.min(3, wide / 8, high / 8);
  const box = (/** @type {number[]} */ [x, y]) => ({
    x: left + x * wide + gap / 2,
    y: bottom - (y + 1) * high + gap / 2,
    width: wide - gap,
    height: high - gap,
    rx: 2 * gap,
  });
  const cells = across.bins * up.bins;
  const ground = cells > MOST_EMPTY_CELLS_DRAWN
    ? [{ x: left, y: top, width: right - left, height: bottom - top }]
    : Array.from({ length: cells }, (_, i) => box([i % across.bins, Math.floor(i / across.bins)]));
  const centre = (left + right) / 2;
  const upright = `translate(12 ${(top + bottom) / 2}) rotate(-90)`;
  return [
    ...ground.map((place) => svg("rect", { class: "vacant", ...place })),
    ...leaders.map((leader) => drawCell(leader, box(leader.cell))),
    ...labelledEdges(across, (right - left) / 48).map((bin) =>
      svg("text", { class: "middle", x: left + bin * wide, y: bottom + 16 }, edge(across, bin))),
    ...labelledEdges(up, (bottom - top) / 24).map((bin) =>
      svg("text", { class: "end", x: left - 6, y: bottom - bin * high + 4 }, edge(up, bin))),
    svg("text", { class: "middle axis", x: centre, y: height - 4 }, spaced(across.name)),
    svg("text", { class: "middle axis", transform: upright }, spaced(up.name)),
  ];
}

/** @param {Leader} leader */
async function draftPicture(leader) {
  if (IS_REPORT) return null;
  /** @type {Draft} */
  const draft = await get(`niches/${leader.id}`);
  if (!draft.svg) return excerpt(draft.text || "");
  const src = `data:image/svg+xml,${encodeURIComponent(draft.svg)}`;
  const image = html("img", { src, alt: "The leader's unproven draft" });
  await image.decode();
  return html("div", { class: "picture" }, image);
}

/**
 * @param {Run} run
 * @returns {View}
 */
export function archivePage(run) {
  const axes = [0, 1].map((index) => run.axes[index] || NO_AXIS);
  /** @type {{ all: Leader[], shown: Leader[], cell: string, described: string }} */
  const state = { all: [], shown: [], cell: "", described: "" };
  const chosen = () => state.shown.find(({ cell }) => `${cell}` === state.cell) || state.shown[0];

  const detail = html("div", { class: "leader" });
  const describe = oneAtATime(async () => {
    const leader = chosen();
    const identity = leader ? `${leader.id} ${leader.fitness}` : "none";
    if (identity === state.described) return;
    if (leader) {
      /** @type {[string, string][]} */
      const measures = run.measures.map((name, i) => [spaced(name), figure(leader.measures[i])]);
      fill(detail, await draftPicture(leader),
        html("p", { class: "note" }, "Measured, but not proven: it may have no solution."),
        facts([
          ["fitness", figure(leader.fitness)],
          ["brief", run.briefs[leader.brief]],
          ["expected tier", leader.tier && badge(leader.tier)],
          ...measures,
        ]));
    } else {
      fill(detail, vacancy("No leader", "No viable individual has been stored here."));
    }
    state.described = identity;
  });

  const map = easel({ class: "niches" }, (width, height) => {
    const { shade } = shading(state.shown.map(({ fitness }) => fitness), run.goal);
    const current = chosen();
    return nicheGrid(axes, [width, height], state.shown, (leader, box) => {
      const [colour, label] = [shade(leader.fitness), figure(leader.fitness)];
      const middle = { x: box.x + box.width / 2, y: box.y + box.height / 2 + 4, fill: colour.ink };
      const kind = leader === current ? "niche chosen" : "niche";
      const cell = svg("g", { class: kind, role: "button", tabindex: 0 },
        svg("title", {}, `Fitness ${label}`),
        svg("rect", { ...box, fill: colour.fill }),
        box.width > 7 * label.length + 2 && box.height > 16 && svg("text", middle, label));
      const pick = () => {
        state.cell = `${leader.cell}`;
        map.element.querySelectorAll(".chosen").forEach((old) => old.classList.remove("chosen"));
        cell.classList.add("chosen");
        describe();
      };
      cell.addEventListener("click", pick);
      cell.addEventListener("keydown", ({ key }) => key === "Enter" && pick());
      return cell;
    });
  });

  const [coverage, key] = [html("span", { class: "note" }), html("div")];
  const filter = () => {
    const [brief, tier] = [briefs.selectedIndex - 1, TIERS[tiers.selectedIndex - 1]];
    const wanted = state.all.filter((leader) =>
      (brief < 0 || leader.brief === brief) && (!tier || leader.tier === tier));
    // Of those in one cell, the map keeps the last that it is given.
    const best = new Map([...wanted].reverse().map((leader) => [`${leader.cell}`, leader]));
    state.shown = wanted.filter((leader) => best.get(`${leader.cell}`) === leader);
    tiers.hidden = state.all.every((one) => !one.tier || one.tier === run.briefs[one.brief]);
    fill(coverage, `${whole(best.size)} of ${whole(axes[0].bins * axes[1].bins)} filled`);
    const range = shading(state.shown.map(({ fitness }) => fitness), run.goal);
    fill(key, range.best !== range.worst && rampKey(range));
    map.draw();
    return describe();
  };
  const briefs = menu("Brief", ["All briefs", ...run.briefs], filter);
  const tiers = menu("Expected tier", ["All tiers", ...TIERS], filter);
  briefs.hidden = run.briefs.length < 2;
  const ask = watcher((/** @type {Leader[]} */ all) => {
    state.all = all;
    return filter();
  });

  const others = run.axes.slice(2).map(({ name }) => spaced(name)).join(", ");
  const hint = `Each cell shows the best fitness in it${others && `, over any ${others}`}.`;
  const foot = html("div", { class: "bar" }, html("span", { class: "note" }, hint), key);
  const tools = html("div", { class: "tools" }, briefs, tiers);
  return {
    element: html("div", { class: "columns archive" },
      panel(["Niches", coverage, tools], map.element, foot),
      panel(["Leader", badge("unproven", "unproven draft")], detail)),
    refresh: () => ask("niches"),
  };
}
