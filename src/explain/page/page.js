// Draws what the evaluators recorded. It computes nothing about the program itself.

/**
 * @typedef {object} WhileStep
 * @property {string} [rule]
 * @property {number} [region]
 * @property {[string, string]} [set] A variable, and its new value in L_While.
 * @property {[string, string]} [wrote] A variable, and the new content of its cell in L_Ref.
 * @property {string[]} [output] What L_While printed, and what its translation did.
 * @property {boolean} agrees
 *
 * @typedef {object} RefStep
 * @property {string | null} rule
 * @property {string} term
 * @property {Stretch} redex
 * @property {number[]} roots
 * @property {number[]} lost The locations that have become garbage.
 * @property {{at: number, content: string, to: number[]} | null} wrote
 * @property {string[]} [output]
 *
 * @typedef {object} WhileRun
 * @property {string} translation
 * @property {{source: Stretch, targets: Stretch[]}[]} regions
 * @property {{name: string, cell: string, value: string | null, content: string}[]} variables
 * @property {boolean} [endsAlike]
 * @property {string[] | null} [lastOutput] What a `print` wrote before it failed.
 *
 * @typedef {{rule: string, judgement: string, cut: boolean, failure: string | null, premises: Judgement[]}} Judgement
 *
 * @typedef {object} PageData
 * @property {string} title
 * @property {string} language
 * @property {string} languageTitle
 * @property {string} source
 * @property {WhileStep[] & RefStep[]} steps The first is the start.
 * @property {WhileRun} run
 * @property {boolean} isCut
 * @property {string | null} error
 * @property {Judgement} tree
 * @property {number | null} treeDepth
 */

const PLAY_INTERVAL_MS = 600;
const UNFOLDED_LEVELS = 3;
const SMALLEST_ZOOM = 0.7;

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} name
 * @param {string} className
 * @param {(Node | string)[]} children
 * @returns {HTMLElement}
 */
function html(name, className, ...children) {
  const element = document.createElement(name);
  element.className = className;
  element.append(...children);
  return element;
}

/**
 * The values that one thing had, by step.
 * @template T
 */
class Timeline {
  /** @type {number[]} */
  steps = [];
  /** @type {T[]} */
  values = [];

  /**
   * @param {number} step
   * @param {T} value
   * @returns {void}
   */
  add(step, value) {
    this.steps.push(step);
    this.values.push(value);
  }

  /**
   * @param {number} step
   * @returns {T | undefined}
   */
  at(step) {
    return this.values[countBelow(this.steps, step + 1) - 1];
  }
}

/**
 * A pane for what one side prints, which only a program that prints has.
 * @param {string} id
 * @param {(string | undefined)[]} printed What each step printed.
 * @returns {(step: number) => void} What shows a step.
 */
function outputPane(id, printed) {
  const pane = byId(id);
  /** @type {HTMLElement} */ (pane.parentElement).hidden = !printed.some(Boolean);
  return (index) => {
    pane.replaceChildren(printed.slice(0, index).join(""), html("span", "current", printed[index] ?? ""));
    pane.scrollTop = pane.scrollHeight;
  };
}

/**
 * @param {PageData} data
 * @returns {(step: number) => void} What shows a step.
 */
function whileRun({ source, run, steps }) {
  /** @type {WhileStep[]} */
  const recorded = steps;
  const { regions, variables } = run;
  const views = [
    { view: new CodeView(byId("source"), source, "while", regions.map((region) => region.source)), stretches: regions.map((region) => [region.source]) },
    { view: new CodeView(byId("translation"), run.translation, "ref", regions.flatMap((region) => region.targets)), stretches: regions.map((region) => region.targets) },
  ];
  for (const { view, stretches } of views) {
    view.onPoint((offset) => {
      let [chosen, shortest] = [-1, Infinity];
      stretches.forEach((own, region) => own.forEach(([start, end]) => {
        if (start <= offset && offset < end && end - start < shortest) {
          [chosen, shortest] = [region, end - start];
        }
      }));
      views.forEach((side) => side.view.light("pointed", side.stretches[chosen] ?? []));
      views.filter((side) => side.view !== view).forEach((side) => side.view.reveal("pointed"));
    });
  }
  /** @type {Map<string, {set: Timeline<string>, wrote: Timeline<string>}>} */
  const timelines = new Map(variables.map(({ name }) => [name, { set: new Timeline(), wrote: new Timeline() }]));
  recorded.forEach(({ set, wrote }, index) => {
    if (set) timelines.get(set[0])?.set.add(index, set[1]);
    if (wrote) timelines.get(wrote[0])?.wrote.add(index, wrote[1]);
  });
  /** @type {(name: string, sign: string, value: string | null, isChanged: boolean) => HTMLElement} */
  const row = (name, sign, value, isChanged) =>
    html("tr", isChanged ? "current" : "", html("td", "", name), html("td", "", sign), html("td", value === null ? "unset" : "", value ?? "unset"));
  const outputs = ["while-output", "translation-output"].map((id, side) => outputPane(id, recorded.map(({ output }, index) =>
    (output?.[side] ?? "") + (index + 1 === recorded.length ? run.lastOutput?.[side] ?? "" : ""))));
  byId("while-run").hidden = false;

  return (index) => {
    outputs.forEach((show) => show(index));
    const step = recorded[index];
    for (const { view, stretches } of views) {
      view.light("current", stretches[step.region ?? -1] ?? []);
      view.reveal("current");
    }
    const state = variables.map(({ name, value }) => row(name, "=", timelines.get(name)?.set.at(index) ?? value, step.set?.[0] === name));
    const cells = variables.map(({ name, cell, content }, at) =>
      row(`${cell} (ℓ${at})`, "↦", timelines.get(name)?.wrote.at(index) ?? content, step.wrote?.[0] === name));
    byId("state").replaceChildren(...state);
    byId("cells").replaceChildren(...cells);
    const agrees = step.agrees && (index + 1 < recorded.length || run.endsAlike !== false);
    byId("verdict").className = agrees ? "agree" : "disagree";
    byId("verdict").textContent = agrees ? "✓ the runs agree" : "✗ the runs disagree";
  };
}

/**
 * @param {PageData} data
 * @returns {(step: number) => void} What shows a step.
 */
function refRun({ source, language, steps }) {
  /** @type {RefStep[]} */
  const recorded = steps;
  /** @type {Map<number, Timeline<{content: string, to: number[]}>>} */
  const contents = new Map();
  /** @type {Map<number, number>} */
  const lostAt = new Map();
  recorded.forEach(({ wrote, lost }, index) => {
    lost.forEach((at) => lostAt.set(at, index));
    if (wrote) {
      const timeline = contents.get(wrote.at) ?? new Timeline();
      timeline.add(index, wrote);
      contents.set(wrote.at, timeline);
    }
  });
  new CodeView(byId("program"), source, language, []);
  const showOutput = outputPane("ref-output", recorded.map(({ output }) => output?.[0]));
  byId("ref-run").hidden = false;

  return (index) => {
    showOutput(index);
    const { term, redex, roots, wrote } = recorded[index];
    const next = recorded[index + 1]?.rule;
    new CodeView(byId("term"), term, "ref", [redex]).light("current", [redex]);
    byId("next-rule").textContent = next ? `(next, ${next} replaces the marked part)` : redex[0] === redex[1] ? "(a value)" : "";
    drawHeap(byId("heap"), roots, [...contents].flatMap(([at, timeline]) => {
      const held = timeline.at(index);
      return held ? [{ ...held, at, isGarbage: (lostAt.get(at) ?? Infinity) <= index, isChanged: wrote?.at === at }] : [];
    }));
  };
}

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

/**
 * @param {PageData} data
 * @returns {void}
 */
function setUpDerivation({ tree, treeDepth }) {
  const area = byId("tree");
  /** @type {(levels: number) => void} */
  const draw = (levels) => {
    const figure = inference(tree, levels);
    area.replaceChildren(figure);
    figure.style.zoom = String(Math.max(SMALLEST_ZOOM, Math.min(1, (area.clientWidth - 48) / figure.offsetWidth)));
    area.scrollTo((area.scrollWidth - area.clientWidth) / 2, area.scrollHeight);
  };
  byId("tree-cut").textContent = treeDepth === null ? "" : `The tree is cut at depth ${treeDepth}.`;
  byId("unfold").addEventListener("click", () => draw(Infinity));
  byId("fold").addEventListener("click", () => draw(1));
  const tabs = [["run-tab", "run"], ["tree-tab", "derivation"]];
  for (const [chosen] of tabs) {
    byId(chosen).addEventListener("click", () => {
      for (const [tab, panel] of tabs) {
        byId(tab).ariaSelected = String(tab === chosen);
        byId(panel).hidden = tab !== chosen;
      }
      if (chosen === "tree-tab" && !area.firstChild) draw(UNFOLDED_LEVELS);
    });
  }
}

/**
 * @param {PageData} data
 * @returns {void}
 */
function setUpRun(data) {
  const show = data.run.translation === undefined ? refRun(data) : whileRun(data);
  const slider = /** @type {HTMLInputElement} */ (byId("slider"));
  const last = data.steps.length - 1;
  let [current, timer] = [0, 0];

  /** @type {() => void} */
  const pause = () => {
    window.clearInterval(timer);
    timer = 0;
    byId("play").textContent = "Play";
  };
  /** @type {(step: number) => void} */
  const go = (step) => {
    current = Math.max(0, Math.min(last, step));
    slider.value = String(current);
    byId("position").textContent = `Step ${current} of ${last}`;
    byId("rule").textContent = data.steps[current].rule ?? "";
    byId("error").hidden = data.error === null || current < last;
    ["first", "back"].forEach((id) => (byId(id).ariaDisabled = String(current === 0)));
    ["next", "last"].forEach((id) => (byId(id).ariaDisabled = String(current === last)));
    show(current);
    if (current === last) pause();
  };
  /** @type {(step: number) => void} */
  const jump = (step) => {
    pause();
    go(step);
  };
  /** @type {() => void} */
  const play = () => {
    if (timer) return pause();
    timer = window.setInterval(() => go(current + 1), PLAY_INTERVAL_MS);
    byId("play").textContent = "Pause";
    go(current === last ? 0 : current + 1);
  };
  /** @type {[string, string, () => void][]} */
  const actions = [
    ["first", "Home", () => jump(0)],
    ["back", "ArrowLeft", () => jump(current - 1)],
    ["next", "ArrowRight", () => jump(current + 1)],
    ["last", "End", () => jump(last)],
    ["play", " ", play],
  ];
  actions.forEach(([id, , action]) => byId(id).addEventListener("click", action));
  document.addEventListener("keydown", (event) => {
    const action = actions.find(([, key]) => key === event.key)?.[2];
    const pressesButton = event.key === " " && event.target instanceof HTMLButtonElement;
    if (action && !pressesButton && !byId("run").hidden && !event.altKey && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      action();
    }
  });
  slider.max = String(last);
  slider.addEventListener("input", () => jump(Number(slider.value)));
  window.addEventListener("resize", () => show(current));
  byId("error").textContent = data.error;
  byId("cut").hidden = !data.isCut;
  byId("cut").textContent = `This run is cut after ${last} steps. The program goes on.`;
  go(0);
}

/** @returns {void} */
function main() {
  /** @type {PageData} */
  const data = JSON.parse(byId("data").textContent ?? "").data;
  const root = document.documentElement.dataset;
  root.theme = window.matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  byId("theme").addEventListener("click", () => (root.theme = root.theme === "dark" ? "light" : "dark"));
  document.title = `${data.title} · whileref`;
  byId("title").textContent = data.title;
  byId("language").textContent = data.languageTitle;
  setUpRun(data);
  setUpDerivation(data);
}

main();
