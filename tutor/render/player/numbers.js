/** Numbers: out of their packing, and onto the screen. */

/** @import { Limits, Mark, Tick } from "./types.js" */

/** @param {string} base64 */
export function bytes(base64) {
  const text = atob(base64);
  const result = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) result[i] = text.charCodeAt(i);
  return result.buffer;
}

/**
 * Give each curve and region its coordinates.
 * @param {Mark[]} marks
 * @param {Limits} window  what they were packed against
 */
export function unpacked(marks, [x0, x1, y0, y1]) {
  for (const mark of marks) {
    if (mark.points === undefined || mark.xy) continue;
    const xy = (mark.xy = new Float64Array(new Float32Array(bytes(mark.points))));
    for (let i = 0; i < xy.length; i += 2) {
      xy[i] = x0 + xy[i] * (x1 - x0);
      xy[i + 1] = y0 + xy[i + 1] * (y1 - y0);
    }
  }
  return marks;
}

/**
 * @param {number} value
 * @param {number} digits
 */
export function format(value, digits = 3) {
  if (Number.isNaN(value)) return "undefined";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "−∞";
  const [mantissa, power] = value
    .toExponential(Math.min(digits, 17) - 1)
    .split("e")
    .map(Number);
  if (power >= -3 && power < Math.max(5, digits)) {
    return String(Number(`${mantissa}e${power}`)).replace("-", "−");
  }
  const raised = [...String(power)].map((c) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(c)]).join("");
  return `${mantissa}×10${raised}`.replace(/^(-?)1×/, "$1").replace("-", "−");
}

/**
 * The digits that tell apart numbers of this size at this distance.
 * @param {number} size
 * @param {number} distance
 */
export function digitsFor(size, distance) {
  return Math.max(
    1,
    Math.floor(Math.log10(Math.abs(size) || distance)) - Math.floor(Math.log10(distance)) + 1,
  );
}

/**
 * @param {number} low
 * @param {number} high
 * @param {number} most
 * @returns {Tick[]}
 */
export function roundTicks(low, high, most) {
  const rough = (high - low) / most;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((m) => m * decade >= rough) ?? 10);
  const first = Math.ceil(low / step);
  const count = Math.min(20, Math.floor(high / step) - first + 1);
  const values = Array.from({ length: count }, (_, i) => (first + i) * step + 0);
  return values.map((value) => [value, format(value, digitsFor(value, step) + 1)]);
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
  return Math.min(high, Math.max(low, value));
}
