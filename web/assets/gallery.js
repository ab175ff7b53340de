// The proven levels, as cards.

import { badge, button, choice, excerpt, fill, html, vacancy } from "./dom.js";
import { TIERS, counted, figure, whole } from "./format.js";
import { IS_REPORT, fileUrl, watcher } from "./source.js";
import { isLive } from "./workers.js";

const CARDS_AT_A_TIME = 60;

/** @type {{ tier: Tier | null }} Kept while the user looks at a level. */
const gallery = { tier: null };

/** @param {Level} level */
export function levelLink({ file }) {
  return `#/levels/${encodeURIComponent(file)}`;
}

/** @param {Level} level */
export function levelName({ file }) {
  return file.replace(/(.)\.[^.]*$/, "$1");
}

/** @param {Level} level */
export function levelBadges({ tier, brief }) {
  return [tier && badge(tier), brief && brief !== tier && badge("brief", brief)];
}

/**
 * @param {string | null} href Without one there is no link.
 * @param {string} name What the file is saved as.
 * @param {string} label
 */
export function download(href, name, label) {
  return href && html("a", { class: "button", href, download: name }, label);
}

/**
 * A level's picture, or else the start of its text.
 * @param {Level} level
 */
export function levelPicture(level) {
  const src = fileUrl(level.preview);
  if (!src) {
    const absent = "Left out to keep the report small; see the run's levels folder.";
    return excerpt(level.excerpt || absent);
  }
  const image = html("img", { loading: "lazy", src, alt: `Picture of ${levelName(level)}` });
  return html("div", { class: "picture" }, image);
}

/** @param {Level} level */
function card(level) {
  const href = levelLink(level);
  return html("article", { class: "card" },
    html("a", { href, tabindex: -1 }, levelPicture(level)),
    html("div", { class: "bar" },
      html("a", { href, class: "name" }, levelName(level)),
      ...levelBadges(level),
      html("span", { class: "note" }, `score ${figure(level.score)}`),
      download(fileUrl(level.file), level.file, "Download")));
}

/**
 * @param {Run} run
 * @returns {View}
 */
export function galleryPage(run) {
  const element = html("div", { class: "stack" });
  const [cards, tools] = [html("div", { class: "cards" }), html("div", { class: "tools" })];
  /** @type {{ levels: Level[] }} */
  const state = { levels: [] };
  const ofTier = (/** @type {Tier | null} */ tier) =>
    state.levels.filter((level) => !tier || level.tier === tier);

  const extend = () => {
    const [levels, shown] = [ofTier(gallery.tier), cards.childElementCount];
    cards.append(...levels.slice(shown, shown + CARDS_AT_A_TIME).map(card));
    more.hidden = cards.childElementCount === levels.length;
  };
  const more = button("Show more", extend);
  const filter = (/** @type {Tier | null} */ tier) => {
    gallery.tier = tier;
    const [query, stem] = tier ? [`?tier=${tier}`, `${run.game}-${tier}`] : ["", run.game];
    if (!IS_REPORT) {
      const all = tier ? `Download all ${tier}` : "Download all";
      fill(tools, download(`levels.csv${query}`, `${stem}-levels.csv`, "Measures (CSV)"),
        download(`levels.zip${query}`, `${stem}-levels.zip`, all));
    }
    fill(cards);
    extend();
  };

  const ask = watcher((/** @type {Level[]} */ levels) => {
    state.levels = levels;
    if (!levels.length) return;
    const tiers = [null, ...TIERS.filter((tier) => ofTier(tier).length)];
    const labels = tiers.map((tier) => `${tier || "all"} ${whole(ofTier(tier).length)}`);
    const first = Math.max(tiers.indexOf(gallery.tier), 0);
    const filters = tiers.length > 1
      ? choice(labels, first, (index) => filter(tiers[index]))
      : html("span", { class: "note" }, counted(levels.length, "proven level"));
    fill(element, html("div", { class: "bar" }, filters, tools), cards, more);
    filter(tiers[first]);
  });
  return {
    element,
    async refresh(status) {
      await ask("levels");
      const count = state.levels.length;
      if (IS_REPORT && count < status.levels_proven) {
        const note = `The first ${whole(count)} of ${whole(status.levels_proven)} are shown.`;
        fill(tools, html("span", { class: "note" }, note));
      } else if (!count) {
        fill(element, vacancy("No proven levels yet", isLive(status)
          ? "Levels are played and exported when breeding ends. Until then, the archive has drafts."
          : "Resume the run, or prove its best so far with isleforge export."));
      }
    },
  };
}
