// Running L_While by rules: the menu of sets, the editor of one's own, and the results.
import { html, listing, pane } from "../../src/explain/page/script/dom.js";
import { Editor } from "./editor.js";
import type { Host, Panel } from "./panel.js";
import type { Answer } from "./protocol.js";
import { labelled, menu, terminal } from "./widgets.js";
import type { Work } from "./work.js";

declare const RULE_SETS: { name: string; text: string }[];

const OWN = "own";
const TEMPLATE = `extends big-step
construct repeat s until b

σ, s ⇓ σ'    σ', b ⇓ true
------------------------- Repeat-True
σ, repeat s until b ⇓ σ'

// Add Repeat-False. You may type sigma for σ, ==> for ⇓ and -> for →.
`;

export const isByRules = (work: Work): boolean => work.language === "while" && work.ruleSet !== "";

/** With no set chosen, those of the first. */
export const textOfRules = ({ ruleSet, rules }: Work): string => (ruleSet === OWN ? rules : (RULE_SETS.find(({ name }) => name === ruleSet) ?? RULE_SETS[0]).text);

/** `none` names the choice of no set, if there is that choice. */
function setMenu(host: Host, none?: string): HTMLSelectElement {
  const choices: [string, string][] = [...RULE_SETS.map(({ name }): [string, string] => [name, name]), [OWN, "your own"]];
  const choose = (ruleSet: string): void => host.rebuild({ ruleSet, rules: ruleSet === OWN ? host.work.rules || TEMPLATE : host.work.rules }, "Rules");
  return Object.assign(menu(none ? [["", none], ...choices] : choices, host.work.ruleSet, choose), { ariaLabel: "Rules" });
}

/** For the tabs that only use the rules. */
export function rulesOption(host: Host, none: string): HTMLElement {
  return labelled("Rules", "--rules", setMenu(host, none));
}

export function rulesPanel(host: Host): Panel {
  const sets = setMenu(host);
  // An edit to a built-in set makes it one's own. Earlier rules of one's own stay in the menu of drafts.
  const editor = new Editor("The rules", "", (rules) => {
    if (host.work.ruleSet !== OWN && host.work.rules.trim()) host.fork();
    sets.value = OWN;
    host.edit({ ruleSet: OWN, rules });
  });
  editor.open(textOfRules(host.work), host.syntax("while"));
  const [problems, result] = [Object.assign(html("div", "problems"), { ariaLive: "polite" }), listing("result")];
  const banner = Object.assign(html("div", "verdict-row"), { ariaLive: "polite" });
  const rules = pane("editing rules", [html("span", "", "Rules: ", sets), host.latexButton("rules")], editor.view.dom, problems);
  const ending = pane("across own-result", ["Final state by the rules"], result);
  return {
    element: html("div", "contents", rules, ending, banner),
    isBesideTheEditor: true,
    close: () => editor.view.destroy(),
    update({ problem, warnings = [], result: ran, text: state, comparison }: Answer<"run">): void {
      const text = ran && problem ? `error[${problem.kind}]: ${problem.message}` : state;
      const own = [problem, ...warnings].flatMap((it) => (it?.source === "rules" ? [it] : []));
      editor.underline("rules", own);
      problems.replaceChildren(...own.map((it) => terminal(it.text)));
      ending.classList.toggle("stale", typeof text !== "string");
      if (typeof text === "string") result.replaceChildren(text.trimEnd() || html("span", "unset", "no variables"));
      const words = { agree: "✓ The rules agree with L_While", disagree: "✗ The rules disagree with L_While" }[comparison?.verdict ?? ""];
      const details = comparison?.verdict === "disagree" ? [terminal(comparison.details)] : [];
      banner.replaceChildren(...(words ? [html("p", `banner ${comparison?.verdict}`, html("strong", "", words)), ...details] : []));
    },
  };
}
