// Where the page's data comes from: the server, or in a report the answers saved inside it.

const ANSWERS = document.getElementById("answers");
/** @type {Record<string, any> | null} */
const SAVED = ANSWERS && JSON.parse(ANSWERS.textContent || "");

export const IS_REPORT = SAVED !== null;

/**
 * @param {string} path
 * @param {RequestInit} options
 */
async function request(path, options) {
  const response = await fetch(`api/${path}`, { cache: "no-store", ...options });
  if (!response.ok && response.status !== 304) throw new Error((await response.text()).trim());
  return response;
}

/**
 * @param {string} path
 * @returns {Promise<any>}
 */
export async function get(path) {
  return SAVED ? SAVED[path] : (await request(path, {})).json();
}

/**
 * @param {string} path
 * @param {unknown} body
 * @returns {Promise<any>}
 */
export async function post(path, body) {
  const headers = { "Content-Type": "application/json" };
  return (await request(path, { method: "POST", headers, body: JSON.stringify(body) })).json();
}

/**
 * Returns a function that asks for a path, and calls `show` only if the answer is news.
 * @param {(value: any) => unknown} show
 */
export function watcher(show) {
  const known = { path: "", tag: "", turn: 0 };
  return async (/** @type {string} */ path) => {
    if (SAVED) return show(SAVED[path]);
    const turn = ++known.turn;
    const headers = new Headers(known.path === path ? { "If-None-Match": known.tag } : {});
    const response = await request(path, { headers });
    if (response.status === 304) return;
    const value = await response.json();
    if (turn !== known.turn) return;
    Object.assign(known, { path, tag: response.headers.get("ETag") });
    return show(value);
  };
}

/**
 * The address of a file in `levels/`, or null if a report had no room for it.
 * @param {string | null} name
 * @returns {string | null}
 */
export function fileUrl(name) {
  if (name === null) return null;
  return SAVED ? SAVED.files[name] || null : `levels/${encodeURIComponent(name)}`;
}

/**
 * Wraps `task` so that only one runs at a time. Calls made meanwhile cause one more run.
 * @param {() => Promise<unknown>} task
 */
export function oneAtATime(task) {
  const state = { busy: false, wanted: false };
  return async () => {
    state.wanted = true;
    if (state.busy) return;
    state.busy = true;
    try {
      while (state.wanted) {
        state.wanted = false;
        await task();
      }
    } finally {
      state.busy = false;
    }
  };
}
