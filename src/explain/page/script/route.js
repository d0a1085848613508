// Finds a way for each arrow: the cheapest through the squares of the grid that no box covers.

import { SIZE, bottomOf, onGrid } from "./layout.js";

/** @import { Point, Rectangle } from "./layout.js" */

/** @typedef {Point & {edge: number, to: number}} Tail Where an arrow starts, and the right edge of the box that it leaves. */

/** What an arrow pays for a square. It runs gladly with one to the same box, and never with another. */
const COST = { square: 2, shared: 1, bend: 7, close: 6, crossing: 12, overlap: 300 };
/** Right, down, left and up, with what it costs to meet a box while going that way. */
const HEADINGS = [{ dx: 1, dy: 0, landing: 0 }, { dx: 0, dy: 1, landing: 10 }, { dx: -1, dy: 0, landing: 24 }, { dx: 0, dy: -1, landing: 10 }];
const TURNS = [1, 3, 0];

export class Router {
  /**
   * @param {number} width
   * @param {number} height
   * @param {Rectangle[]} obstacles
   * @param {Tail[]} tails
   */
  constructor(width, height, obstacles, tails) {
    this.columns = width / SIZE.grid;
    /** What each square costs for being in a box or beside one. */
    this.tolls = new Float32Array((this.columns * height) / SIZE.grid);
    /** For each square, the box that an arrow across it leads to, and then the same for one up or down. */
    this.traffic = new Int32Array(this.tolls.length * 2).fill(-1);
    for (const [margin, toll] of [[SIZE.grid, COST.close], [0, Infinity]]) {
      // An arrow may pass close to a caption.
      for (const box of obstacles.filter(({ height }) => !margin || height > SIZE.caption)) {
        const [from, to] = [Math.max(0, box.x - margin), Math.min(width, box.x + onGrid(box.width) + margin)];
        for (let y = box.y - margin; y < box.y + box.height + margin; y += SIZE.grid) {
          if (y >= 0) this.tolls.fill(toll, this.square(from, y), this.square(to, y));
        }
      }
    }
    tails.forEach(({ edge, y, to }) => [0, 2].forEach((offset) => (this.traffic[this.square(edge, y) * 2 + offset] = to)));
  }

  /** @type {(x: number, y: number) => number} */
  square(x, y) {
    return Math.floor(y / SIZE.grid) * this.columns + Math.floor(x / SIZE.grid);
  }

  /** @type {(square: number) => Point} */
  centre(square) {
    return { x: ((square % this.columns) + 0.5) * SIZE.grid, y: (Math.floor(square / this.columns) + 0.5) * SIZE.grid };
  }

  /**
   * The corners of an arrow, found by A*. A state is a square times 4, plus the heading on which it is entered.
   * @param {Tail} tail
   * @param {Rectangle} target
   * @returns {Point[]}
   */
  route(tail, target) {
    const { columns, tolls, traffic } = this;
    const start = this.square(tail.edge, tail.y) * 4;
    const [costs, before] = [new Int32Array(tolls.length * 4), new Int32Array(tolls.length * 4)];
    const [left, top, right, bottom] = [target.x, target.y, target.x + target.width, bottomOf(target)].map((length, index) => length / SIZE.grid - (index >> 1));
    /** @type {(square: number, axis: number) => boolean} */
    const isTaken = (square, axis) => traffic[square * 2 + axis] >= 0 && traffic[square * 2 + axis] !== tail.to;
    /** @type {number[][]} The states to try, by their estimated cost. */
    const queue = [[start]];
    costs[start] = 1;
    for (let estimate = 0; estimate < queue.length; estimate++) {
      for (let state; (state = queue[estimate]?.pop()) !== undefined;) {
        const square = state >> 2;
        if (tolls[square] === Infinity) return this.follow(tail, state, start, before);
        for (const turn of TURNS) {
          const heading = (state + turn) & 3;
          const { dx, dy, landing } = HEADINGS[heading];
          const x = (square % columns) + dx;
          const y = Math.floor(square / columns) + dy;
          const next = y * columns + x;
          const axis = heading & 1;
          if (x < 0 || x >= columns || y < 0 || next >= tolls.length) continue;
          const distance = Math.max(0, left - x, x - right) + Math.max(0, top - y, y - bottom);
          // An arrowhead needs a straight stretch, and keeps off the corners.
          if (tolls[next] === Infinity && (turn || distance > 0 || (axis ? x === left || x === right : y === top || y === bottom))) continue;
          let cost = costs[state] + (turn && COST.bend + (isTaken(square, axis) ? COST.overlap : 0));
          if (distance === 0) cost += landing;
          else if (traffic[next * 2 + axis] === tail.to) cost += COST.shared;
          else cost += COST.square + tolls[next] + (isTaken(next, axis) ? COST.overlap : 0) + (isTaken(next, 1 - axis) ? COST.crossing : 0);
          const reached = next * 4 + heading;
          if (costs[reached] > 0 && costs[reached] <= cost) continue;
          costs[reached] = cost;
          before[reached] = state;
          (queue[Math.max(estimate, cost + distance * COST.shared)] ??= []).push(reached);
        }
      }
    }
    return [];
  }

  /**
   * Goes back along the way that was found, and notes that it is taken.
   * @param {Tail} tail
   * @param {number} end
   * @param {number} start
   * @param {Int32Array} before
   * @returns {Point[]}
   */
  follow(tail, end, start, before) {
    const [{ x, y }, { dx, dy }] = [this.centre(end >> 2), HEADINGS[end & 3]];
    const corners = [{ x: x - dx * (SIZE.grid / 2 + 1), y: y - dy * (SIZE.grid / 2 + 1) }];
    for (let state = end; state !== start; state = before[state]) {
      const previous = before[state];
      [state, previous].forEach((it) => (this.traffic[(previous >> 2) * 2 + (it & 1)] = tail.to));
      if ((previous & 3) !== (state & 3)) corners.unshift(this.centre(previous >> 2));
    }
    return [tail, ...corners];
  }
}
