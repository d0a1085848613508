// Draws one step: the names, grouped by call, with arrows to the boxes that they stand for.
import { svg } from "./dom.js";
import { SIZE, lengthOf, rowHeight, wrapped } from "./layout.js";

/** @import { Row } from "./data.js" */
/** @import { Frame, RunHistory } from "./history.js" */
/** @import { Layout, Obstacle, Place } from "./layout.js" */

/** @typedef {{column: number, x: number, y: number, to: number, isFaint: boolean}} Tail */

/** @type {(x: number, y: number, text: string, className?: string, anchor?: string) => SVGElement} */
const written = (x, y, text, className = "", anchor = "start") => svg("text", { x, y, class: className, "text-anchor": anchor }, text);

class Picture {
  /**
   * @param {RunHistory} history
   * @param {Layout} layout
   * @param {number} step
   */
  constructor(history, layout, step) {
    this.history = history;
    this.layout = layout;
    this.step = step;
    this.root = svg("svg", { role: "img", "aria-label": "The names in scope, with arrows to what they stand for" });
    /** @type {Tail[]} */
    this.tails = [];
    /** @type {Obstacle[][]} */
    this.obstacles = layout.columns.map(() => []);
  }

  /** @type {(number: number) => Place | undefined} */
  visible(number) {
    const place = this.layout.places[number];
    return place && place.born <= this.step && this.step < place.gone ? place : undefined;
  }

  /**
   * A label and its value. Returns the height that they take.
   * @param {SVGElement} group
   * @param {{column: number, width: number, label: number, value: number}} holder
   * @param {number} y
   * @param {Row} row
   * @param {string} kind
   * @param {number} [lines]
   * @returns {number}
   */
  row(group, { column, width, label, value }, y, [name, text, to], kind, lines) {
    const { x } = this.layout.columns[column];
    const shown = to === undefined || this.visible(to) ? text : text.replace("•", "…");
    const [names, texts] = [wrapped(name, kind === "note" ? Infinity : label, lines ?? 2), wrapped(shown, value, lines ?? 3)];
    const height = rowHeight(lines ?? Math.max(names.length, texts.length));
    const divider = label && kind !== "note" ? x + (label + 1) * SIZE.character + SIZE.pad : x;
    const room = label ? Math.min(x + width - divider, (value + 2) * SIZE.character + SIZE.pad) : width;
    const part = group.appendChild(svg("g", { class: `row ${kind}` }, svg("title", {}, `${name} ${text}`.trim())));
    if (kind !== "note") part.append(svg("rect", { x: divider, y, width: x + width - divider, height, class: "slot" }));
    names.forEach((line, index) => part.append(written(x + SIZE.pad, y + 19 + index * SIZE.line, line, "label")));
    texts.forEach((line, index) => {
      const [left, baseline] = [divider + (room - lengthOf(line) * SIZE.character) / 2, y + 19 + index * SIZE.line];
      const dot = to === undefined ? -1 : line.indexOf("•");
      part.append(written(left, baseline, dot < 0 ? line : line.replace("•", " "), "value"));
      if (dot >= 0 && to !== undefined) {
        const isFaint = kind === "hidden" || group.classList.contains("garbage");
        this.tails.push({ column, x: left + (dot + 0.5) * SIZE.character, y: baseline - 5, to, isFaint });
      }
    });
    return height;
  }

  /** @type {(frames: Frame[]) => void} */
  frames(frames) {
    const [{ x, width }, { label, value }] = [this.layout.columns[0], this.layout];
    const running = frames.findLast((frame) => frame.title !== "");
    let y = 0;
    for (const frame of frames) {
      const group = this.root.appendChild(svg("g", { class: `frame${frame === running ? " running" : ""}${frame.title ? "" : " loose"}` }));
      const [top, outline] = [y + (frame.title ? SIZE.caption : 0), group.appendChild(svg("rect", { x, width, rx: 3, class: "body" }))];
      group.append(written(x, y + 12, wrapped(frame.title.replaceAll(" ", "\u00a0"), Math.floor(width / 6.8), 1)[0].replaceAll("\u00a0", " "), "caption"));
      y = top;
      frame.rows.forEach(({ row, kind }) => (y += this.row(group, { column: 0, width, label, value }, y, row, kind)));
      if (frame.rows.length === 0 && !frame.title.startsWith("…")) y += this.row(group, { column: 0, width, label, value }, y, ["no names", ""], "note");
      Object.entries({ y: top, height: y - top }).forEach(([name, size]) => outline.setAttribute(name, String(size)));
      y += 12;
    }
    this.obstacles[0].push({ top: 0, bottom: y });
  }

  /** @type {(number: number, place: Place) => void} */
  box(number, place) {
    const { box, rows, born, lost } = this.history.lives[number];
    const [{ x }, { width, height, perLine }, wrote] = [this.layout.columns[place.column], place, this.history.steps[this.step].wrote];
    const kinds = ["box", box.title.split(" ")[0], lost <= this.step ? "garbage" : "", born === this.step ? "new" : ""];
    const group = this.root.appendChild(svg("g", { class: kinds.join(" "), "data-box": number }));
    let y = place.y + SIZE.caption;
    group.append(written(x, y - 5, box.title, "caption"), svg("rect", { x, y, width, height: height - SIZE.caption, rx: 3, class: "body" }));
    place.code.forEach((line, index) => group.append(written(x + SIZE.pad, y + 19 + index * SIZE.line, line, "text")));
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
        written(left + size / 2, y + 28, wrapped(text, place.value, 1)[0], "value", "middle"),
      ));
      if (index % perLine === perLine - 1 || index === rows.length - 1) y += SIZE.row + 8;
    });
    const leftOut = box.leftOut + rows.length - place.lines.length;
    if (y < place.y + height - 1) this.row(group, place, y, [leftOut > 0 ? `… ${leftOut} more` : "empty", ""], "note");
    this.obstacles[place.column].push({ top: place.y, bottom: place.y + height, right: x + width });
  }

  /** @type {() => void} */
  arrows() {
    /** @type {(tail: Tail) => boolean} */
    const isForward = (tail) => tail.column < (this.visible(tail.to)?.column ?? 0);
    for (const tail of this.tails.sort((a, b) => a.y - b.y)) {
      const place = /** @type {Place} */ (this.visible(tail.to));
      const fellows = this.tails.filter((other) => other.to === tail.to && isForward(other) === isForward(tail));
      // One that comes from the right keeps clear of the arrow that leaves the first row.
      const range = isForward(tail) ? Math.min(place.height - SIZE.caption, 14 * fellows.length + 14) : 10;
      const landing = place.y + SIZE.caption + (range * (fellows.indexOf(tail) + 0.5)) / fellows.length;
      const path = this.layout.route(tail, place, landing, this.obstacles);
      this.root.append(svg(
        "g",
        { class: `arrow${tail.isFaint ? " garbage" : ""}`, "data-to": tail.to },
        svg("path", { d: path, "marker-end": "url(#arrowhead)" }),
        svg("circle", { cx: tail.x, cy: tail.y, r: 3.2 }),
      ));
    }
  }
}

/**
 * @param {RunHistory} history
 * @param {Layout} layout
 * @param {number} step
 * @returns {{drawing: SVGElement, note: string}} The note says what is left out.
 */
export function drawPicture(history, layout, step) {
  const picture = new Picture(history, layout, step);
  const marker = { id: "arrowhead", viewBox: "0 0 8 8", refX: 7.5, refY: 4, markerWidth: 5.5, markerHeight: 5.5, orient: "auto" };
  picture.root.append(svg("marker", marker, svg("path", { d: "M0 0L8 4L0 8z" })));
  picture.frames(history.frames(step));
  let [garbage, others] = [0, 0];
  for (let number = 0; history.lives[number]?.born <= step; number++) {
    const place = picture.visible(number);
    if (place) picture.box(number, place);
    else if (history.lives[number].lost <= step) garbage++;
    else others++;
  }
  picture.arrows();
  const height = Math.max(...picture.obstacles.flat().map((obstacle) => obstacle.bottom)) + 4;
  picture.root.setAttribute("viewBox", `0 0 ${layout.width} ${height}`);
  picture.root.style.maxWidth = `${layout.width * 1.25}px`;
  /** @type {(count: number, what: string) => string[]} */
  const counted = (count, what) => (count > 0 ? [`${count} ${count === 1 ? "box" : "boxes"} ${what}`] : []);
  const unshown = [...counted(others, "for which there is no room"), ...counted(garbage, "of garbage")];
  return { drawing: picture.root, note: unshown.length > 0 ? `Not drawn: ${unshown.join(", and ")}.` : "" };
}
