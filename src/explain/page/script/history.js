// Turns the changes that each step makes into the life of every box and name.
import { Timeline, countBelow } from "./dom.js";

/** @import { NewBox, RefStep, Row, ScopeItem } from "./data.js" */

/**
 * @typedef {object} Life
 * @property {NewBox} box
 * @property {Timeline<Row>[]} rows
 * @property {number} born
 * @property {number} lost The step at which it becomes garbage.
 * @property {number} gone The step from which it is no longer drawn.
 *
 * @typedef {{item: ScopeItem, since: number, outer: Scope | null}} Scope
 * @typedef {{title: string, rows: {row: Row, kind: string}[]}} Frame
 *
 * @typedef {object} SceneBox
 * @property {(number | undefined)[]} targets For each row, the box of the scene that it points to.
 * @property {boolean} isGarbage
 * @property {string} kind The first word of its title.
 * @property {Frame[]} namedIn The frames of the last step at which it was in use.
 *
 * @typedef {object} Scene What the picture of a step shows.
 * @property {Frame[]} frames
 * @property {Map<number, SceneBox>} boxes The oldest first.
 * @property {{garbage: number, others: number}} leftOut
 */

const MOST_BOXES = 48;
const MOST_CALLS = 4;
const MOST_NAMES = 16;

export class RunHistory {
  /** @param {RefStep[]} steps */
  constructor(steps) {
    this.steps = steps;
    /** @type {Life[]} */
    this.lives = [];
    /** @type {Scope[]} */
    const stack = [];
    /** The innermost call or name of each step. */
    this.scopes = steps.map(({ made = [], wrote, lost = [], kept, added = [] }, step) => {
      for (const box of made) {
        const rows = box.rows.map(() => /** @type {Timeline<Row>} */ (new Timeline()));
        rows.forEach((timeline, index) => timeline.add(step, box.rows[index]));
        this.lives.push({ box, rows, born: step, lost: Infinity, gone: Infinity });
      }
      if (wrote) this.lives[wrote.box].rows[wrote.row].add(step, wrote.value);
      lost.forEach((number) => (this.lives[number].lost = step));
      stack.splice(kept);
      added.forEach((item) => stack.push({ item, since: step, outer: stack.at(-1) ?? null }));
      return stack.at(-1) ?? null;
    });
    const stops = [...steps.keys()].filter((step) => this.endsAnExpression(step));
    // Garbage is seen to fade for two expressions, unless it came and went within one.
    for (const life of this.lives) {
      const [first, last] = [countBelow(stops, life.born), countBelow(stops, life.lost)];
      life.gone = first === last ? life.lost : (stops[last + 1] ?? Infinity) + 1;
    }
  }

  /** @type {(step: number) => boolean} */
  endsAnExpression(step) {
    return step === 0 || this.steps[step].expression !== this.steps[step + 1]?.expression;
  }

  /**
   * Where there are too many boxes, those nearest to the innermost names are shown.
   * @param {number} step
   * @returns {Scene}
   */
  scene(step) {
    const [{ lives }, frames] = [this, this.frames(step)];
    /** @type {(number: number) => (number | undefined)[]} */
    const targets = (number) => lives[number].rows.map((row) => row.at(step)?.[2]);
    /** @type {Set<number>} */
    const shown = new Set();
    /** @type {(number: number | undefined) => unknown} */
    const show = (number) => number !== undefined && shown.size < MOST_BOXES && shown.add(number);
    frames.toReversed().forEach(({ rows }) => rows.forEach(({ row }) => show(row[2])));
    shown.forEach((number) => targets(number).forEach(show));
    // The parts of a value can come back into use after they were taken for garbage.
    const [reached, leftOut] = [new Set(shown), { garbage: 0, others: 0 }];
    for (let number = 0; lives[number]?.born <= step; number++) {
      if (step < lives[number].gone) show(number);
      if (!shown.has(number)) leftOut[lives[number].lost <= step ? "garbage" : "others"]++;
    }
    const boxes = new Map([...shown].sort((a, b) => a - b).map((number) => {
      const { box, lost } = lives[number];
      const isGarbage = lost <= step && !reached.has(number);
      const namedIn = isGarbage ? this.frames(Math.max(0, lost - 1)) : frames;
      return [number, { targets: targets(number).map((to) => (shown.has(to ?? -1) ? to : undefined)), isGarbage, kind: box.title.split(" ")[0], namedIn }];
    }));
    return { frames, boxes, leftOut };
  }

  /**
   * The program's names, those of the innermost calls, and the values that have no name.
   * @param {number} step
   * @returns {Frame[]}
   */
  frames(step) {
    /** @type {Frame[]} */
    const frames = [];
    /** @type {Frame["rows"]} */
    let rows = [];
    /** @type {Map<string, boolean>} For each name that is met, whether it replaces the next of its kind. */
    const met = new Map();
    /** @type {(title: string) => void} */
    const close = (title) => {
      /** @type {Frame["rows"]} */
      const rest = rows.length > MOST_NAMES ? [{ row: [`… ${rows.length - MOST_NAMES + 1} more`, ""], kind: "note" }] : [];
      if (rows.length === 0) rows.push({ row: ["no names", ""], kind: "note" });
      frames.push({ title, rows: [...rows.slice(0, MOST_NAMES - rest.length), ...rest].reverse() });
      rows = [];
      met.clear();
    };
    for (let scope = this.scopes[step]; scope; scope = scope.outer) {
      const { item, since } = scope;
      if ("call" in item) {
        close(`call of ${item.call}`);
        continue;
      }
      const replaced = met.get(item.name[0]);
      met.set(item.name[0], item.replaces);
      const kind = replaced === false ? "hidden" : item.isCaptured ? "captured" : since === step ? "changed" : "";
      // What a waiting call has captured can be read in its closure.
      if (!replaced && !(item.isCaptured && frames.length > 0)) rows.push({ row: item.name, kind });
    }
    close("program");
    frames.reverse();
    const unshown = frames.length - 1 - MOST_CALLS;
    if (unshown > 1) frames.splice(1, unshown, { title: `… ${unshown} more calls`, rows: [] });
    const values = (this.steps[step].values ?? []).map((row) => ({ row, kind: "unnamed" }));
    return values.length > 0 ? [...frames, { title: "", rows: values }] : frames;
  }
}
