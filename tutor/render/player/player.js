/** The player: steps through a run's shots. It knows marks and roles, and no optimization. */

import { Controls } from "./controls.js";
import { DetailsPanel } from "./details.js";
import { formula, html, shrinkToWidth } from "./dom.js";
import { Explanation } from "./explanation.js";
import { listenForKeys } from "./keys.js";
import { LessonBanner } from "./lesson.js";
import { Predictions } from "./predict.js";
import { ReliefPanel } from "./relief.js";
import { WhatIf } from "./what_if.js";
import { MapPanel } from "./map.js";
import { bytes } from "./numbers.js";
import { hatchPattern, roleColours } from "./paints.js";
import { Store } from "./store.js";
import { Timeline } from "./timeline.js";
import { View } from "./view.js";
import { Wings } from "./wings.js";

/** @import { Frame, Mark, Reply, Request, Run, Shot, Theme, XY } from "./types.js" */
/** @import { Plotly } from "./contours.js" */
/** @import { Actions } from "./controls.js" */
/** @import { Picture } from "./map_layer.js" */
/** @typedef {{map: XY, picture: XY, details: number, em: number}} Sizes */

/**
 * @typedef {object} Host
 * @property {Theme} theme
 * @property {Promise<Plotly>} plotly
 * @property {((request: Request) => void) | null} send
 * @property {boolean} ownsPage
 * @property {(page: number) => void} [turnTo]  a page of a lesson, where there is no server
 */

const ASIDES = ["optimality", "what_if", "relief"];
const PLAY_MS = 1100;
const PREPARE_MS = 20; // by then the step that was asked for is on screen

export class Player {
  #statement = html("div", { class: "statement" });
  #notice = html("div", { class: "notice", role: "alert" });
  #explanations = new Wings(() => new Explanation());
  #announcer = html("p", { class: "announcer", "aria-live": "polite", "aria-atomic": "true" });
  #details = new DetailsPanel((k) => this.#jump(k));
  #whatIf = new WhatIf();
  #predictions = new Predictions(() => {
    this.root.focus({ preventScroll: true });
    this.#schedule();
  });
  #jumpKey = "";
  #standingNotice = "";
  /** The step on screen, as a link names it. */
  place = "";
  #lifetime = new AbortController();
  /** @type {Timeline | null} */
  #timeline = null;
  /** @type {Run | null} */
  #run = null;
  #path = new Float64Array();
  /** @type {Sizes | null} */
  #sizes = null;
  #areDetailsInView = false;
  #playing = 0;
  #frameRequest = 0;
  #preparing = 0;

  /**
   * @param {HTMLElement} parent
   * @param {Host} host
   */
  constructor(parent, { theme, plotly, send, ownsPage, turnTo }) {
    const actions = this.#actions();
    this.theme = theme;
    this.hatch = `hatch-${Math.random().toString(36).slice(2)}`;
    this.store = new Store(send, () => this.#timeline);
    this.map = new MapPanel(plotly, theme, send && ((change) => this.store.change(change)));
    this.controls = new Controls(actions, Boolean(send));
    this.relief = new ReliefPanel(plotly, theme);
    this.lesson = new LessonBanner(
      (page) => (turnTo ? turnTo(page ?? 0) : this.store.change({ action: `page:${page}` })),
      !turnTo,
    );
    this.map.element.append(this.relief.element, this.#whatIf.layer, this.#notice);
    const left = html("div", { class: "left" }, this.#statement, this.map.element);
    this.stage = html(
      "div",
      { class: "stage" },
      this.lesson.element,
      left,
      html(
        "div",
        { class: "right" },
        this.#announcer,
        ...this.#explanations.elements,
        this.#whatIf.panel,
      ),
      html("div", { class: "foot" }, this.#predictions.element, this.controls.element),
    );
    this.screen = html("div", { class: "screen" }, this.stage, this.controls.help);
    this.root = html(
      "div",
      { class: "opt-player", "data-testid": "player", tabindex: -1 },
      html("style", {}, roleColours(theme)),
      hatchPattern(this.hatch),
      this.screen,
      this.#details.element,
    );
    parent.append(this.root);
    listenForKeys(this.root, actions, ownsPage, this.#lifetime.signal);

    const remeasure = () => {
      this.#sizes = null;
      this.#draw();
    };
    const resizes = new ResizeObserver(() => requestAnimationFrame(remeasure));
    resizes.observe(this.stage);
    resizes.observe(this.lesson.element);
    resizes.observe(this.#predictions.element);
    this.stage.addEventListener("click", (event) => this.#clickCloseUp(event));
    document.fonts.addEventListener("loadingdone", remeasure, { signal: this.#lifetime.signal });
    const sightings = new IntersectionObserver((entries) => {
      this.#areDetailsInView = entries[entries.length - 1].isIntersecting;
      this.#schedule();
    });
    sightings.observe(this.#details.element);
    this.#lifetime.signal.addEventListener("abort", () =>
      [resizes, sightings].forEach((o) => o.disconnect()),
    );
  }

  /** @param {Reply} reply */
  receive(reply) {
    const { store } = this;
    store.receive(reply);
    this.notify(reply.notice);
    if (store.aside?.refusal) {
      this.#notice.textContent = store.aside.refusal;
      store.inquire(null);
    }
    this.lesson.show(reply.lesson ?? null, !store.isChanging);
    if (store.send && !store.isChanging) this.map.settle();
    if (store.run && store.run !== this.#run) this.#begin(store.run);
    if (reply.jump && reply.jump.key !== this.#jumpKey && reply.jump.runKey === store.runKey) {
      this.#jumpKey = reply.jump.key;
      store.inquire(null);
      this.#timeline?.reveal(reply.jump.index);
    }
    store.ask();
    this.#draw();
  }

  /** @param {string} notice  it stays until the next */
  notify(notice) {
    this.#notice.textContent = this.#standingNotice = notice;
  }

  close() {
    this.#pause();
    this.store.close();
    this.#lifetime.abort();
    this.root.remove();
  }

  /** @param {Run} run */
  #begin(run) {
    this.#pause();
    if (run.statement.join() !== this.#run?.statement.join()) this.#sizes = null;
    this.#run = run;
    this.#predictions.forgetRun();
    this.#path = new Float64Array(bytes(run.path));
    this.#timeline = new Timeline(run.flags, this.#timeline?.showsInner ?? false);
    this.root.dispatchEvent(new Event("newrun"));
  }

  /** @returns {Actions} */
  #actions() {
    return {
      step: (way) => {
        if (way > 0 && this.#predictions.skip()) return;
        this.#navigate((timeline) => timeline.moveTo(timeline.position + way));
      },
      togglePredict: () => this.#navigate(() => this.#predictions.toggle()),
      leap: (way) => this.#navigate((timeline) => timeline.leap(way)),
      turn: (way) => this.lesson.turn(way),
      moveTo: (position) => this.#navigate((timeline) => timeline.moveTo(position)),
      toggleInner: () => this.#navigate((timeline) => timeline.showInner(!timeline.showsInner)),
      togglePlay: () => (this.#playing ? this.#navigate(() => {}) : this.#play()),
      toggleFullScreen: () =>
        (document.fullscreenElement
          ? document.exitFullscreen()
          : this.screen.requestFullscreen?.()
        )?.catch(() => (this.#notice.textContent = "The browser does not allow full screen here.")),
      toggleHelp: () => this.controls.help[this.controls.help.open ? "close" : "showModal"](),
      toggleAside: (kind) => this.toggleAside(kind),
    };
  }

  /** @param {string | null} kind */
  toggleAside(kind) {
    const { store } = this;
    this.#pause();
    store.inquire(kind && store.send && store.question?.kind !== kind ? { kind } : null);
    this.#schedule();
  }

  /** @param {string} kind  it may come from a link */
  openAside(kind) {
    if (ASIDES.includes(kind) && !this.store.question) this.toggleAside(kind);
  }

  /** @param {string} action  of a button outside the player, which acts on the step on screen */
  act(action) {
    if (action === "predict") this.#actions().togglePredict();
    else if (ASIDES.includes(action)) this.toggleAside(action);
    else {
      const { question } = this.store;
      if (question)
        Object.assign(question, { choice: this.#whatIf.choice, camera: this.relief.camera });
      this.store.change({ action });
    }
  }

  /** @param {(timeline: Timeline) => void} move */
  #navigate(move) {
    this.#pause();
    if (this.#timeline) move(this.#timeline);
    this.#moved();
  }

  /** The 3-D view follows the steps; any other aside belongs to the step that it was asked at. */
  #moved() {
    const { question } = this.store;
    this.store.inquire(question?.kind === "relief" ? question : null);
    if (this.#notice.textContent !== this.#standingNotice)
      this.#notice.textContent = this.#standingNotice;
    this.#schedule();
  }

  /** @param {number} k */
  #jump(k) {
    this.#navigate((timeline) => timeline.moveToIteration(k));
    this.screen.scrollIntoView({ block: "nearest" });
  }

  #play() {
    this.#navigate((timeline) => timeline.moveTo(timeline.isAtEnd ? 0 : timeline.position + 1));
    this.#playing = setInterval(() => {
      const timeline = this.#timeline;
      if (timeline && this.store.shots.has(timeline.index)) timeline.moveTo(timeline.position + 1);
      if (timeline?.isAtEnd) this.#pause();
      this.#moved();
    }, PLAY_MS);
  }

  #pause() {
    clearInterval(this.#playing);
    this.#playing = 0;
  }

  #schedule() {
    this.#frameRequest ||= requestAnimationFrame(() => {
      this.#frameRequest = 0;
      this.store.ask();
      this.#draw();
    });
  }

  #draw() {
    const [run, timeline, { frame, shots, details }] = [this.#run, this.#timeline, this.store];
    if (!run || !timeline || !frame || !this.root.clientWidth) return;
    const own = shots.get(timeline.index);
    const shot = this.store.aside?.shot ?? (own && this.#predictions.present(own));
    this.stage.classList.toggle("predicting", this.#predictions.isOn);
    const kind = this.store.question?.kind;
    this.map.probe =
      kind === "optimality"
        ? { hint: "Click any point.", take: (at, reach) => this.store.inquire({ kind, at, reach }) }
        : this.#predictions.probe;
    this.controls.back.hidden = !kind;
    this.root.dataset.loading = String(this.store.isBusy);
    this.controls.show(timeline, Boolean(this.#playing));
    this.stage.classList.toggle("waiting", !shot);
    if (!shot) return;

    const sizes = (this.#sizes ??= this.#measure(run));
    const picture = this.#picture(run, frame, shot, sizes);
    this.#explanations.show(shot, (panel) => this.#explain(panel, run, picture, sizes));
    this.map.show(picture);
    this.#showAside(picture, sizes);
    if (shot.place) this.place = shot.place;
    this.root.dispatchEvent(new Event("shown"));
    const sentence = shot.sentence.map((span) => span[0] + span[2]).join("");
    if (this.#announcer.textContent !== sentence) this.#announcer.textContent = sentence;
    clearTimeout(this.#preparing);
    this.#preparing = setTimeout(() => this.#prepareNext(), PREPARE_MS);
    if (this.#areDetailsInView || !this.#details.shows(details)) {
      this.#details.show(details, shot.reached, sizes.details, picture.style);
    }
    const { position, order, index } = timeline;
    Object.assign(this.root.dataset, {
      step: position,
      steps: order.length,
      index,
      start: run.start,
    });
  }

  /**
   * @param {Picture} picture
   * @param {Sizes} sizes
   */
  #showAside({ shot, style }, sizes) {
    const { aside } = this.store;
    this.relief.show(aside?.relief ?? null);
    if (aside?.table) this.#whatIf.show(aside.table, shot, [sizes.map, sizes.picture], style);
    else if (!this.#whatIf.panel.hidden) this.#whatIf.hide();
  }

  /** @param {MouseEvent} event  a small step is easier to point at in the close-up */
  #clickCloseUp({ clientX, clientY }) {
    const box = this.#explanations.onStage.closeUp.querySelector(".frame")?.getBoundingClientRect();
    const focus = this.#timeline && this.store.shots.get(this.#timeline.index)?.focus;
    if (!box || !focus) return;
    const view = new View(focus, box.width, box.height);
    /** @type {XY} */
    const pixel = [clientX - box.left, clientY - box.top];
    if (view.holds(pixel)) this.#predictions.probe?.take?.(view.point(pixel));
  }

  #prepareNext() {
    const [run, timeline, sizes, { frame, shots }] = [
      this.#run,
      this.#timeline,
      this.#sizes,
      this.store,
    ];
    const shot = timeline && shots.get(timeline.upcoming);
    if (!run || !frame || !sizes || !shot || this.store.isChanging) return;
    const picture = this.#picture(run, frame, shot, sizes);
    this.map.prepare(picture);
    this.#explanations.prepare(shot, (panel) => this.#explain(panel, run, picture, sizes));
  }

  /**
   * @param {Run} run
   * @param {Frame} frame
   * @param {Shot} shot
   * @param {Sizes} sizes
   * @returns {Picture}
   */
  #picture(run, frame, shot, sizes) {
    const crosses = run.crosses.filter(([rejectedAt]) => rejectedAt < shot.index).slice(-40);
    const reached = 2 * shot.reached;
    /** @type {Mark[]} */
    const trail = [
      { kind: "curve", role: "future", xy: this.#path.subarray(reached), dotted: true },
      { kind: "curve", role: "path", xy: this.#path.subarray(0, reached + 2), dotted: true },
    ];
    for (const [, x, y] of crosses) trail.push({ kind: "point", role: "old_trial", at: [x, y] });
    const landscape = this.store.landscapes.get(shot.landscape);
    const style = { theme: this.theme, hatch: this.hatch, em: sizes.em };
    return {
      frame,
      landscape,
      shot,
      trail,
      underlay: this.store.underlay,
      start: run.start,
      size: sizes.map,
      style,
    };
  }

  /**
   * @param {Explanation} panel
   * @param {Run} run
   * @param {Picture} picture
   * @param {Sizes} sizes
   */
  #explain(panel, run, { shot, trail: [, ...past], style }, sizes) {
    panel.showPictures(shot, past, sizes.picture, style, (k) =>
      this.#navigate((line) =>
        shot.landscape ? line.moveToInnerIteration(k) : line.moveToIteration(k),
      ),
    );
    panel.showText(run, shot);
  }

  /** @param {Run} run */
  #measure(run) {
    const formulas = run.statement.map(formula);
    this.#statement.replaceChildren(...formulas);
    shrinkToWidth(formulas);
    this.#explanations.forget();
    /** @type {(element: Element) => XY} */
    const sizeOf = ({ clientWidth, clientHeight }) => [clientWidth, clientHeight];
    return {
      map: sizeOf(this.map.element),
      picture: sizeOf(this.#explanations.onStage.closeUp),
      details: this.#details.charts.clientWidth,
      em: parseFloat(getComputedStyle(this.stage).fontSize),
    };
  }
}
