// Walks a state space. A page in one file holds all the answers; a live one asks `lmno view` for them.

/** @type {(id: string) => HTMLElement} */
const byId = (id) => document.getElementById(id);

/**
 * @param {string} tag
 * @param {object} properties
 * @param {(Node | string)[]} children
 */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @type {(number: number, noun: string) => string} */
const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

const space = new Space(byId("space"), (state) => go(space.pathTo(state)));

/** The answers that the file holds. */
const stored = {
  version: "",
  /** @param {number} state */
  async panel(state) {
    const template = byId(`s${state}`);
    if (template) return template.innerHTML;
    const steps = space.states[state].leaving.map(({ target, label }) => {
      const take = element("button", { className: "take" }, "→ ", element("code", {}, space.states[target].text), ` by ${label}`);
      take.dataset.target = String(target);
      return element("div", { className: "step" }, take);
    });
    const note = "This file has no room for the drawing and the derivations of this state. lmno view shows them, and so does lmno step with the --at above.";
    const text = element("p", { id: "text" }, element("code", {}, space.states[state].text));
    return element("div", {}, text, ...steps, element("p", { className: "notice" }, note)).innerHTML;
  },
  /** @param {{state: number, step: string}} about */
  async detail({ state, step }) {
    return { html: byId(`s${state}-${step}`).innerHTML, links: [] };
  },
  /** @param {string} pattern */
  async search(pattern) {
    const bare = (/** @type {string} */ text) => text.replaceAll(" ", "");
    return { found: [...space.states.keys()].filter((state) => bare(space.states[state].text).includes(bare(pattern))) };
  },
};

/** The answers of the server, one at a time, since each adds to the same drawing. */
const live = {
  version: document.querySelector("main").dataset.version,
  queue: Promise.resolve(),
  /** @param {string} question @param {object} values */
  address(question, values) {
    const token = new URLSearchParams(location.search).get("token");
    return `${question}?${new URLSearchParams({ token, version: this.version, ...values })}`;
  },
  /** @param {string} question @param {object} values */
  ask(question, values = {}) {
    const asked = this.queue.then(async () => {
      const known = { states: space.states.length, transitions: space.arrows.length };
      const answer = await fetch(this.address(question, { ...known, ...values })).then((response) => response.json(), () => {
        throw new Error("lmno view has stopped.");
      });
      if (answer.stale) return new Promise(() => location.reload());
      grow(answer.additions);
      if (answer.error) throw new Error(answer.error);
      return answer;
    });
    this.queue = asked.catch(() => {});
    return asked;
  },
  /** @param {number} state */
  async panel(state) {
    return (await this.ask("state", { state })).html;
  },
  /** @param {object} about */
  async detail(about) {
    const { html, formats } = await this.ask("detail", about);
    const link = (/** @type {string[]} */ [name, format]) =>
      element("a", { href: this.address("save", { ...about, format }), download: `lmno.${format}` }, `Save ${name}`);
    return { html, links: formats.map(link) };
  },
  /** @param {string} pattern */
  search(pattern) {
    return this.ask("search", { pattern });
  },
};

const answers = byId("graph") ? stored : live;

/** @param {Additions} additions */
function grow(additions) {
  if (additions.transitions.length === 0 && additions.statuses === space.statuses) return;
  space.add(additions);
  const open = space.statuses.split("i").length - 1;
  const size = `${count(space.states.length, "state")}, ${count(space.arrows.length, "transition")}, ${space.statuses.split("f").length - 1} final`;
  byId("size").textContent = size + (open > 0 ? `; ${open.toLocaleString("en")} may have more successors` : "; that is all");
  byId("explore").disabled = open === 0;
}

/** Shows what is wrong until the same kind of thing goes right. @param {string} kind @param {string} message */
function report(kind, message) {
  const problem = byId("problem");
  if (message || problem.dataset.kind === kind) Object.assign(problem, { textContent: message, hidden: !message }).dataset.kind = kind;
}

/** @param {() => Promise<void>} work */
const attempt = (work) => work().then(() => report("question", ""), (error) => report("question", error.message));

/** Shows the place that the browser's history is at. */
async function show() {
  const place = history.state;
  const { path, depth } = place;
  const html = await answers.panel(path.at(-1));
  if (history.state.depth !== depth || String(history.state.path) !== String(path)) return;
  byId("panel").innerHTML = html;
  byId("detail").hidden = true;
  byId("back").disabled = depth === 0;
  byId("where").textContent = `State ${path.at(-1)}`;
  const choices = path.slice(1).map((target, index) => space.states[path[index]].leaving.find((arrow) => arrow.target === target).number);
  byId("at").textContent = choices.length > 0 ? `--at ${choices}` : "";
  space.mark(path);
}

/** @param {number[]} path */
function go(path) {
  history.pushState({ ...history.state, path, depth: history.state.depth + 1 }, "");
  return attempt(show);
}

/** A place that another program or another visit left in the history becomes the start. */
const visit = Math.random();
function arrive() {
  if (history.state?.visit !== visit) history.replaceState({ visit, path: [0], depth: 0 }, "");
  return attempt(show);
}

/** @param {string} title @param {object} about */
async function open(title, about) {
  const { html, links } = await answers.detail({ state: space.path.at(-1), ...about });
  byId("about").textContent = `${title} state ${space.path.at(-1)}`;
  byId("told").innerHTML = html;
  byId("save").replaceChildren(...links);
  byId("detail").hidden = false;
  byId("detail").focus();
}

/** Marks the redex of a step in the drawing and the text, or with `null`, of none. @param {HTMLElement | null} step */
function point(step) {
  const marks = new Set(step?.dataset.marks?.split(" "));
  for (const node of byId("panel").querySelectorAll("[data-node]")) node.classList.toggle("marked", marks.has(node.dataset.node));
  const text = byId("text");
  if (!text) return;
  text.dataset.plain ??= text.innerHTML;
  text.innerHTML = step?.querySelector("template")?.innerHTML ?? text.dataset.plain;
}

/** @type {HTMLElement | null} */
let pointed = null;
for (const [kind, enters] of [["mouseover", true], ["focusin", true], ["mouseleave", false], ["focusout", false]]) {
  byId("panel").addEventListener(kind, ({ target }) => {
    const step = enters ? target.closest(".step") : null;
    if (step !== pointed) point((pointed = step));
  });
}

byId("panel").addEventListener("click", async (event) => {
  const { target, step, why } = event.target.closest("button")?.dataset ?? {};
  if (step) attempt(() => open("A step from", { step }));
  if (why) attempt(() => open("A rule in", { why }));
  // Until the last click has been answered, the buttons are those of the state before it.
  if (target && String(history.state.path) === String(space.path)) {
    await go([...space.path, Number(target)]);
    // The keyboard goes on from the first step of the new state.
    if (event.detail === 0) byId("panel").querySelector(".take")?.focus();
  }
});

byId("search").addEventListener("submit", async (event) => {
  event.preventDefault();
  const pattern = byId("pattern").value.trim();
  const { found, note } = pattern ? await answers.search(pattern).catch((error) => ({ found: [], note: error.message })) : { found: [] };
  space.found = new Set(found);
  space.redraw();
  const button = (/** @type {number} */ state) => element("button", { onclick: () => go(space.pathTo(state)) }, String(state));
  const summary = pattern && (found.length > 0 || !note) ? `Found in ${found.length} of the ${count(space.states.length, "state")} shown` : "";
  byId("found").replaceChildren(summary, ...found.slice(0, 12).map(button), element("pre", {}, note ?? ""));
});

let exploring = false;
byId("explore").onclick = () => attempt(async () => {
  exploring = !exploring;
  byId("explore").textContent = "Stop";
  try {
    for (let values = { first: "" }; exploring; values = {}) {
      const { more, limit } = await live.ask("explore", values);
      exploring &&= more;
      byId("limit").textContent = limit ? `Incomplete: ${limit}` : "";
    }
  } finally {
    exploring = false;
    byId("explore").textContent = "Explore all";
  }
});

byId("back").onclick = () => history.back();
byId("start").onclick = () => go([0]);
byId("close").onclick = () => (byId("detail").hidden = true);
byId("in").onclick = () => space.zoom(2);
byId("out").onclick = () => space.zoom(1 / 2);
byId("fit").onclick = () => space.fit();
addEventListener("popstate", arrive);

/** Asks whether the file has changed, until the server stops. */
async function watch() {
  const { broken } = await live.ask("file");
  report("file", broken ?? "");
  setTimeout(() => watch().catch((error) => report("file", error.message)), 400);
}

if (answers === stored) {
  grow(JSON.parse(byId("graph").textContent));
} else {
  byId("explore").hidden = false;
  byId("pattern").placeholder = "A head to find, such as a(X), b(X)";
  watch();
}
arrive();
