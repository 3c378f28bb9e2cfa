/** Put each label where it covers least, and never on another label. */

import { svg } from "./dom.js";

/** @import { Span, XY } from "./types.js" */
/** @import { View } from "./view.js" */

/**
 * @typedef {object} Spot  A label would sit beside `at`, on the side that `away` points to.
 * @property {XY} at
 * @property {XY} away  a unit vector, or [0, 0] for right on it
 *
 * @typedef {object} Wish
 * @property {Span[]} text
 * @property {string} role
 * @property {Spot[]} spots  the best first
 * @property {number} gap
 * @property {number} rank  low ranks choose first
 */

const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);
ruler.font = "600 100px 'Source Sans', system-ui, sans-serif";

/**
 * @param {Span[] | string} text
 * @param {number} size
 */
export function textWidth(text, size) {
  const plain = typeof text === "string" ? text : text.map((span) => span[0] + span[2]).join("");
  return (ruler.measureText(plain).width * size) / 100;
}

/**
 * @param {Span[]} spans
 * @param {XY} centre
 * @param {number} size
 * @param {string} className
 */
export function svgText(spans, [x, y], size, className) {
  const text = svg("text", { x, y: y + 0.35 * size, "font-size": size, class: className });
  let lowered = 0;
  for (const [words, , subscript] of spans) {
    text.append(svg("tspan", { dy: -lowered }, words));
    lowered = subscript ? 0.25 * size : 0;
    if (subscript) text.append(svg("tspan", { dy: lowered, "font-size": 0.75 * size }, subscript));
  }
  return text;
}

/** Eight sides, the upper right first. */
export const SIDES = [-1, -3, 1, 3, 0, 4, -2, 2].map(
  (eighth) =>
    /** @type {XY} */ ([Math.cos((eighth * Math.PI) / 4), Math.sin((eighth * Math.PI) / 4)]),
);

/**
 * A label that fits nowhere is left out.
 * @param {Wish[]} wishes
 * @param {[x: number, y: number, weight: number][]} obstacles
 * @param {View} view
 * @param {number} size
 */
export function placeLabels(wishes, obstacles, view, size) {
  /** @type {[x: number, y: number, halfWidth: number][]} */
  const taken = [];
  const halfHeight = 0.58 * size;
  const labels = [];
  for (const wish of wishes.sort((a, b) => a.rank - b.rank)) {
    const halfWidth = textWidth(wish.text, size) / 2 + 1;
    let best = { cost: Infinity, x: 0, y: 0 };
    for (const [order, { at, away }] of wish.spots.entries()) {
      if (0.3 * order >= best.cost) break;
      const lean = (/** @type {number} */ part) => Math.max(-1, Math.min(1, 1.6 * part));
      const wanted = at[0] + away[0] * wish.gap + lean(away[0]) * halfWidth;
      const x = Math.max(halfWidth, Math.min(view.width - halfWidth, wanted));
      const y = at[1] + away[1] * wish.gap + lean(away[1]) * halfHeight;
      if (y < halfHeight - 2 || y > view.height - halfHeight + 2) continue;
      const collides = taken.some(
        ([tx, ty, half]) =>
          Math.abs(tx - x) < half + halfWidth + 2 && Math.abs(ty - y) < 2 * halfHeight,
      );
      if (collides) continue;
      let cost = 0.3 * order + Math.abs(x - wanted) / size;
      for (const [ox, oy, weight] of obstacles) {
        if (Math.abs(ox - x) < halfWidth + 2 && Math.abs(oy - y) < halfHeight + 2) cost += weight;
      }
      if (cost < best.cost) best = { cost, x, y };
    }
    if (best.cost === Infinity) continue;
    taken.push([best.x, best.y, halfWidth]);
    labels.push(svgText(wish.text, [best.x, best.y], size, `label role-${wish.role}`));
  }
  return labels;
}
