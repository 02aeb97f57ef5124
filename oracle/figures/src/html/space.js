// The drawing of a state space: a row for each distance from the initial state.
// States keep their size on the screen, and show more of themselves as zooming makes room.

/** @typedef {{source: number, target: number, number: number, label: string}} Arrow */
/** @typedef {{text: string, leaving: Arrow[], entering: Arrow[], first?: Arrow, x: number, y: number}} State */
/** @typedef {{x: number, y: number, half: number}} Box */
/** @typedef {{states: string[], transitions: [number, number, number, string][], statuses: string}} Additions */

/** The pixels between neighbours at which states show their numbers, and their text, and the most that there are. */
const ROOM = { number: 30, text: 130, most: { x: 300, y: 120 } };
/** The pixels of a character. */
const COLUMN = 7.3;
/** With more transitions than this in the window, only those of the current state have labels. */
const MOST_LABELLED = 30;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @type {(text: string, most: number) => string} */
const clipped = (text, most) => (text.length > most ? text.slice(0, most - 1) + "…" : text);

class Space {
  /** @type {State[]} */ states = [];
  /** @type {Arrow[]} */ arrows = [];
  /** @type {number[]} */ path = [0];
  /** @type {Set<number>} */ found = new Set();
  /** For each state `e`xpanded, `f`inal or `i`ncomplete. */ statuses = "";
  /** The columns and rows. */ extent = { x: 1, y: 1 };
  /** The window's pixels when it was last drawn. */ size = { x: Infinity, y: Infinity };
  /** The point in the middle of the window, and how far the view is from showing everything. */
  view = { x: 0, y: 0, zoom: 1 };

  /**
   * @param {SVGSVGElement} svg
   * @param {(state: number) => void} choose
   */
  constructor(svg, choose) {
    this.svg = svg;
    let dragged = 0;
    svg.addEventListener("pointerdown", () => (dragged = 0));
    svg.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
      if (buttons !== 1) return;
      dragged += Math.abs(movementX) + Math.abs(movementY);
      this.view.x -= movementX / this.scale().x;
      this.view.y -= movementY / this.scale().y;
      if (dragged > 4) this.redraw();
    });
    svg.addEventListener("click", (event) => {
      const state = Number(event.target.closest(".state")?.dataset.state ?? this.nearest(event));
      if (dragged <= 4 && state >= 0) choose(state);
    });
    svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 400), this.pointer(event));
    }, { passive: false });
    new ResizeObserver(() => this.redraw()).observe(svg);
  }

  /** @param {Additions} more */
  add({ states, transitions, statuses }) {
    for (const text of states) this.states.push({ text, leaving: [], entering: [], x: 0, y: 0 });
    for (const [source, target, number, label] of transitions) {
      const arrow = { source, target, number, label };
      this.arrows.push(arrow);
      this.states[source].leaving.push(arrow);
      this.states[target].entering.push(arrow);
    }
    this.statuses = statuses;
    if (states.length + transitions.length > 0) this.arrange();
    if (this.view.zoom === 1) this.fit();
    this.redraw();
  }

  /** Gives each state its row and the arrow that first reaches it, and sorts each row by the states above. */
  arrange() {
    const rows = [[this.states[0]]];
    const seen = new Set(rows[0]);
    for (const row of rows) {
      const y = rows.length - 1;
      /** @type {(state: State) => Arrow[]} */
      const above = (state) => state.entering.filter(({ source }) => seen.has(this.states[source]) && this.states[source].y === y - 1);
      /** @type {(state: State) => [number, State]} */
      const ranked = (state) => [above(state).reduce((sum, { source }) => sum + this.states[source].x, 0) / above(state).length, state];
      row.forEach((state) => (state.y = y));
      row.map(ranked).sort((a, b) => a[0] - b[0]).forEach(([, state], x) => (state.x = x - (row.length - 1) / 2));
      // Of the arrows from the row above, the steepest stands for the way to a state.
      for (const state of y > 0 ? row : []) {
        const aside = (/** @type {Arrow} */ arrow) => Math.abs(this.states[arrow.source].x - state.x);
        state.first = above(state).reduce((best, arrow) => (aside(arrow) < aside(best) ? arrow : best));
      }
      const next = [];
      for (const arrow of row.flatMap((state) => state.leaving)) {
        const target = this.states[arrow.target];
        if (seen.has(target)) continue;
        seen.add(target);
        next.push(target);
      }
      if (next.length > 0) rows.push(next);
    }
    this.extent = { x: rows.reduce((most, row) => Math.max(most, row.length), 1), y: rows.length };
  }

  /** A shortest path from the initial state. @param {number} state */
  pathTo(state) {
    const path = [state];
    while (path.at(-1) !== 0) path.push(this.states[path.at(-1)].first.source);
    return path.reverse();
  }

  /** The pixels from one column, and from one row, to the next. */
  scale() {
    const along = (/** @type {number} */ pixels, /** @type {"x" | "y"} */ axis) =>
      Math.min((Math.max(pixels - 60, 30) / this.extent[axis]) * this.view.zoom, ROOM.most[axis]);
    return { x: along(this.svg.clientWidth, "x"), y: along(this.svg.clientHeight, "y") };
  }

  /** What gives a state's place in the window. @returns {(state: State) => {x: number, y: number}} */
  projection() {
    const { view, svg: { clientWidth, clientHeight } } = this;
    const scale = this.scale();
    return ({ x, y }) => ({ x: (x - view.x) * scale.x + clientWidth / 2, y: (y - view.y) * scale.y + clientHeight / 2 });
  }

  /** Where the mouse is, from the middle of the window. @param {MouseEvent} event */
  pointer({ clientX, clientY }) {
    const { x, y, width, height } = this.svg.getBoundingClientRect();
    return { x: clientX - x - width / 2, y: clientY - y - height / 2 };
  }

  /** The state within a few pixels of the mouse, or -1. @param {MouseEvent} event */
  nearest(event) {
    const [at, scale] = [this.pointer(event), this.scale()];
    const far = this.states.map(({ x, y }) => Math.hypot((x - this.view.x) * scale.x - at.x, (y - this.view.y) * scale.y - at.y));
    return far.indexOf(far.reduce((a, b) => Math.min(a, b), 12));
  }

  /** Zooms around a point of the window, or else towards the current state. @param {number} factor @param {{x: number, y: number}} [at] */
  zoom(factor, at) {
    const before = this.scale();
    if (factor > 1 && before.x === ROOM.most.x && before.y === ROOM.most.y) return;
    this.view.zoom = Math.max(1, this.view.zoom * factor);
    for (const axis of /** @type {const} */ (["x", "y"])) {
      if (at) this.view[axis] += at[axis] / before[axis] - at[axis] / this.scale()[axis];
      else this.view[axis] = this.states[this.path.at(-1)][axis];
    }
    if (this.view.zoom === 1) this.fit();
    this.redraw();
  }

  fit() {
    this.view = { x: 0, y: (this.extent.y - 1) / 2, zoom: 1 };
    this.redraw();
  }

  /** Marks a path, and brings its end into the window. @param {number[]} path */
  mark(path) {
    this.path = path;
    const state = this.states[path.at(-1)];
    if (!this.shows(this.projection()(state), -10)) Object.assign(this.view, { x: state.x, y: state.y });
    this.redraw();
  }

  /** @param {{x: number, y: number}} point @param {number} margin */
  shows({ x, y }, margin) {
    return x > -margin && y > -margin && x < this.size.x + margin && y < this.size.y + margin;
  }

  redraw() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.states.length > 0 && this.draw());
  }

  draw() {
    this.size = { x: this.svg.clientWidth, y: this.svg.clientHeight };
    const [scale, points] = [this.scale(), this.states.map(this.projection())];
    const [current, walked] = [this.path.at(-1), new Set(this.path)];
    const steps = new Set(this.path.slice(1).map((target, index) => `${this.path[index]} ${target}`));
    const roomy = scale.x >= ROOM.number && scale.y >= ROOM.number * 0.8;
    const arrows = this.arrows.filter(({ source, target }) => this.shows(points[source], 130) || this.shows(points[target], 130));
    const few = arrows.length <= MOST_LABELLED;
    /** @type {(index: number) => string} */
    const caption = (index) =>
      roomy && scale.x >= ROOM.text ? clipped(`${index}: ${this.states[index].text}`, Math.floor((scale.x - 60) / COLUMN)) : String(index);
    /** @type {(index: number) => Box} */
    const box = (index) => ({ ...points[index], half: roomy || index === current ? Math.max(11, (caption(index).length * COLUMN) / 2 + 5) : 0 });
    /** @type {Record<string, string>} */
    const strokes = { faint: "", plain: "", dots: "", "dots final": "", "dots found": "", near: "", walked: "" };
    const [boxes, labels, taken] = [[], [], []];

    for (const arrow of arrows) {
      const [source, target] = [this.states[arrow.source], this.states[arrow.target]];
      const near = arrow.source === current;
      const kind = steps.has(`${arrow.source} ${arrow.target}`) ? "walked" : near ? "near" : few || target.first === arrow ? "plain" : "faint";
      const side = target.y === source.y + 1 ? 0 : Math.sign(source.x + target.x) || 1;
      const { path, along } = wire(box(arrow.source), box(arrow.target), side, roomy && kind !== "faint");
      strokes[kind] += path;
      if (roomy && (few || (near && source.leaving.length <= 8))) labels.push({ near, along, text: clipped(arrow.label, 26) });
    }
    points.forEach((point, index) => {
      if (!this.shows(point, 130)) return;
      const status = { f: "final", i: "incomplete", e: "" }[this.statuses[index]];
      const found = this.found.has(index) ? "found" : "";
      const { x, y, half } = box(index);
      if (half === 0) {
        strokes[`dots ${found || (status === "final" ? status : "")}`.trim()] += `M${x | 0},${y | 0}h0`;
        return;
      }
      taken.push({ x, y, half });
      const classes = ["state", status, found, walked.has(index) ? "walked" : "", index === current ? "current" : ""];
      boxes.push(shape("g", { class: classes.join(" "), "data-state": index },
        shape("title", {}, `State ${index}: ${this.states[index].text}`),
        shape("rect", { x: x - half, y: y - 11, width: 2 * half, height: 22, rx: 11 }),
        shape("text", { x, y }, caption(index))));
    });
    this.svg.style.setProperty("--dot", String(Math.max(1.5, Math.min(6, scale.x / 3, scale.y / 2))));
    this.svg.replaceChildren(...Object.entries(strokes).map(([kind, d]) => shape("path", { class: kind, d })), ...boxes, ...placed(labels, taken));
  }
}

/**
 * Each label at a free place on its arrow. Only those of the current state are shown where there is none.
 * @param {{near: boolean, along: (t: number) => {x: number, y: number}, text: string}[]} labels
 * @param {Box[]} taken
 */
function placed(labels, taken) {
  return labels.toSorted((a, b) => Number(b.near) - Number(a.near)).flatMap(({ near, along, text }) => {
    const places = [0.5, 0.35, 0.65, 0.22, 0.78].map((t) => ({ ...along(t), half: (text.length * COLUMN) / 2 }));
    const isFree = (/** @type {Box} */ a) => taken.every((b) => Math.abs(a.x - b.x) > a.half + b.half || Math.abs(a.y - b.y) > 14);
    const place = places.find(isFree) ?? (near && places[0]);
    if (!place) return [];
    taken.push(place);
    return shape("text", { class: "label", x: place.x, y: place.y }, text);
  });
}

/**
 * The path of an arrow, and its points from 0 to 1.
 * @param {Box} from
 * @param {Box} to
 * @param {number} side 0 for an arrow to the next row; otherwise whether it bows to the left (-1) or the right (1)
 * @param {boolean} headed
 */
function wire(from, to, side, headed) {
  const [top, bottom] = [(/** @type {Box} */ { x, y, half }) => ({ x, y: y - (half && 12) }), (/** @type {Box} */ { x, y, half }) => ({ x, y: y + (half && 12) })];
  let [a, b] = [bottom(from), top(to)];
  let control = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
  if (from.y === to.y && from.x === to.x) {
    const [x, y] = [from.x + from.half, from.y];
    return { path: headed ? `M${x - 3},${y - 8}c24,-16 24,32 0,16m7,-1l-7,1l3,6` : "", along: (/** @type {number} */ t) => ({ x: x + 16, y: y + (t > 0.5 ? 22 : -19) }) };
  }
  if (from.y === to.y) {
    // The two directions take the two sides of the row.
    [a, b] = [from, to].map(from.x < to.x ? top : bottom);
    control.y = a.y + Math.sign(from.x - to.x) * Math.min(45, 20 + Math.abs(to.x - from.x) / 8);
  } else if (side !== 0) {
    [a, b] = [from, to].map(({ x, y, half }) => ({ x: x + side * half, y }));
    control.x = side * (Math.max(side * a.x, side * b.x) + Math.min(110, 10 + Math.abs(b.y - a.y) / 3));
  }
  let path = `M${a.x | 0},${a.y | 0}${side === 0 ? "L" : `Q${control.x | 0},${control.y | 0} `}${b.x | 0},${b.y | 0}`;
  if (headed) {
    const angle = Math.atan2(control.y - b.y, control.x - b.x);
    const barb = (/** @type {number} */ turn) => `${b.x + 8 * Math.cos(angle + turn)},${b.y + 8 * Math.sin(angle + turn)}`;
    path += `M${barb(0.45)}L${b.x | 0},${b.y | 0}L${barb(-0.45)}`;
  }
  /** @type {(t: number, axis: "x" | "y") => number} */
  const at = (t, axis) => (1 - t) ** 2 * a[axis] + 2 * t * (1 - t) * control[axis] + t ** 2 * b[axis];
  return { path, along: (/** @type {number} */ t) => ({ x: at(t, "x"), y: at(t, "y") }) };
}
