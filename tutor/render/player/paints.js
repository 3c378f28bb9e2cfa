/** What the marks are painted with: the theme's colours by role, and the hatching. */

import { svg } from "./dom.js";

/** @import { Theme } from "./types.js" */

/** @param {Theme} theme */
export function roleColours({ colours, looks }) {
  const hues = Object.entries(colours).map(([hue, pair]) => `--${hue}: light-dark(${pair});`);
  const roles = Object.entries(looks).map(
    ([role, { hue }]) => `.role-${role} { color: var(--${hue}) }`,
  );
  return `.opt-player { ${hues.join(" ")} ${roles.join(" ")} }`;
}

/** @param {string} id */
export function hatchPattern(id) {
  const tile = {
    id,
    width: 5,
    height: 5,
    patternUnits: "userSpaceOnUse",
    patternTransform: "rotate(45)",
  };
  const pattern = svg(
    "pattern",
    tile,
    svg("rect", { width: 5, height: 5 }),
    svg("path", { d: "M2.5 0v5" }),
  );
  return svg("svg", { class: "hatch", "aria-hidden": "true" }, pattern);
}
