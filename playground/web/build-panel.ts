// A derivation tree that the user builds, one rule and one result at a time.
import { button, html, listing, pane } from "../../src/explain/page/script/dom.js";
import type { Host, Panel } from "./panel.js";
import type { Goal } from "./protocol.js";
import { rulesOption, textOfRules } from "./rules-panel.js";
import { copier, field, menu, terminal } from "./widgets.js";

/** The work keeps the nodes as a list, each conclusion before its premises. */
type Entry = [depth: number, rule: string, result: string];

const MARKS = { waiting: "", open: "", right: "✓", wrong: "✗" };

const withCode = (sentence: string): (HTMLElement | string)[] => sentence.split("`").map((part, at) => (at % 2 ? html("code", "", part) : part));

function entriesOf(text: string): Entry[] {
  try {
    return (JSON.parse(text) as unknown[][]).map(([depth, rule, result]) => [Number(depth), String(rule), String(result)]);
  } catch {
    return [];
  }
}

/** One judgement. Its controls last, so that they keep the focus, and a premise that another rule hides keeps its work. */
class Judgement {
  readonly element: HTMLElement;
  private readonly premises: Judgement[] = [];
  private readonly result: HTMLInputElement;
  private readonly rules = menu([], "", (rule) => this.choose(rule));
  private readonly goal = html("span", "goal");
  private readonly mark = Object.assign(html("span", "mark"), { role: "img" });
  private readonly hint = button("Hint", () => this.tell(this.hintsTold + 1));
  private readonly remarks = Object.assign(html("p", "remarks"), { ariaLive: "polite" });
  private readonly below = html("ul", "");
  private rule: string;
  private shown: Goal | undefined;
  private hintsTold = 0;

  /** Takes its own entries off the front of the list. */
  constructor(private readonly depth: number, entries: Entry[], private readonly onEdit: () => void) {
    const [, rule, result] = (entries[0]?.[0] === depth && entries.shift()) || [depth, "", ""];
    [this.rule, this.result] = [rule, field(result, "", onEdit)];
    this.element = html("li", "", html("div", "node", this.rules, html("span", "claim", this.goal, this.result, this.mark, this.hint), this.remarks), this.below);
    while (entries[0]?.[0] === depth + 1) this.premises.push(new Judgement(depth + 1, entries, onEdit));
  }

  private choose(rule: string): void {
    this.rule = rule;
    this.onEdit();
  }

  private tell(count: number): void {
    const { message = "", hints = [] } = this.shown ?? {};
    this.hintsTold = Math.min(count, hints.length);
    this.remarks.replaceChildren(...(message ? [html("span", "red", ...withCode(message))] : []), ...hints.slice(0, count).map((hint) => html("span", "", hint)));
    this.hint.hidden = hints.length === 0;
    this.hint.ariaDisabled = String(this.hintsTold === hints.length);
  }

  /** Without the empty nodes at its end. */
  entries(): Entry[] {
    const premises = this.premises.map((premise) => premise.entries());
    while (premises.at(-1)?.length === 1 && premises.at(-1)?.[0].slice(1).join("") === "") premises.pop();
    return [[this.depth, this.rule, this.result.value], ...premises.flat()];
  }

  show(shown: Goal, rules: string[]): void {
    const [isNew, isWaiting] = [shown.goal !== this.shown?.goal, shown.status === "waiting"];
    this.shown = shown;
    this.element.className = shown.status;
    this.goal.textContent = shown.goal;
    Object.assign(this.mark, { textContent: MARKS[shown.status], ariaLabel: shown.status });
    Object.assign(this.result, { ariaLabel: `Result of ${shown.goal}`, placeholder: isWaiting ? "" : shown.asksFor, disabled: isWaiting, className: `of-${shown.asksFor}`, ariaInvalid: String(shown.status === "wrong") });
    Object.assign(this.rules, { ariaLabel: `Rule for ${shown.goal}`, hidden: !shown.hasRule, disabled: isWaiting });
    if (this.rules.length === 0) this.rules.append(new Option("Rule…", ""), ...rules.map((name) => new Option(name, name, false, name === this.rule)));
    this.tell(isNew ? 0 : this.hintsTold);
    shown.premises.forEach((premise, at) => (this.premises[at] ??= new Judgement(this.depth + 1, [], this.onEdit)).show(premise, rules));
    while (this.below.children.length > shown.premises.length) this.below.lastChild?.remove();
    this.below.append(...this.premises.slice(this.below.children.length, shown.premises.length).map(({ element }) => element));
  }
}

export function buildPanel(host: Host): Panel {
  if (host.work.language !== "while") {
    return { element: pane("", ["Your tree"], html("p", "notice", "Choose L_While as the language to build a tree by hand.")), isBesideTheEditor: true, update: () => {} };
  }
  const root: Judgement = new Judgement(0, entriesOf(host.work.handTree), () => host.edit({ handTree: JSON.stringify(root.entries()) }));
  const [tree, legend, problems] = [html("ul", "by-hand"), html("dl", "legend"), html("div", "problems")];
  const verdict = Object.assign(html("p", "notice"), { role: "status" });
  const reference = listing("reference");
  reference.append(...textOfRules(host.work).split(/\n\s*\n/).filter((text) => text !== "extends nothing").map((text) => html("span", "", text)));
  let written: string | undefined;
  const startAgain = (): void => {
    host.fork();
    host.rebuild({ handTree: "" }, "Start again");
  };
  const buttons = html("span", "buttons", button("Start again", startAgain), copier("Copy text", async () => written), host.latexButton("handTree"));
  return {
    element: html("div", "contents building", pane("after-on-a-phone", [html("span", "options bare", rulesOption(host, "the interpreter's"))], reference), pane("across", ["Your tree", buttons], verdict, legend, tree, problems)),
    isBesideTheEditor: true,
    async update(): Promise<void> {
      const answer = await host.ask({ action: "build" });
      if (!answer) return;
      // The program's own problems stand below its editor.
      problems.replaceChildren(...(answer.problem && answer.problem.source !== "program" ? [terminal(answer.problem.text)] : []));
      tree.classList.toggle("stale", !answer.root);
      written = answer.text;
      if (!answer.root) return;
      root.show(answer.root, answer.rules ?? []);
      if (!root.element.isConnected) tree.append(root.element);
      legend.replaceChildren(...(answer.legend ?? []).map(([name, meaning]) => html("div", "", html("dt", "", name), html("dd", "", meaning))));
      const example = answer.root.asksFor === "state" ? "A state is typed as in: x = 1, y = 2" : "A configuration is typed as in: skip, {x = 1}";
      verdict.className = answer.isFinished ? "notice agree" : "notice";
      verdict.textContent = answer.isFinished ? "✓ The tree is finished, and right." : `Choose a rule, and its premises appear below it. Then type each result. ${example}`;
    },
  };
}
