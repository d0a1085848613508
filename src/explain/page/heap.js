// The store as boxes and arrows.
/* exported drawHeap */

/**
 * @typedef {object} HeapCell
 * @property {number} at Its location.
 * @property {string} content
 * @property {number[]} to The locations that its content mentions.
 * @property {boolean} isGarbage
 * @property {boolean} isChanged
 */

/** @typedef {{x: number, y: number, width: number}} Box */

const HEAP = { character: 8.5, height: 32, row: 84, gap: 26, margin: 44, mostCells: 40, mostCharacters: 34 };

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 * @returns {SVGElement}
 */
function svg(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  Object.entries(attributes).forEach(([key, value]) => element.setAttribute(key, String(value)));
  element.append(...children);
  return element;
}

/**
 * Rows of cells: those that the term mentions, those that they point to, and so on, then the rest.
 * @param {number[]} roots
 * @param {HeapCell[]} cells
 * @returns {HeapCell[][]}
 */
function heapLayers(roots, cells) {
  const left = new Map(cells.map((cell) => [cell.at, cell]));
  const layers = [];
  for (let wanted = roots; wanted.length > 0; ) {
    const layer = [...new Set(wanted)].flatMap((at) => left.get(at) ?? []);
    layer.forEach((cell) => left.delete(cell.at));
    layers.push(layer);
    wanted = layer.flatMap((cell) => cell.to);
  }
  const rest = [...left.values()];
  layers.push(rest.filter((cell) => !cell.isGarbage), rest.filter((cell) => cell.isGarbage));
  return layers.filter((layer) => layer.length > 0);
}

/**
 * Downward arrows join the nearest edges. The others go round by the right, so that cycles show.
 * @param {Box} from
 * @param {Box} to
 * @returns {string}
 */
function arrowPath(from, to) {
  const [x1, x2] = [from.x + from.width / 2, to.x + to.width / 2];
  if (to.y > from.y) {
    const [y1, y2] = [from.y + HEAP.height, to.y - 2];
    const landing = x2 + Math.max(-to.width / 3, Math.min(to.width / 3, (x1 - x2) / 4));
    return `M${x1} ${y1} C${x1} ${y1 + 26} ${landing} ${y2 - 26} ${landing} ${y2}`;
  }
  if (to.y === from.y && to !== from) {
    const y = from.y + HEAP.height;
    return `M${x1 + 8} ${y} C${x1 + 8} ${y + 38} ${x2 - 8} ${y + 38} ${x2 - 8} ${y + 2}`;
  }
  const [right1, right2, y1, y2] = [from.x + from.width, to.x + to.width + 2, from.y + 24, to.y + 8];
  const bulge = Math.max(right1, right2) + 42;
  return `M${right1} ${y1} C${bulge} ${y1 + 14} ${bulge} ${y2 - 14} ${right2} ${y2}`;
}

/**
 * @param {HTMLElement} element
 * @param {number[]} roots Each place where the term mentions a location.
 * @param {HeapCell[]} all In the order of their making.
 * @returns {void}
 */
function drawHeap(element, roots, all) {
  /** @type {(cell: HeapCell) => number} */
  const rank = (cell) => (cell.isChanged || roots.includes(cell.at) ? 0 : cell.isGarbage ? 2 : 1);
  const cells = all.length <= HEAP.mostCells ? all : [...all].sort((a, b) => rank(a) - rank(b) || b.at - a.at).slice(0, HEAP.mostCells);
  const width = Math.max(300, element.clientWidth - 24);
  const picture = svg("svg", { width, role: "img", "aria-label": "The store, as boxes and arrows" });
  const head = svg("path", { d: "M0 0 L8 4 L0 8 z" });
  picture.append(svg("marker", { id: "head", viewBox: "0 0 8 8", refX: 7, refY: 4, markerWidth: 6, markerHeight: 6, orient: "auto" }, head));
  let y = 22;

  /** @type {(texts: string[], gap: number) => Box[]} */
  const place = (texts, gap) => {
    /** @type {Box[][]} */
    const rows = [[]];
    let x = 0;
    for (const text of texts) {
      const boxWidth = Math.max(44, [...text].length * HEAP.character + 18);
      if (x > 0 && x + boxWidth > width - 2 * HEAP.margin) {
        [x, y] = [0, y + HEAP.row];
        rows.push([]);
      }
      rows[rows.length - 1].push({ x, y, width: boxWidth });
      x += boxWidth + gap;
    }
    y += HEAP.row;
    return rows.flatMap((row) => row.map((box) => ({ ...box, x: box.x + (width - row[row.length - 1].x - row[row.length - 1].width) / 2 })));
  };
  /** @type {(box: Box, text: string, kind: string) => SVGElement} */
  const draw = (box, text, kind) => picture.appendChild(svg(
    "g",
    { class: kind },
    svg("rect", { ...box, height: HEAP.height, rx: 5 }),
    svg("text", { x: box.x + box.width / 2, y: box.y + 21, "text-anchor": "middle" }, text),
  ));
  /** @type {(text: string, top: number) => SVGElement} */
  const caption = (text, top) => picture.appendChild(svg("text", { x: width / 2, y: top, class: "caption", "text-anchor": "middle" }, text));

  /** @type {[Box, number, string][]} */
  const arrows = [];
  if (roots.length > 0) {
    caption("mentioned in the term", 13);
    place(roots.map((at) => `ℓ${at}`), 8).forEach((box, index) => {
      draw(box, `ℓ${roots[index]}`, "root");
      arrows.push([box, roots[index], ""]);
    });
  }
  /** @type {Map<number, Box>} */
  const boxes = new Map();
  for (const layer of heapLayers(roots, cells)) {
    const texts = layer.map(({ content }) => ([...content].length > HEAP.mostCharacters ? `${[...content].slice(0, HEAP.mostCharacters - 1).join("")}…` : content));
    place(texts, HEAP.gap + 22).forEach((box, index) => {
      const cell = layer[index];
      const group = draw(box, texts[index], `cell${cell.isGarbage ? " garbage" : ""}${cell.isChanged ? " changed" : ""}`);
      group.setAttribute("data-location", String(cell.at));
      group.append(svg("title", {}, cell.content), svg("text", { x: box.x - 5, y: box.y + 21, class: "label", "text-anchor": "end" }, `ℓ${cell.at}`));
      if (cell.isGarbage) {
        group.append(svg("text", { x: box.x + box.width / 2, y: box.y + HEAP.height + 14, class: "caption", "text-anchor": "middle" }, "garbage"));
      }
      boxes.set(cell.at, box);
      new Set(cell.to).forEach((at) => arrows.push([box, at, cell.isGarbage ? " garbage" : ""]));
    });
  }
  for (const [from, at, kind] of arrows) {
    const to = boxes.get(at);
    if (to) {
      picture.append(svg("path", { d: arrowPath(from, to), class: `arrow${kind}`, "marker-end": "url(#head)", "data-to": at }));
    }
  }
  if (cells.length < all.length || all.length === 0) {
    caption(all.length === 0 ? "no cells yet" : `and ${all.length - cells.length} more cells`, y);
  }
  picture.setAttribute("height", String(y + 8));
  element.replaceChildren(picture);
}
