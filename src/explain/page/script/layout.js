// Gives each box one place for the whole run, and finds ways for arrows between them.
//
// Boxes stand in columns, with the names in the first. An arrow bends only in the gutters, and crosses
// a column only in a straight line through a gap, so that it never crosses a box.

/** @import { Life, RunHistory } from "./history.js" */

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
 * @typedef {Shape & {column: number, y: number, born: number, gone: number}} Place
 * @typedef {{x: number, width: number}} Column
 * @typedef {{top: number, bottom: number, right?: number}} Obstacle A box has a right edge, and an arrow none.
 */

export const SIZE = { character: 8.45, line: 19, row: 28, caption: 17, pad: 8, gap: 16, tallest: 1500 };
/** In a run with more boxes, garbage makes room after so many steps. */
const FEW_BOXES = 16;
const LINGERING_STEPS = 8;
const MOST_POINTERS = 12;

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
  const characters = Math.max(longest(code), isGrid ? perLine * (value + 1.2) - 1.9 : (label && label + 2) + value, hasNote ? 11 : 0);
  return {
    width: Math.max(characters * SIZE.character + 2 * SIZE.pad, box.title.length * 6.8),
    height: SIZE.caption + (code.length && rowHeight(code.length)) + body + (hasNote ? SIZE.row : 0),
    code, label, value, perLine, lines,
  };
}

/**
 * For each box, the one that points to it for longest, unless names do for longer.
 * @param {RunHistory} history
 * @returns {({owner: number, row: number} | undefined)[]}
 */
function owners({ lives, steps }) {
  const best = lives.map((life) => life.named);
  /** @type {({owner: number, row: number} | undefined)[]} */
  const found = [];
  lives.forEach(({ rows, lost }, owner) => rows.forEach((timeline, row) => timeline.values.forEach(([, , to], version) => {
    const time = Math.min(timeline.steps[version + 1] ?? steps.length, lost) - timeline.steps[version];
    if (to !== undefined && to !== owner && time > best[to]) [best[to], found[to]] = [time, { owner, row }];
  })));
  return found;
}

export class Layout {
  /**
   * @param {RunHistory} history
   * @param {number} width In pixels.
   */
  constructor(history, width) {
    const { lives, steps } = history;
    const isNarrow = width < 520;
    const room = isNarrow ? 16 : 24;
    const names = steps.flatMap((step) => [...(step.added ?? []).flatMap((item) => ("name" in item ? [item.name] : [])), ...(step.values ?? [])]);
    this.label = Math.min(longest(names.map((row) => row[0])), isNarrow ? 8 : 14);
    const calls = steps.flatMap((step) => (step.added ?? []).flatMap((item) => ("call" in item ? [item.call] : [])));
    this.value = Math.max(3, Math.max(11, Math.min(longest(calls) + 3, isNarrow ? 13 : 18)) - this.label, Math.min(longest(names.map((row) => row[1])), (isNarrow ? 13 : 22) - this.label));
    this.gutter = isNarrow ? 34 : 56;
    const first = { x: 1, width: (this.label + this.value + 2) * SIZE.character + 2 * SIZE.pad };
    const shapes = lives.map((life) => shapeOf(life, room));
    const ownerOf = owners(history);
    /** @type {Column[]} */
    this.columns = [];
    /** @type {(Place | undefined)[]} */
    this.places = [];
    this.width = Infinity;
    for (let count = 4; count > 0 && this.width > width * 1.08; count--) {
      this.places = this.placed(lives, shapes, ownerOf, count);
      this.columns = [first];
      for (let column = 1; column <= count; column++) {
        const widest = this.places.reduce((most, place) => (place?.column === column ? Math.max(most, place.width) : most), 0);
        const previous = this.columns[this.columns.length - 1];
        if (widest > 0) this.columns.push({ x: previous.x + previous.width + this.gutter, width: widest });
      }
      const last = this.columns[this.columns.length - 1];
      this.width = last.x + last.width + this.gutter * 0.75;
    }
  }

  /**
   * A box goes to the right of its owner, as high as the boxes that it lives with allow.
   * @param {Life[]} lives
   * @param {Shape[]} shapes
   * @param {ReturnType<typeof owners>} ownerOf
   * @param {number} columns
   * @returns {(Place | undefined)[]}
   */
  placed(lives, shapes, ownerOf, columns) {
    /** @type {(Place | undefined)[]} */
    const places = [];
    /** @type {Place[]} */
    let standing = [];
    const begun = new Set();
    /** @type {(number: number, depth: number) => void} */
    const place = (number, depth) => {
      if (begun.has(number)) return;
      begun.add(number);
      const [{ born, lost }, shape, link] = [lives[number], shapes[number], ownerOf[number]];
      if (link && depth < 12) place(link.owner, depth + 1);
      const owner = link && places[link.owner];
      const column = owner ? (owner.column % columns) + 1 : 1;
      const gone = lives.length > FEW_BOXES ? lost + LINGERING_STEPS : Infinity;
      const neighbours = standing.filter((other) => other.column === column && other.born < gone && born < other.gone);
      const isElement = link && lives[link.owner].box.title.startsWith("array") && link.row < MOST_POINTERS;
      let y = owner && column > 1 ? owner.y + (isElement ? link.row * (shape.height + SIZE.gap) : 0) : 0;
      for (const other of neighbours.sort((a, b) => a.y - b.y)) {
        if (y < other.y + other.height + SIZE.gap && other.y < y + shape.height + SIZE.gap) y = other.y + other.height + SIZE.gap;
      }
      if (y < SIZE.tallest) standing.push((places[number] = { ...shape, column, y, born, gone }));
    };
    lives.forEach(({ born }, number) => {
      standing = standing.filter((other) => other.gone > born);
      place(number, 0);
    });
    return places;
  }

  /**
   * The path of an arrow from a point in one column to the edge of a box.
   * @param {{column: number, x: number, y: number}} from
   * @param {Place} to
   * @param {number} landing Where it meets the box.
   * @param {Obstacle[][]} obstacles By column, from the top. The arrow adds itself to those that it passes.
   * @returns {string}
   */
  route(from, to, landing, obstacles) {
    const isForward = to.column > from.column;
    /** @type {(column: number, side: number) => number} */
    const edge = (column, side) => this.columns[column].x + side * this.columns[column].width;
    if (to.column === from.column) {
      // It keeps close to the boxes that it passes. One that goes up swings wider, so that a cycle shows two.
      const passed = obstacles[to.column].filter(({ top, bottom }) => bottom > Math.min(from.y, landing) && top < Math.max(from.y, landing));
      const side = Math.max(...passed.map(({ right }) => right ?? 0)) + 6;
      const turn = side + this.gutter * Math.min(0.75, (landing < from.y ? 0.45 : 0.2) + Math.abs(landing - from.y) / 800);
      return `M${from.x} ${from.y}H${side}C${turn} ${from.y} ${turn} ${landing} ${side} ${landing}H${edge(to.column, 0) + to.width + 1.5}`;
    }
    let [x, y] = [edge(from.column, 1), from.y];
    let path = `M${from.x} ${y}H${x}`;
    /** @type {(nextX: number, nextY: number) => void} */
    const bend = (nextX, nextY) => {
      const turn = nextX === x ? x + Math.min(this.gutter * 0.9, this.gutter * 0.55 + Math.abs(nextY - y) / 8) : (x + nextX) / 2;
      path += `C${turn} ${y} ${turn} ${nextY} ${nextX} ${nextY}`;
      [x, y] = [nextX, nextY];
    };
    const [direction, near] = isForward ? [1, 0] : [-1, 1];
    for (let column = from.column + (isForward ? 1 : 0); column !== to.column; column += direction) {
      const lane = freeLane(obstacles[column], (y + landing) / 2);
      bend(edge(column, near), lane);
      x = edge(column, 1 - near);
      path += `H${x}`;
    }
    const tip = edge(to.column, 0) + near * to.width - direction * 1.5;
    bend(edge(to.column, near) - (isForward ? 9 : 0), landing);
    return isForward || tip < x ? `${path}H${tip}` : path;
  }
}

/**
 * The height nearest to the wanted one that is clear of all boxes, and if it can be of all arrows.
 * @param {Obstacle[]} obstacles
 * @param {number} wanted
 * @returns {number}
 */
function freeLane(obstacles, wanted) {
  const heights = [wanted, ...obstacles.flatMap(({ top, bottom }) => [top - 4, bottom + (top === bottom ? 4 : 9)])].filter((y) => y > 2);
  /** @type {(y: number) => number} */
  const cost = (y) => obstacles.reduce((sum, { top, bottom }) => sum + (y > top - 3.5 && y < bottom + 3.5 ? (top === bottom ? 40 : Infinity) : 0), Math.abs(y - wanted));
  const lane = heights.reduce((best, y) => (cost(y) < cost(best) ? y : best));
  obstacles.push({ top: lane, bottom: lane });
  return lane;
}
