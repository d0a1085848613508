// Draws one step: the names, grouped by call, with arrows to the boxes that they stand for.
import { svg } from "./dom.js";
import { SIZE, lengthOf, rowHeight, wrapped } from "./layout.js";
import { Router } from "./route.js";

/** @import { Row } from "./data.js" */
/** @import { RunHistory, SceneBox } from "./history.js" */
/** @import { Layout, Place, Point, Rectangle } from "./layout.js" */
/** @import { Tail } from "./route.js" */

const BASELINE = 17;
const CORNER = 8;
const MOVE_MS = 250;

/** @type {(x: number, y: number, text: string, className?: string, anchor?: string) => SVGElement} */
const written = (x, y, text, className = "", anchor = "start") => svg("text", { x, y, class: className, "text-anchor": anchor }, text);

/** @type {(corners: Point[]) => string} */
const roundedPath = (corners) => corners.map(({ x, y }, index) => {
  if (index === 0 || index === corners.length - 1) return `${index ? "L" : "M"}${x} ${y}`;
  const ends = [corners[index - 1], corners[index + 1]];
  const radius = Math.min(CORNER, ...ends.map((end) => Math.hypot(end.x - x, end.y - y) / 2));
  const [from, to] = ends.map((end) => `${x + Math.sign(end.x - x) * radius} ${y + Math.sign(end.y - y) * radius}`);
  return `L${from}Q${x} ${y} ${to}`;
}).join("");

/** @type {(place: Place) => Rectangle} */
const bodyOf = ({ x, y, width, height }) => ({ x, y: y + SIZE.caption, width, height: height - SIZE.caption });

export class Picture {
  /**
   * @param {RunHistory} history
   * @param {Layout} layout
   * @param {number} step
   */
  constructor(history, layout, step) {
    const scene = history.scene(step);
    this.history = history;
    this.step = step;
    this.plan = layout.plan(scene);
    /** @type {(Tail & {isFaint: boolean})[]} */
    this.tails = [];
    /** @type {Rectangle[]} */
    this.obstacles = [];
    const marker = { id: "arrowhead", viewBox: "0 0 8 8", refX: 7.5, refY: 4, markerWidth: 5, markerHeight: 5, orient: "auto" };
    this.root = svg(
      "svg",
      { role: "img", "aria-label": "The names in scope, with arrows to what they stand for", viewBox: `0 0 ${this.plan.width} ${this.plan.height}`, width: layout.width * layout.scale },
      svg("marker", marker, svg("path", { d: "M0 0L8 4L0 8z" })),
    );
    this.frames();
    scene.boxes.forEach((shown, number) => this.box(number, /** @type {Place} */ (this.plan.boxes.get(number)), shown));
    this.arrows();
    /** @type {(count: number, what: string) => string[]} */
    const counted = (count, what) => (count > 0 ? [`${count} ${count === 1 ? "box" : "boxes"} ${what}`] : []);
    const unshown = [...counted(scene.leftOut.others, "for which there is no room"), ...counted(scene.leftOut.garbage, "of garbage")];
    /** Says what is left out. */
    this.note = unshown.length > 0 ? `Not drawn: ${unshown.join(", and ")}.` : "";
  }

  /**
   * A group with a caption and an outline, which arrows keep clear of.
   * @param {Place} place
   * @param {string} title
   * @param {Record<string, string | number>} attributes
   * @returns {SVGElement}
   */
  outline(place, title, attributes) {
    const { x, y, width, height } = place;
    const body = title ? bodyOf(place) : { x, y, width, height };
    const [caption] = wrapped(title.replaceAll(" ", "\u00a0"), Math.floor(width / SIZE.captionCharacter), 1);
    this.obstacles.push(body, { x, y, width: lengthOf(caption) * SIZE.captionCharacter, height: body.y - y });
    return this.root.appendChild(svg("g", attributes, written(x, y + 12, caption.replaceAll("\u00a0", " "), "caption"), svg("rect", { ...body, rx: 3, class: "body" })));
  }

  /**
   * A label and its value. Returns the height that they take.
   * @param {SVGElement} group
   * @param {Place} holder
   * @param {number} y
   * @param {Row} row
   * @param {string} kind
   * @param {number} lines
   * @returns {number}
   */
  row(group, { x, width, label, value }, y, [name, text, to], kind, lines) {
    const isDrawn = to !== undefined && this.plan.boxes.has(to);
    const shown = to === undefined || isDrawn ? text : text.replace("•", "…");
    const [names, texts, height] = [wrapped(name, kind === "note" ? Infinity : label, lines), wrapped(shown, value, lines), rowHeight(lines)];
    const divider = label && kind !== "note" ? x + (label + 0.75) * SIZE.character + SIZE.pad : x;
    const room = label ? Math.min(x + width - divider, (value + 2) * SIZE.character + SIZE.pad) : width;
    const part = group.appendChild(svg("g", { class: `row ${kind}` }, svg("title", {}, `${name} ${text}`.trim())));
    if (kind !== "note") part.append(svg("rect", { x: divider, y, width: x + width - divider, height, class: "slot" }));
    names.forEach((line, index) => part.append(written(x + SIZE.pad, y + BASELINE + index * SIZE.line, line, "label")));
    texts.forEach((line, index) => {
      const [left, top] = [divider + (room - lengthOf(line) * SIZE.character) / 2, y + index * SIZE.line];
      const dot = isDrawn ? line.indexOf("•") : -1;
      part.append(written(left, top + BASELINE, dot < 0 ? line : line.replace("•", " "), "value"));
      if (dot >= 0 && isDrawn) {
        const isFaint = kind === "hidden" || group.classList.contains("garbage");
        this.tails.push({ x: left + (dot + 0.5) * SIZE.character, y: top + SIZE.row / 2, edge: x + width, to, isFaint });
      }
    });
    return height;
  }

  /** @type {() => void} */
  frames() {
    const running = this.plan.frames.findLast((frame) => frame.title !== "");
    for (const frame of this.plan.frames) {
      const group = this.outline(frame, frame.title, { class: `frame${frame === running ? " running" : ""}${frame.title ? "" : " loose"}` });
      let y = frame.y + (frame.title ? SIZE.caption : 0);
      frame.rows.forEach(({ row, kind }, index) => (y += this.row(group, frame, y, row, kind, frame.lines[index])));
    }
  }

  /** @type {(number: number, place: Place, shown: SceneBox) => void} */
  box(number, place, shown) {
    const { box, rows, born } = this.history.lives[number];
    const [{ x, width, height, perLine }, wrote] = [place, this.history.steps[this.step].wrote];
    const kinds = ["box", shown.kind, shown.isGarbage ? "garbage" : "", born === this.step ? "new" : ""];
    const group = this.outline(place, box.title || " ", { class: kinds.join(" "), "data-box": number });
    let y = place.y + SIZE.caption;
    place.code.forEach((line, index) => group.append(written(x + SIZE.pad, y + BASELINE + index * SIZE.line, line, "text")));
    y += place.code.length && rowHeight(place.code.length);
    place.lines.forEach((lines, index) => {
      const [[, text, to], kind] = [rows[index].at(this.step) ?? box.rows[index], wrote?.box === number && wrote.row === index ? "changed" : ""];
      if (perLine === 0) {
        y += this.row(group, place, y, [box.rows[index][0], text, to], kind, lines);
        return;
      }
      const [left, size] = [x + ((index % perLine) * width) / perLine, width / perLine];
      group.append(svg(
        "g",
        { class: `row ${kind}` },
        svg("rect", { x: left, y, width: size, height: SIZE.row + 8, class: "slot" }),
        written(left + 3, y + 10, String(index), "index"),
        written(left + size / 2, y + 26, wrapped(text, place.value, 1)[0], "value", "middle"),
      ));
      if (index % perLine === perLine - 1 || index === rows.length - 1) y += SIZE.row + 8;
    });
    const leftOut = box.leftOut + rows.length - place.lines.length;
    if (y < place.y + height - 1) this.row(group, place, y, [leftOut > 0 ? `… ${leftOut} more` : "empty", ""], "note", 1);
  }

  /**
   * The arrows that carry the reader on choose their ways first: to the start of a lower row, and then to the
   * right, from the shortest. Those that lead back, and faint ones, go round them.
   * @returns {void}
   */
  arrows() {
    const router = new Router(this.plan.width, this.plan.height, this.obstacles, this.tails);
    const arrows = this.tails.map((tail) => {
      const place = /** @type {Place} */ (this.plan.boxes.get(tail.to));
      // An arrow to the middle of an array would seem to point at an element.
      const target = bodyOf(place.perLine > 0 ? { ...place, width: 3 * SIZE.grid } : place);
      const turn = tail.isFaint ? 3 : target.x > tail.edge ? 1 : target.y > tail.y ? 0 : 2;
      return { tail, target, turn, length: Math.hypot(target.x - tail.edge, target.y + SIZE.row / 2 - tail.y) };
    });
    for (const { tail, target } of arrows.sort((a, b) => a.turn - b.turn || a.length - b.length)) {
      this.root.append(svg(
        "g",
        { class: `arrow${tail.isFaint ? " garbage" : ""}`, "data-to": tail.to },
        svg("path", { d: roundedPath(router.route(tail, target)), "marker-end": "url(#arrowhead)" }),
        svg("circle", { cx: tail.x, cy: tail.y, r: 3.2 }),
      ));
    }
  }

  /**
   * Slides each box from where it stood. New boxes and arrows appear as the others arrive.
   * @param {Picture} previous
   * @returns {void}
   */
  moveFrom(previous) {
    /** @type {(root: Element) => (string | null)[]} */
    const paths = (root) => [...root.querySelectorAll(".arrow path")].map((path) => path.getAttribute("d"));
    const [drawn, arrows] = [new Set(paths(previous.root)), this.root.querySelectorAll(".arrow")];
    const late = paths(this.root).flatMap((path, index) => (drawn.has(path) ? [] : [arrows[index]]));
    let hasMoved = false;
    for (const [number, { x, y }] of this.plan.boxes) {
      const [from, box] = [previous.plan.boxes.get(number), /** @type {Element} */ (this.root.querySelector(`[data-box="${number}"]`))];
      if (!from) late.push(box);
      if (!from || (from.x === x && from.y === y)) continue;
      box.animate({ transform: [`translate(${from.x - x}px, ${from.y - y}px)`, "none"] }, { duration: MOVE_MS, easing: "ease-in-out" });
      hasMoved = true;
    }
    if (hasMoved) late.forEach((part) => part.animate([{ opacity: 0 }, { opacity: 0, offset: 0.6 }], MOVE_MS * 1.4));
  }
}
