/** The map: contours behind, the path and the step's marks above, and the user's zoom. */

import { Contours } from "./contours.js";
import { button, html, richText, svg } from "./dom.js";
import { listenForGestures } from "./gestures.js";
import { clamp, digitsFor, format, roundTicks, unpacked } from "./numbers.js";
import { Painter } from "./painter.js";
import { axes, framed, roomFor, unpackedFeasibility } from "./panels.js";
import { View } from "./view.js";

/** @import { Change, Frame, Landscape, Limits, Mark, Shot, Theme, XY } from "./types.js" */
/** @import { Plotly } from "./contours.js" */
/** @import { Style } from "./painter.js" */

/**
 * @typedef {object} Picture
 * @property {Frame} frame
 * @property {Landscape | undefined} landscape
 * @property {Shot} shot
 * @property {Mark[]} trail
 * @property {XY} start
 * @property {XY} size
 * @property {Style} style
 */

const ZOOM_SETTLES_MS = 160;
const CROWDED = 0.2; // below this share of the map, a step is labelled in the close-up only

export class MapPanel {
  #layer = svg("svg", { class: "layer", role: "img", "aria-label": "Contour map with the path" });
  #handle = html("div", { class: "handle", title: "Drag to move the start" });
  #readout = html("div", { class: "readout" });
  #badge = html("div", { class: "badge" });
  /** @type {Picture | null} */
  #picture = null;
  #view = new View([0, 1, 0, 1], 1, 1);
  /** @type {Limits | null} */
  #zoomed = null; // until the server has caught up
  /** @type {XY | null} */
  #dragged = null;
  #zoomTimer = 0;

  /**
   * @param {Promise<Plotly>} plotly
   * @param {Theme} theme
   * @param {((change: Change) => void) | null} change  null if there is no server to ask
   */
  constructor(plotly, theme, change) {
    this.change = change;
    this.contours = new Contours(plotly, theme);
    this.surface = html("div", { class: "surface" }, this.contours.element);
    if (change) this.surface.append(this.#handle);
    const centre = () => /** @type {XY} */ ([this.#view.width / 2, this.#view.height / 2]);
    this.tools = html(
      "div",
      { class: "tools" },
      button("plus", "Zoom in", () => this.#zoom(0.5, centre())),
      button("minus", "Zoom out", () => this.#zoom(2, centre())),
      ...(change ? [button("fit", "Fit the whole path", () => this.#reframe("fit"))] : []),
      button("home", "Back to the first view", () => this.#reframe("default")),
    );
    const overlay = [this.#badge, this.#readout, this.tools];
    this.overlay = html("div", { class: "overlay" }, ...overlay);
    this.element = html("div", { class: "map" }, this.surface, this.#layer, this.overlay);
    listenForGestures(this.surface, this.#handle, {
      moveStart: change && ((at) => this.#moveStart(at)),
      zoom: (factor, about, shift) => this.#zoom(factor, about, shift),
      hover: (at) => this.#hover(at),
    });
    this.#hover(null);
  }

  /** The server has taken every change, so its start and window hold again. */
  settle() {
    this.#dragged = null;
    if (!this.#zoomTimer) this.#zoomed = null;
  }

  /** @param {Picture} picture */
  show(picture) {
    const { frame, landscape, shot, trail, style } = (this.#picture = picture);
    const window = this.#zoomed ?? frame.window;
    const { view, corner, ticks } = layOut(window, frame.equalScales, picture.size, style.em);
    this.#view = view;
    for (const { style: box } of [this.surface, this.overlay]) {
      Object.assign(box, pixelBox(corner, [view.width, view.height]));
    }
    if (landscape) this.contours.show(landscape, view);

    const painter = new Painter(view, style, style.theme.pointerLengths[0]);
    if (landscape?.isSubproblem || !frame.equalScales)
      painter.reserve([0, 0], [8 * style.em, 2 * style.em]);
    painter.drawConstraints(unpackedFeasibility(frame.feasibility, frame.window), shot.active);
    const share = ((shot.focus[1] - shot.focus[0]) * view.xScale) / view.width;
    const start = this.#dragged ?? picture.start;
    const marks = unpacked(shot.marks, shot.focus).filter((mark) => mark.where !== "close_up");
    painter.draw([...trail, { kind: "point", role: "start", at: start }]);
    painter.draw(
      share < CROWDED ? [magnifier(shot.focus, view, style.em), ...marks.map(quieted)] : marks,
    );
    const plot = svg(
      "g",
      { transform: `translate(${corner})` },
      axes(view, ...ticks, 0.78 * style.em),
    );
    plot.append(...framed(view, painter.finish(1.02 * style.em)));
    this.#layer.replaceChildren(plot);

    const handle = view.pixel(start);
    this.#handle.hidden = !view.holds(handle);
    Object.assign(this.#handle.style, { left: `${handle[0]}px`, top: `${handle[1]}px` });
    this.#badge.replaceChildren(
      ...(landscape?.isSubproblem
        ? [html("span", {}, "contours of ", ...richText(landscape.name))]
        : []),
      ...(frame.equalScales ? [] : [html("span", {}, "unequal scales: angles are distorted")]),
    );
  }

  #redraw() {
    if (this.#picture) this.show(this.#picture);
  }

  /** @param {XY} pixel */
  #moveStart([x, y]) {
    const view = this.#view;
    const point = view.point([clamp(x, 0, view.width), clamp(y, 0, view.height)]);
    this.#dragged = [rounded(point[0], 1 / view.xScale), rounded(point[1], 1 / view.yScale)];
    this.change?.({ start: this.#dragged });
    this.#redraw();
  }

  /**
   * @param {number} factor
   * @param {XY} about
   * @param {XY} shift
   */
  #zoom(factor, [x, y], [dx, dy] = [0, 0]) {
    const view = this.#view;
    const [x0, y1] = view.point([x - factor * x - dx, y - factor * y - dy]);
    const [width, height] = [
      (factor * view.width) / view.xScale,
      (factor * view.height) / view.yScale,
    ];
    const isComputable =
      Math.min(width, height) > 1e-11 * Math.max(Math.abs(x0), Math.abs(y1), 1e-80);
    if (!(factor >= 1 || isComputable) || Math.max(width, height) > 1e90) return;
    const window = /** @type {Limits} */ (
      [x0, x0 + width, y1 - height, y1].map((end, i) =>
        rounded(end, (i < 2 ? width : height) / 2000),
      )
    );
    this.#zoomed = window;
    this.#redraw();
    clearTimeout(this.#zoomTimer);
    this.#zoomTimer = setTimeout(() => {
      this.#zoomTimer = 0;
      this.change?.({ window });
    }, ZOOM_SETTLES_MS);
  }

  /** @param {"default" | "fit"} window */
  #reframe(window) {
    clearTimeout(this.#zoomTimer);
    this.#zoomTimer = 0;
    if (this.change) return this.change({ window });
    this.#zoomed = null;
    this.#redraw();
  }

  /** @param {XY | null} pixel */
  #hover(pixel) {
    const node = pixel && this.contours.nearest(this.#view.point(pixel));
    if (!node)
      return this.#readout.replaceChildren(this.change ? "Click or drag to move the start." : "");
    const scales = [this.#view.xScale, this.#view.yScale];
    const [x, y] = node.at.map((v, i) =>
      format(rounded(v, 0.1 / scales[i]), digitsFor(v, 0.1 / scales[i])),
    );
    const name = richText(node.landscape.name);
    this.#readout.replaceChildren(`x = ${x}   y = ${y}   `, ...name, ` = ${format(node.value, 4)}`);
  }
}

/**
 * The largest view that fits beside its axes.
 * @param {Limits} window
 * @param {boolean} equalScales
 * @param {XY} size
 * @param {number} em
 */
function layOut(window, equalScales, [outerWidth, outerHeight], em) {
  const [x0, x1, y0, y1] = window;
  const ticks = /** @type {const} */ ([roundTicks(x0, x1, 7), roundTicks(y0, y1, 7)]);
  const left = Math.max(1.6 * em, roomFor(ticks[1], 0.78 * em));
  const room = [Math.max(20, outerWidth - left - 0.5 * em), Math.max(20, outerHeight - 3.1 * em)];
  const scale = Math.min(room[0] / (x1 - x0), room[1] / (y1 - y0));
  const [width, height] = equalScales ? [scale * (x1 - x0), scale * (y1 - y0)] : room;
  /** @type {XY} */
  const corner = [
    Math.round(left + (room[0] - width) / 2),
    Math.round(0.4 * em + (room[1] - height) / 2),
  ];
  return { view: new View(window, width, height), corner, ticks };
}

/**
 * @param {XY} corner
 * @param {XY} size
 */
function pixelBox([left, top], [width, height]) {
  return { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` };
}

/**
 * Without the digits that are finer than the resolution.
 * @param {number} value
 * @param {number} resolution
 */
function rounded(value, resolution) {
  const power = Math.floor(Math.log10(resolution));
  return Number(`${Math.round(value / 10 ** power)}e${power}`);
}

/** @param {Mark} mark */
function quieted(mark) {
  const staysLabelled =
    mark.kind === "pointer" || mark.role === "iterate" || mark.role === "solution";
  return staysLabelled ? mark : { ...mark, label: [] };
}

/**
 * A square that shows where the close-up is.
 * @param {Limits} focus
 * @param {View} view
 * @param {number} em
 * @returns {Mark}
 */
function magnifier([x0, x1, y0, y1], view, em) {
  const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2];
  const [w, h] = [view.xScale, view.yScale].map((scale) =>
    Math.max((x1 - x0) / 2, (0.8 * em) / scale),
  );
  const xy = Float64Array.of(x - w, y - h, x + w, y - h, x + w, y + h, x - w, y + h, x - w, y - h);
  return { kind: "curve", role: "guide", xy };
}
