// Gives each box of a step its place.
//
// The names stand on the left. A box stands to the right of one that points to it, so a list is a row.
// All sizes are whole squares of a grid.

/** @import { Frame, Life, RunHistory, Scene } from "./history.js" */

/**
 * @typedef {object} Shape
 * @property {number} width
 * @property {number} height
 * @property {string[]} code The lines of a closure's text.
 * @property {number} label The width of its labels, in characters.
 * @property {number} value The same for its values.
 * @property {number} perLine How many elements of an array stand in a line, or 0 if it has rows.
 * @property {number[]} lines How many lines each row that is shown takes.
 *
 * @typedef {{x: number, y: number}} Point
 * @typedef {Point & {width: number, height: number}} Rectangle
 * @typedef {Shape & Point} Place
 * @typedef {{frames: (Place & Frame)[], boxes: Map<number, Place>, width: number, height: number, isCrowded: boolean}} Plan
 */

export const SIZE = { grid: 8, character: 8.45, captionCharacter: 6.8, line: 16, row: 24, caption: 16, pad: 7 };
const GAP = { names: 48, across: 40, tight: 24, down: 16, frames: 8, right: 16, bottom: 24 };
const SCALES = [1.25, 1.1, 1, 0.92, 0.85, 0.8, 0.75];
const MOST_POINTERS = 12;
/** The scale is chosen from so many steps of a run. */
const MOST_SAMPLES = 300;

/** @type {(text: string) => number} */
export const lengthOf = (text) => [...text].reduce((sum, letter) => sum + (letter > "\u2e7f" ? 2 : 1), 0);

/**
 * At most so many lines, the last of which ends in `…` if there would be more.
 * @param {string} text
 * @param {number} room In characters.
 * @param {number} most
 * @returns {string[]}
 */
export function wrapped(text, room, most) {
  const lines = [""];
  for (const word of text.split(/(?<= )/).flatMap((word) => (lengthOf(word.trimEnd()) > room ? [...word] : [word]))) {
    if (lines.at(-1) && lengthOf(lines.at(-1) + word.trimEnd()) > room) lines.push("");
    lines[lines.length - 1] += word;
  }
  if (lines.length > most) lines[most - 1] = `${[...lines[most - 1]].slice(0, room - 1).join("")}…`;
  return lines.slice(0, most).map((line) => line.trimEnd());
}

/** @type {(texts: string[]) => number} */
const longest = (texts) => texts.reduce((most, text) => Math.max(most, lengthOf(text)), 0);

/** @type {(lines: number) => number} */
export const rowHeight = (lines) => SIZE.row + (lines - 1) * SIZE.line;

/** @type {(shape: Shape, index: number) => number} From the top of the body. */
const rowTop = ({ code, lines }, index) => lines.slice(0, index).reduce((sum, count) => sum + rowHeight(count), code.length && rowHeight(code.length));

/** @type {(box: Rectangle) => number} */
export const bottomOf = ({ y, height }) => y + height;

/** @type {(length: number) => number} */
export const onGrid = (length) => Math.ceil(length / SIZE.grid) * SIZE.grid;

/**
 * Large enough for all that the box ever holds.
 * @param {Life} life
 * @param {number} room In characters.
 * @returns {Shape}
 */
function shapeOf({ box, rows }, room) {
  const isGrid = box.title.startsWith("array") && rows.every((row) => row.values.every((value) => value[2] === undefined));
  const shown = isGrid ? rows : rows.slice(0, MOST_POINTERS);
  const texts = shown.map((row) => row.values.map((value) => value[1]));
  const label = isGrid ? 0 : Math.min(longest(box.rows.slice(0, shown.length).map((row) => row[0])), room - 6);
  const value = Math.max(2, Math.min(longest(texts.flat()), room - (label && label + 2)));
  const code = box.code === null ? [] : wrapped(box.code, room, room < 20 ? 3 : 2);
  const perLine = isGrid ? Math.max(1, Math.min(rows.length, 10, Math.floor((room + 2) / (value + 1.2)))) : 0;
  const lines = texts.map((all) => (isGrid ? 1 : all.reduce((most, text) => Math.max(most, wrapped(text, value, 3).length), 1)));
  const body = isGrid ? Math.ceil(rows.length / perLine) * (SIZE.row + 8) : lines.reduce((sum, count) => sum + rowHeight(count), 0);
  const hasNote = box.leftOut > 0 || shown.length < rows.length || (rows.length === 0 && code.length === 0);
  const characters = Math.max(longest(code), isGrid ? perLine * (value + 1.2) - 1.9 : (label && label + 1.5) + value, hasNote ? 11 : 0);
  return {
    width: onGrid(Math.max(characters * SIZE.character + 2 * SIZE.pad, box.title.length * SIZE.captionCharacter)),
    height: SIZE.caption + (code.length && rowHeight(code.length)) + body + (hasNote ? SIZE.row : 0),
    code, label, value, perLine, lines,
  };
}

/**
 * Hangs each box on the longest chain that leads to it, and if it can on one from a name of the program, since
 * those last. Only garbage hangs on garbage, and what the program has named does not hang on a closure.
 * @param {Scene} scene
 * @returns {Map<number, number>} For a box, the one that it stands beside.
 */
function parentsOf({ frames, boxes }) {
  const named = new Set(frames[0].rows.map(({ row }) => row[2]));
  /** @type {number[]} */
  const order = [];
  const seen = new Set();
  /** @type {(number: number) => void} */
  const visit = (number) => {
    if (seen.has(number)) return;
    seen.add(number);
    // Of a doubly linked list, the last field is likely to lead forwards.
    boxes.get(number)?.targets.toReversed().forEach((to) => to !== undefined && visit(to));
    order.unshift(number);
  };
  [...frames.flatMap(({ rows }) => rows.flatMap(({ row }) => row[2] ?? [])), ...boxes.keys()].forEach(visit);
  const [parents, depths, done] = [new Map(), new Map([...named].map((number) => [number, boxes.size])), new Set()];
  for (const number of order) {
    done.add(number);
    const box = boxes.get(number);
    // Data stays together, whichever closures have captured parts of it.
    const depth = (depths.get(number) ?? 0) + (box?.kind === "closure" ? 0.01 : 1);
    for (const to of box?.targets ?? []) {
      if (to === undefined || done.has(to) || depth <= (depths.get(to) ?? 0)) continue;
      if ((box?.isGarbage && !boxes.get(to)?.isGarbage) || (box?.kind === "closure" && named.has(to))) continue;
      parents.set(to, number);
      depths.set(to, depth);
    }
  }
  return parents;
}

/**
 * The first free spot at or below the wanted one. If that is too low to be seen, one further right may be better.
 * @param {Rectangle[]} taken
 * @param {{right: number, bottom: number, gap: number}} room
 * @param {Rectangle} wanted
 * @returns {Point & {isAside: boolean}}
 */
function freeSpot(taken, { right, bottom, gap }, wanted) {
  taken.sort((a, b) => a.y - b.y);
  /** @type {(x: number) => number} */
  const top = (x) => taken.reduce((y, other) => {
    const isInTheWay = x < other.x + other.width + gap && other.x < x + wanted.width + gap && other.y < y + wanted.height + GAP.down;
    return isInTheWay ? Math.max(y, bottomOf(other) + GAP.down) : y;
  }, wanted.y);
  for (let x = wanted.x; x + wanted.width <= right; x += GAP.names) {
    if (top(x) + wanted.height <= bottom) return { x, y: top(x), isAside: x > wanted.x };
  }
  return { x: wanted.x, y: top(wanted.x), isAside: false };
}

export class Layout {
  /**
   * Takes the largest scale at which the whole run fits, if possible with no row broken or pushed aside.
   * @param {RunHistory} history
   * @param {number} width In pixels.
   * @param {number} height
   */
  constructor(history, width, height) {
    const { lives, steps } = history;
    const isNarrow = width < 520;
    const names = steps.flatMap((step) => [...(step.added ?? []).flatMap((item) => ("name" in item ? [item.name] : [])), ...(step.values ?? [])]);
    const calls = steps.flatMap((step) => (step.added ?? []).flatMap((item) => ("call" in item ? [item.call] : [])));
    this.label = Math.min(longest(names.map((row) => row[0])), isNarrow ? 8 : 14);
    this.value = Math.max(3, Math.max(9, Math.min(longest(calls) + 4, isNarrow ? 13 : 18)) - this.label, Math.min(longest(names.map((row) => row[1])), (isNarrow ? 13 : 22) - this.label));
    this.shapes = lives.map((life) => shapeOf(life, isNarrow ? 16 : 24));
    this.scale = this.width = this.height = 0;
    const count = Math.min(steps.length, MOST_SAMPLES);
    const scenes = Array.from({ length: count }, (_, index) => history.scene(Math.ceil(((index + 1) * steps.length) / count) - 1));
    // Each arrow from a name of the program may need a lane.
    const lanes = Math.max(...scenes.map(({ frames }) => frames[0].rows.filter(({ row }) => row[2] !== undefined).length));
    this.gutter = Math.max(GAP.names, isNarrow ? 0 : (lanes + 3) * SIZE.grid);
    /** @type {(scale: number, mayCrowd: boolean) => boolean} */
    const fitsAt = (scale, mayCrowd) => {
      [this.scale, this.width, this.height] = [scale, Math.floor(width / scale / SIZE.grid) * SIZE.grid, height / scale];
      return scenes.every((scene) => {
        const plan = this.plan(scene);
        return plan.width <= this.width && plan.height <= this.height && (mayCrowd || !plan.isCrowded);
      });
    };
    [false, true].some((mayCrowd) => SCALES.some((scale) => (scale <= 1 || !(isNarrow || mayCrowd)) && fitsAt(scale, mayCrowd)));
  }

  /** @type {(frames: Frame[]) => Plan["frames"]} */
  stacked(frames) {
    const { label, value } = this;
    const width = onGrid((label + value + 1.5) * SIZE.character + 2 * SIZE.pad);
    let y = 0;
    return frames.map((frame) => {
      const lines = frame.rows.map(({ row, kind }) => (kind === "note" ? 1 : Math.max(wrapped(row[0], label, 2).length, wrapped(row[1], value, 3).length)));
      const height = lines.reduce((sum, count) => sum + rowHeight(count), frame.title ? SIZE.caption : 0);
      y += height + GAP.frames;
      return { ...frame, x: 0, y: y - height - GAP.frames, width, height, label, value, lines, code: [], perLine: 0 };
    });
  }

  /** @type {(scene: Scene) => Plan} */
  plan(scene) {
    const [frames, parents, { shapes }] = [this.stacked(scene.frames), parentsOf(scene), this];
    const [left, right, bottom] = [frames[0].width + this.gutter, this.width - GAP.right, Math.max(...frames.map(bottomOf))];
    const gap = this.scale < 1 ? GAP.tight : GAP.across;
    /** @type {Map<number, Place>} */
    const boxes = new Map();
    let isCrowded = false;
    /** @type {(number: number) => number[]} */
    const children = (number) => [...new Set(scene.boxes.get(number)?.targets)].flatMap((to) => (to !== undefined && parents.get(to) === number ? [to] : []));
    /** @type {(number: number) => number[]} The longest chain of data that starts there. That of a list follows its tail. */
    const chainFrom = (number) => {
      const { kind, targets = [] } = scene.boxes.get(number) ?? {};
      const next = children(number).filter((child) => kind !== "closure" && kind !== "array" && (kind !== "list" || child === targets.at(-1)));
      return [number, ...next.map(chainFrom).reduce((best, chain) => (chain.length > best.length ? chain : best), [])];
    };
    /** @type {(row: number[]) => number} */
    const widthOf = (row) => row.reduce((sum, number) => sum + shapes[number].width + gap, -gap);
    /** @type {(number: number, to: number) => number} */
    const exit = (number, to) => rowTop(shapes[number], scene.boxes.get(number)?.targets.indexOf(to) ?? 0);

    /** @type {(first: number, from: number, line: number) => void} Puts a row on a line, or else below it, and then what hangs on the row. */
    const put = (first, from, line) => {
      const chain = chainFrom(first);
      const row = chain.filter((_, index) => index === 0 || left + widthOf(chain.slice(0, index + 1)) <= right);
      // The boxes are threaded on the line, so that the arrows between them are straight. The last is level with its like.
      const rises = row.map((number, index) => (index + 1 < row.length ? exit(number, row[index + 1]) : 0));
      rises[row.length - 1] = rises[row.findIndex((number) => shapes[number].height === shapes[row[row.length - 1]].height)];
      const above = Math.max(...rises);
      const [width, height] = [widthOf(row), Math.max(...row.map((number, index) => above - rises[index] + shapes[number].height))];
      const wanted = line - SIZE.caption - above + rises[0];
      const { x, y, isAside } = freeSpot([...boxes.values()], { right, bottom: this.height - GAP.bottom, gap }, {
        x: Math.max(left, Math.min(from, right - width)),
        y: Math.max(0, parents.has(first) ? wanted : Math.min(wanted, bottom - height)),
        width, height,
      });
      isCrowded ||= isAside || row.length < chain.length;
      const places = row.map((number, index) => ({ ...shapes[number], x: x + widthOf(row.slice(0, index)) + gap, y: y + above - rises[index] }));
      places.forEach((place, index) => boxes.set(row[index], place));
      for (const [index, number] of [...row.entries()].reverse()) {
        // Each arrow that bends down needs a lane.
        const [place, lanes] = [places[index], Math.min(children(number).length - 1, MOST_POINTERS) * SIZE.grid];
        for (const child of children(number).filter((it) => !boxes.has(it))) {
          const isRest = child === chain[row.length];
          put(child, isRest ? left : place.x + place.width + Math.max(gap, GAP.tight + lanes), isRest ? y + height + GAP.down + SIZE.caption + above : place.y + SIZE.caption + exit(number, child));
        }
      }
    };
    for (const [number, { namedIn }] of scene.boxes) {
      if (parents.has(number)) continue;
      const lines = this.stacked(namedIn).flatMap((frame) =>
        frame.rows.flatMap(({ row }, index) => (row[2] === number ? [frame.y + (frame.title ? SIZE.caption : 0) + rowTop(frame, index)] : [])));
      put(number, left, lines[0] ?? 0);
    }
    const width = Math.max(this.width, ...[...boxes.values()].map((box) => box.x + box.width + GAP.right));
    return { frames, boxes, width, height: Math.max(bottom, ...[...boxes.values()].map((box) => bottomOf(box) + GAP.bottom)), isCrowded };
  }
}
