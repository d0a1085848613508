// A derivation that can be folded, moved and zoomed.
import { button, html } from "./dom.js";

/** @import { Judgement, Tree } from "./data.js" */

/** A tree opens with as many levels as fit at this scale. */
const LEGIBLE = 0.7;
const MARGIN = 20;

/**
 * Premises are drawn only once they are unfolded.
 * @param {Judgement} judgement
 * @param {number} levels How many levels start unfolded.
 * @returns {HTMLElement}
 */
function inference(judgement, levels) {
  const premises = html("div", "premises");
  const conclusion = html(judgement.premises.length > 0 ? "button" : "span", "judgement", judgement.judgement);
  /** @type {(below: number) => void} */
  const unfold = (below) => {
    const isFolded = below <= 0 && judgement.premises.length > 0;
    premises.replaceChildren(
      ...(isFolded ? [] : judgement.premises.map((premise) => inference(premise, below - 1))),
      ...(isFolded || judgement.cut ? [html("span", "", isFolded ? "⋮" : "⋮ (cut)")] : []),
      ...(judgement.failure === null ? [] : [html("span", "failure", `✗ ${judgement.failure}`)]),
    );
    if (judgement.premises.length > 0) conclusion.ariaExpanded = String(!isFolded);
  };
  conclusion.addEventListener("click", () => unfold(conclusion.ariaExpanded === "true" ? 0 : 1));
  unfold(levels);
  return html("div", "inference", premises, html("span", "rule-name", judgement.rule), conclusion);
}

/** Where a figure stands in its window. */
class Viewport {
  x = 0;
  y = 0;
  scale = 1;
  figure = html("div", "figure");
  area = Object.assign(html("div", "tree", this.figure), { tabIndex: 0, ariaLabel: "The tree. The arrow keys move it, and + and − zoom." });

  /** @type {(right: number, down: number) => void} */
  move(right, down) {
    [this.x, this.y] = [this.x + right, this.y + down];
    this.figure.style.transform = `translate(${this.x}px, ${this.y}px) scale(${this.scale})`;
  }

  /** @type {(factor: number, centre?: {clientX: number, clientY: number}) => void} */
  zoom(factor, centre) {
    const { left, top, width, height } = this.area.getBoundingClientRect();
    const [x, y] = centre ? [centre.clientX - left, centre.clientY - top] : [width / 2, height / 2];
    const ratio = Math.max(Math.min(this.scale, 0.02), Math.min(4, this.scale * factor)) / this.scale;
    this.scale *= ratio;
    this.move((this.x - x) * (ratio - 1), (this.y - y) * (ratio - 1));
  }

  /** @type {() => number} Returns the scale at which the whole figure is seen. */
  fit() {
    const [{ clientWidth, clientHeight }, { offsetWidth, offsetHeight }] = [this.area, this.figure];
    this.scale = Math.min(1.3, (clientWidth - MARGIN) / offsetWidth, (clientHeight - MARGIN) / offsetHeight);
    [this.x, this.y] = [(clientWidth - offsetWidth * this.scale) / 2, (clientHeight - offsetHeight * this.scale) / 2];
    this.move(0, 0);
    return this.scale;
  }

  /** @type {() => void} */
  followPointers() {
    /** @type {Map<number, PointerEvent>} */
    const pointers = new Map();
    /** @type {(a: PointerEvent, b: PointerEvent) => number} */
    const distance = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    this.area.addEventListener("pointerdown", (event) => pointers.set(event.pointerId, event));
    this.area.addEventListener("pointermove", (event) => {
      const before = pointers.get(event.pointerId);
      // A click may wobble a little. Once the pointer is captured, it no longer clicks.
      if (!before || event.buttons === 0 || (!this.area.hasPointerCapture(event.pointerId) && distance(before, event) < 4)) return;
      this.area.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, event);
      const other = [...pointers.values()].find((pointer) => pointer !== event);
      if (other) this.zoom(distance(event, other) / distance(before, other), other);
      else this.move(event.clientX - before.clientX, event.clientY - before.clientY);
    });
    this.area.addEventListener("pointerup", (event) => pointers.delete(event.pointerId));
    this.area.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
    this.area.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 400), event);
    }, { passive: false });
  }

  /** @type {() => void} */
  followKeys() {
    /** @type {Record<string, () => void>} */
    const actions = {
      ArrowLeft: () => this.move(60, 0), ArrowRight: () => this.move(-60, 0), ArrowUp: () => this.move(0, 60), ArrowDown: () => this.move(0, -60),
      "+": () => this.zoom(1.25), "=": () => this.zoom(1.25), "-": () => this.zoom(0.8), 0: () => this.fit(),
    };
    this.area.addEventListener("keydown", (event) => {
      if (!Object.hasOwn(actions, event.key) || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      actions[event.key]();
    });
    this.area.addEventListener("focusin", ({ target }) => {
      const [own, all] = [/** @type {HTMLElement} */ (target).getBoundingClientRect(), this.area.getBoundingClientRect()];
      const isSeen = own.right > all.left && own.left < all.right && own.bottom > all.top && own.top < all.bottom;
      if (!isSeen) this.move(all.left + MARGIN - own.left, all.top + all.height / 2 - own.top);
    });
  }
}

/**
 * @param {Tree} tree
 * @returns {{element: HTMLElement, open: () => void}} `open` is for when the element can be seen.
 */
export function treeView({ root, legend, cutAt }) {
  const view = new Viewport();
  view.followPointers();
  view.followKeys();
  /** @type {(levels: number) => number} */
  const draw = (levels) => {
    view.figure.replaceChildren(inference(root, levels));
    return view.fit();
  };
  // A conclusion stays under the pointer that folds it.
  view.area.addEventListener("click", ({ target }) => {
    if (!(target instanceof HTMLButtonElement)) return;
    const before = target.getBoundingClientRect();
    requestAnimationFrame(() => view.move(before.left - target.getBoundingClientRect().left, before.top - target.getBoundingClientRect().top));
  }, { capture: true });
  const tools = html(
    "div",
    "tools",
    html("div", "buttons", button("−", () => view.zoom(0.8), "Zoom out"), button("+", () => view.zoom(1.25), "Zoom in"), button("Fit", () => view.fit())),
    html("div", "buttons", button("Unfold all", () => draw(Infinity)), button("Fold all", () => draw(1))),
    html("p", "notice", "Drag to move. Choose a conclusion to fold or unfold its premises.", cutAt === null ? "" : ` The tree is cut at depth ${cutAt}.`),
  );
  const names = html("dl", "legend", ...legend.map(([name, meaning]) => html("div", "", html("dt", "", name), html("dd", "", meaning))));
  return {
    element: html("div", "derivation", tools, html("div", "pane", view.area, Object.assign(names, { hidden: legend.length === 0, tabIndex: 0 }))),
    open() {
      let levels = 1;
      while (draw(levels + 1) >= LEGIBLE && view.figure.querySelector('[aria-expanded="false"]')) levels++;
      if (view.scale < LEGIBLE) draw(levels);
    },
  };
}
