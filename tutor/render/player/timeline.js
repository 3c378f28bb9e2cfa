/** The order in which steps are shown, and where the viewer stands in it. */

const [OPENS_ITERATION, SETBACK, INNER, LEFT_OUT] = [1, 2, 4, 8];

export class Timeline {
  /** @type {number[]} The indices of the steps that are shown. */
  order = [];
  position = 0;
  #way = 1;

  /**
   * @param {string} flags
   * @param {boolean} showsInner
   */
  constructor(flags, showsInner) {
    this.flags = Uint8Array.from(flags, (digit) => parseInt(digit, 16));
    const held = this.flags.filter((flag) => !(flag & LEFT_OUT));
    const isAllInner = held.every((flag) => flag & INNER);
    this.hasInner = !isAllInner && held.some((flag) => flag & INNER);
    this.showsInner = showsInner || isAllInner;
    this.#arrange();
  }

  get index() {
    return this.order[this.position];
  }

  /** Where the viewer is likely to go next. */
  get nextPosition() {
    return this.position + (this.position + this.#way in this.order ? this.#way : -this.#way);
  }

  get isAtEnd() {
    return this.position === this.order.length - 1;
  }

  /** @param {number} position */
  moveTo(position) {
    this.#way = position === this.position - 1 ? -1 : 1;
    this.position = Math.max(0, Math.min(this.order.length - 1, position));
  }

  /** @param {number} index  a skipped step gives the one before it */
  moveToIndex(index) {
    this.moveTo(this.order.findLastIndex((shown) => shown <= index));
  }

  /** @param {number} index  opens the inner steps, if it is one */
  reveal(index) {
    if (this.flags[index] & INNER) this.showInner(true);
    this.moveToIndex(index);
  }

  /** @param {boolean} showsInner */
  showInner(showsInner) {
    const index = this.index;
    if (this.hasInner) this.showsInner = showsInner;
    this.#arrange();
    this.moveToIndex(index);
  }

  /**
   * To the start of the next or last iteration; an outer step leaps over inner ones.
   * @param {1 | -1} way
   */
  leap(way) {
    const ignored = this.flags[this.index] & INNER;
    let position = this.position + way;
    const flagAt = () => this.flags[this.order[position]] & ~ignored;
    while (position > 0 && position < this.order.length && flagAt() !== OPENS_ITERATION)
      position += way;
    this.moveTo(position);
  }

  /** @param {number} k */
  moveToIteration(k) {
    const starts = [...this.flags.keys()].filter(
      (index) => (this.flags[index] & ~LEFT_OUT) === OPENS_ITERATION,
    );
    this.moveToIndex(starts[Math.max(0, Math.min(starts.length - 1, k))] ?? 0);
  }

  /** @param {number} k  of the subproblem that the viewer is in, or has just left */
  moveToInnerIteration(k) {
    let index = this.index;
    while (this.flags[index - 1] & INNER) index--;
    const starts = [];
    for (; this.flags[index] & INNER; index++)
      if (this.flags[index] & OPENS_ITERATION) starts.push(index);
    this.showInner(true);
    this.moveToIndex(starts[Math.max(0, Math.min(starts.length - 1, k))] ?? this.index);
  }

  /** The positions that the scrubber marks. */
  landmarks() {
    /** @type {(test: (flag: number) => unknown) => number[]} */
    const where = (test) =>
      this.order.flatMap((index, at) => (test(this.flags[index]) ? [at] : []));
    return {
      iterations: where((flag) => flag === OPENS_ITERATION),
      setbacks: where((flag) => flag & SETBACK),
      inner: where((flag) => flag & INNER),
    };
  }

  #arrange() {
    const hidden = LEFT_OUT | (this.showsInner ? 0 : INNER);
    this.order = [...this.flags.keys()].filter((i) => !(this.flags[i] & hidden));
  }
}
