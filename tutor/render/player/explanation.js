/** Beside the map: the title, the pseudocode, the sentence, its formulas and the small pictures. */

import { formula, html, richText, shrinkToWidth } from "./dom.js";
import { drawChart, drawCloseUp } from "./panels.js";

/** @import { Mark, Run, Shot, XY } from "./types.js" */
/** @import { Style } from "./painter.js" */

export class Explanation {
  #title = html("h2", { class: "title" });
  #code = html("ol", { class: "code", "aria-label": "Pseudocode" });
  #sentence = html("p", { class: "sentence", "aria-live": "polite", "aria-atomic": "true" });
  #formulas = html("div", { class: "formulas" });
  #words = html("div", {}, this.#sentence, this.#formulas);
  #reason = html("div", { class: "reason" }, this.#words);
  closeUp = html("div", { class: "close-up" });
  #charts = html("div", { class: "charts" });
  element = html(
    "div",
    { class: "explanation" },
    html("div", { class: "title-row" }, this.#title),
    this.#code,
    this.#reason,
    html("div", { class: "pictures" }, this.closeUp, this.#charts),
  );
  /** @type {Run["listings"][0] | null} */
  #listing = null;
  /** @type {Shot | null} */
  #announced = null;

  /** Sizes have changed, so what was fitted to them must be fitted again. */
  forget() {
    this.#listing = null;
  }

  /**
   * @param {Run} run
   * @param {Shot} shot
   */
  showText(run, shot) {
    this.#title.textContent = shot.title;
    const listing = run.listings[shot.listing];
    /** @type {HTMLElement[]} */
    const fitted = [this.#title];
    if (listing !== this.#listing) {
      this.#listing = listing;
      const lines = listing.map(([, depth, text]) =>
        html("li", { style: `padding-left: ${0.4 + 1.1 * depth}em` }, ...richText(text)),
      );
      this.#code.replaceChildren(...lines);
      fitted.push(this.#code);
    }
    listing.forEach(([key], i) => {
      this.#code.children[i].ariaCurrent = key === shot.line ? "step" : null;
    });
    if (shot !== this.#announced) this.#sentence.replaceChildren(...richText(shot.sentence));
    this.#announced = shot;

    const formulas = shot.formulas.map(formula);
    this.#formulas.replaceChildren(...formulas);
    for (const element of [...fitted, this.#words]) element.style.fontSize = "";
    shrinkToWidth([...fitted, ...formulas]);
    for (let scale = 1, tries = 0; tries < 3; tries++) {
      const ratio = this.#reason.clientHeight / this.#words.offsetHeight;
      if (!(ratio < 1)) break;
      scale *= Math.min(0.96, ratio ** 0.7);
      this.#words.style.fontSize = `${scale}em`;
    }
  }

  /**
   * @param {Shot} shot
   * @param {Mark[]} trail
   * @param {XY} size  of each of the two boxes
   * @param {Style} style
   * @param {(k: number) => void} pick
   */
  showPictures(shot, trail, [width, height], style, pick) {
    this.closeUp.replaceChildren(drawCloseUp(shot, trail, [width, height], style));
    const gauge = 3.3 * style.em;
    const rest = height - gauge * shot.charts.filter((chart) => chart.isGauge).length;
    this.#charts.replaceChildren(
      ...shot.charts.map((chart) =>
        drawChart(chart, [width, chart.isGauge ? gauge : rest], style, { pick }),
      ),
    );
  }
}
