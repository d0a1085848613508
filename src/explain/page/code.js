// Program text with syntax colours, in which any range can be lit up.
/* exported CodeView, countBelow */

/** @typedef {[number, number]} Stretch A start and an end, in UTF-16 units. */

/**
 * The comments and the keywords of each language. They only choose colours.
 * @type {Record<string, [string, string]>}
 */
const SYNTAX = {
  while: [
    String.raw`//.*|#.*|/\*[^]*?\*/|\(\*[^]*?\*\)`,
    "skip if then else while do for in not and or begin end od done fi endwhile endfor endif int bool var print write read input assert assume",
  ],
  ref: [
    String.raw`//.*|#.*|/\*[^]*?\*/`,
    "let in fun rec and type if then else case of not forall ref array fst snd left right length index concat same fail",
  ],
  "explicit-refs": ["%.*", "let letrec in if then else proc begin end zero newref deref setref"],
  "implicit-refs": ["%.*", "let letrec in if then else proc begin end zero set"],
  sexp: [";.*", "define λ lambda let if and begin seq new deref set add1 sub1 zero"],
  sml: [String.raw`\(\*[^]*?\*\)`, "val fun and fn let in end if then else while do case of andalso orelse open op ref div mod"],
};

/**
 * @param {string} text
 * @param {string} language
 * @returns {{start: number, end: number, colour: string}[]}
 */
function colouredTokens(text, language) {
  const [comments, words] = SYNTAX[language];
  const keywords = new Set(words.split(" "));
  const pattern = new RegExp(String.raw`(${comments})|("(?:\\.|[^"\\\n])*")|[\p{L}\p{N}_'][\p{L}\p{N}\p{M}_']*`, "gu");
  return [...text.matchAll(pattern)].map((match) => {
    const [token, comment, string] = match;
    const choices = {
      comment,
      string,
      keyword: keywords.has(token),
      number: /^(\d+|true|false)$/.test(token),
      location: /^ℓ\d+$/.test(token),
      type: language !== "while" && /^(int|bool|str|string|unit|any|empty)$/.test(token),
    };
    const colour = Object.entries(choices).find(([, holds]) => holds)?.[0] ?? "";
    return { start: match.index, end: match.index + token.length, colour };
  }).filter((token) => token.colour);
}

/**
 * How many items of a sorted list are below a value.
 * @param {number[]} sorted
 * @param {number} value
 * @returns {number}
 */
function countBelow(sorted, value) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = sorted[middle] < value ? [middle + 1, high] : [low, middle];
  }
  return low;
}

/** Text cut into spans at every place where a colour or a given stretch begins or ends. */
class CodeView {
  /**
   * @param {HTMLElement} element
   * @param {string} text
   * @param {string} language
   * @param {Stretch[]} stretches
   */
  constructor(element, text, language, stretches) {
    const tokens = colouredTokens(text, language);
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
    this.element.addEventListener("pointerover", ({ target }) => {
      report(target instanceof HTMLElement ? Number(target.dataset.start ?? -1) : -1);
    });
    this.element.addEventListener("pointerleave", ({ pointerType }) => pointerType === "mouse" && report(-1));
  }
}
