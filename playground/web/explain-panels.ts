// Stepping, derivations and traces. The first two are those of `whileref view`.
import { html, pane, switcher } from "../../src/explain/page/script/dom.js";
import { player } from "../../src/explain/page/script/player.js";
import { treeView } from "../../src/explain/page/script/tree.js";
import type { Host, Panel } from "./panel.js";
import { isByRules, rulesOption } from "./rules-panel.js";
import { columnsOf, field, labelled, terminal } from "./widgets.js";

export function stepPanel(host: Host): Panel {
  const element = html("div", "across");
  let stepping: ReturnType<typeof player> | undefined;
  return {
    element,
    isBesideTheEditor: false,
    close: () => stepping?.pause(),
    onKey: (event) => stepping?.onKey(event),
    async update(): Promise<void> {
      const answer = await host.ask({ action: "steps" });
      if (!answer) return;
      stepping?.pause();
      const { program: source, language, step } = host.work;
      stepping = answer.run && player({ source, language: host.syntax(language), lRef: host.syntax("ref"), run: answer.run }, (now) => host.look({ step: now }));
      element.replaceChildren(stepping?.element ?? terminal(answer.problem?.text ?? "", "problems"));
      stepping?.jump(step);
    },
  };
}

export function treePanel(host: Host): Panel {
  const { language, step } = host.work;
  const ofAStep: [string, string] = ["step", `Of step ${Math.max(1, step)}`];
  const others: Record<string, [string, string][]> = {
    while: [["expressions", "With expressions"], ["typing", "Of the translation's type"]],
    ref: [["typing", "Of the type"], ofAStep],
  };
  const kinds = [["run", "Of the run"], ...(others[language] ?? [ofAStep]).filter(([kind]) => kind !== "typing" || !isByRules(host.work))];
  const first = Math.max(0, kinds.findIndex(([kind]) => kind === host.work.tree));
  host.look({ tree: kinds[first][0] });
  const choose = (choice: number): void => {
    host.look({ tree: kinds[choice][0] });
    host.refresh();
  };
  const area = html("div", "");
  const number = Object.assign(field(String(Math.max(1, step)), "1", (typed) => host.edit({ step: Math.floor(Number(typed)) || 1 })), { inputMode: "numeric" });
  const ofStep = Object.assign(labelled("Of step", "--step", number), { hidden: true });
  const options = html("span", "options bare", ...(language === "while" ? [rulesOption(host, "the interpreter's"), ofStep] : []));
  return {
    element: html("div", "across", html("div", "toolbar", switcher("Which derivation", kinds.map(([, title]) => title), choose, first), options, host.latexButton("tree")), area),
    isBesideTheEditor: false,
    async update(): Promise<void> {
      const answer = await host.ask({ action: "tree" });
      if (!answer) return;
      ofStep.hidden = !answer.hasSmallSteps;
      const view = answer.tree && treeView(answer.tree);
      area.replaceChildren(view?.element ?? terminal(answer.problem?.text ?? "", "problems"));
      view?.open();
    },
  };
}

export function tracePanel(host: Host): Panel {
  const area = html("div", "trace");
  return {
    element: pane("across", ["Trace", html("span", "options bare", ...(host.work.language === "while" ? [rulesOption(host, "the interpreter's")] : []), host.latexButton("trace"))], area),
    isBesideTheEditor: false,
    async update(): Promise<void> {
      const answer = await host.ask({ action: "trace", width: columnsOf(area) });
      if (answer) area.replaceChildren(terminal((answer.text ?? "") + (answer.problem?.text ?? "")));
    },
  };
}
