// Turns the changes that each step makes into the life of every box and name.
import { Timeline } from "./dom.js";

/** @import { NewBox, RefStep, Row, ScopeItem } from "./data.js" */

/**
 * @typedef {object} Life
 * @property {NewBox} box
 * @property {Timeline<Row>[]} rows
 * @property {number} born
 * @property {number} lost The step at which it becomes garbage.
 * @property {number} named For how many steps, summed over the names, a name points to it.
 *
 * @typedef {{item: ScopeItem, since: number, outer: Scope | null}} Scope
 * @typedef {{title: string, rows: {row: Row, kind: string}[]}} Frame
 */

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
    /** @type {(length: number, step: number) => void} */
    const leave = (length, step) => stack.splice(length).forEach(({ item, since }) => {
      if ("name" in item && item.name[2] !== undefined) this.lives[item.name[2]].named += step - since;
    });
    /** The innermost call or name of each step. */
    this.scopes = steps.map(({ made = [], wrote, lost = [], kept, added = [] }, step) => {
      for (const box of made) {
        const rows = box.rows.map(() => /** @type {Timeline<Row>} */ (new Timeline()));
        rows.forEach((timeline, index) => timeline.add(step, box.rows[index]));
        this.lives.push({ box, rows, born: step, lost: Infinity, named: 0 });
      }
      if (wrote) this.lives[wrote.box].rows[wrote.row].add(step, wrote.value);
      lost.forEach((number) => (this.lives[number].lost = step));
      leave(kept, step);
      added.forEach((item) => stack.push({ item, since: step, outer: stack.at(-1) ?? null }));
      return stack.at(-1) ?? null;
    });
    leave(0, steps.length);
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
      if (!replaced) rows.push({ row: item.name, kind });
    }
    close("program");
    frames.reverse();
    const unshown = frames.length - 1 - MOST_CALLS;
    if (unshown > 1) frames.splice(1, unshown, { title: `… ${unshown} more calls`, rows: [] });
    const values = (this.steps[step].values ?? []).map((row) => ({ row, kind: "unnamed" }));
    return values.length > 0 ? [...frames, { title: "", rows: values }] : frames;
  }
}
