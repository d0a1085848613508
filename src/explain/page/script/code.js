// Program text with syntax colours, in which any range can be lit up.
import { countBelow } from "./dom.js";

/** @import { Stretch, Syntax } from "./data.js" */

/**
 * @param {string} text
 * @param {Syntax} syntax
 * @returns {{start: number, end: number, colour: string}[]}
 */
export function colouredTokens(text, { name, keywords, lineComments, blockComments }) {
  /** @type {(literal: string) => string} */
  const escaped = (literal) => literal.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const comments = [...lineComments.map((open) => `${escaped(open)}.*`), ...blockComments.map(([open, close]) => `${escaped(open)}[^]*?(?:${escaped(close)}|$)`)].join("|");
  const pattern = new RegExp(String.raw`(${comments})|("(?:\\.|[^"\\\n])*")|[\p{L}\p{N}_'][\p{L}\p{N}\p{M}_']*`, "gu");
  return [...text.matchAll(pattern)].map((match) => {
    const [token, comment, string] = match;
    const choices = {
      comment,
      string,
      keyword: keywords.includes(token),
      number: /^(\d+|true|false)$/.test(token),
      location: /^ℓ\d+$/.test(token),
      type: name !== "while" && /^(int|bool|str|string|unit|any|empty)$/.test(token),
    };
    const colour = Object.entries(choices).find(([, holds]) => holds)?.[0] ?? "";
    return { start: match.index, end: match.index + token.length, colour };
  }).filter((token) => token.colour);
}

/** Text cut into spans at every place where a colour or a given stretch begins or ends. */
export class CodeView {
  /**
   * @param {HTMLElement} element
   * @param {string} text
   * @param {Syntax} syntax
   * @param {Stretch[]} stretches
   */
  constructor(element, text, syntax, stretches) {
    const tokens = colouredTokens(text, syntax);
    const cuts = new Set([0, text.length, ...stretches.flat(), ...tokens.flatMap((token) => [token.start, token.end])]);
    this.element = element;
    this.cuts = [...cuts].sort((a, b) => a - b);
    this.spans = this.cuts.slice(1).map((end, index) => {
      const span = document.createElement("span");
      span.textContent = text.slice(this.cuts[index], end);
      span.dataset.start = String(this.cuts[index]);
      return span;
    });
    /** @type {Map<string, HTMLElement[]>} */
    this.lit = new Map();
    for (const token of tokens) {
      this.within([token.start, token.end]).forEach((span) => span.classList.add(token.colour));
    }
    element.replaceChildren();
    this.spans.forEach((span) => element.append(span));
  }

  /**
   * @param {Stretch} stretch
   * @returns {HTMLElement[]}
   */
  within([start, end]) {
    return this.spans.slice(countBelow(this.cuts, start), countBelow(this.cuts, end));
  }

  /**
   * Gives a class to these stretches, and takes it from all others.
   * @param {string} name
   * @param {Stretch[]} stretches
   * @returns {void}
   */
  light(name, stretches) {
    this.lit.get(name)?.forEach((span) => span.classList.remove(name));
    const spans = stretches.flatMap((stretch) => this.within(stretch));
    spans.forEach((span) => span.classList.add(name));
    this.lit.set(name, spans);
  }

  /**
   * Scrolls this view, and not the page, to what has a class.
   * @param {string} name
   * @returns {void}
   */
  reveal(name) {
    const top = this.lit.get(name)?.[0]?.offsetTop;
    const { scrollTop, clientHeight } = this.element;
    if (top !== undefined && (top < scrollTop || top > scrollTop + clientHeight - 40)) {
      this.element.scrollTop = top - clientHeight / 3;
    }
  }

  /**
   * Reports the offset in the text that is pointed at, or -1.
   * @param {(offset: number) => void} report
   * @returns {void}
   */
  onPoint(report) {
    this.element.onpointerover = ({ target }) => report(target instanceof HTMLElement ? Number(target.dataset.start ?? -1) : -1);
    this.element.onpointerleave = ({ pointerType }) => pointerType === "mouse" && report(-1);
  }
}

/**
 * The shortest of the stretches that hold an offset, as the index of its group, or -1.
 * @param {Stretch[][]} groups
 * @param {number} offset
 * @returns {number}
 */
export function innermost(groups, offset) {
  let [chosen, shortest] = [-1, Infinity];
  groups.forEach((stretches, index) => stretches.forEach(([start, end]) => {
    if (start <= offset && offset < end && end - start < shortest) {
      [chosen, shortest] = [index, end - start];
    }
  }));
  return chosen;
}
