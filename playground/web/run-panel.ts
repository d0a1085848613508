// The main job: the translation beside the program, both results, and the verdict.
import { CodeView, innermost } from "../../src/explain/page/script/code.js";
import { html, listing, pane, switcher } from "../../src/explain/page/script/dom.js";
import type { Host, Panel } from "./panel.js";
import type { Answer, Ran } from "./protocol.js";
import { terminal } from "./widgets.js";

/** A longer translation is shown without colours and links, which would take the page too long. */
const MOST_LINKED = 60_000;

function result(output: string | undefined, text: string, isEmptyState: boolean): HTMLElement[] {
  const printed = output ? [html("p", "label", "prints"), listing("output result")] : [];
  printed[1]?.append(output ?? "");
  const value = listing("result");
  value.append(text.trimEnd() || html("span", "unset", isEmptyState ? "no variables" : "no result"));
  return [value, ...printed];
}

function verdict({ verdict: name, assignments, details }: Ran["comparison"]): HTMLElement[] {
  const how = assignments === null ? "The final states are compared." : `They are compared at ${assignments.toLocaleString("en")} assignment${assignments === 1 ? "" : "s"}, and at the end.`;
  const words = { agree: "✓ The two runs agree", disagree: "✗ The two runs disagree" }[name] ?? "No verdict: a limit was reached";
  return [html("p", `banner ${name}`, html("strong", "", words), html("span", "", name === "agree" ? how : "")), ...(name === "agree" ? [] : [terminal(details)])];
}

export function runPanel(host: Host): Panel {
  const { language } = host.work;
  const [code, note, own, translated] = [listing("translation"), html("p", "notice"), html("div", "own-result"), html("div", "translated-result")];
  const banner = Object.assign(html("div", "verdict-row"), { ariaLive: "polite" });
  const forms = switcher("The form of the translation", ["Exact", "Plain"], (choice) => host.edit({ plain: choice === 1 }), Number(host.work.plain));
  const tools = html("span", "buttons", ...(language === "while" ? [forms] : []), host.latexButton("translation"));
  const translation = pane("", ["Its translation into L_Ref", tools], code, note);
  const panes = language === "while"
    ? [translation, pane("", ["Final state of L_While"], own), pane("", ["Final state of the translation"], translated), banner]
    : language === "ref" ? [pane("", ["Its value and its type"], own)] : [translation, pane("across", ["Result"], own)];

  const link = ({ translation: text, regions }: Ran["translated"]): void => {
    const isLinked = text.length < MOST_LINKED;
    const [sources, targets] = [regions.map((region) => [region.source]), regions.map((region) => region.targets)];
    const view = isLinked ? new CodeView(code, text, host.syntax("ref"), targets.flat()) : code.replaceChildren(text);
    const light = (region: number): void => {
      host.editor.light(sources[region]?.[0]);
      view?.light("pointed", targets[region] ?? []);
    };
    view?.onPoint((offset) => light(innermost(targets, offset)));
    host.editor.onPoint = (offset): void => {
      light(innermost(sources, offset));
      view?.reveal("pointed");
    };
  };

  return {
    element: html("div", "contents", ...panes),
    isBesideTheEditor: true,
    close: () => (host.editor.onPoint = (): void => {}),
    update(ran: Answer<"run">): void {
      // While a line is half typed, the last results stay, and are marked as old.
      panes.forEach((element) => element.classList.toggle("stale", !ran.result));
      if (!ran.result) {
        host.editor.onPoint = (): void => {};
        return banner.replaceChildren();
      }
      if (ran.translated) link(ran.translated);
      Object.assign(note, { textContent: ran.note ?? "", hidden: !ran.note });
      const ending = ran.problem ? `error[${ran.problem.kind}]: ${ran.problem.message}` : "";
      own.replaceChildren(...result(ran.result.output, (language === "while" && ending ? "" : ran.text ?? "") + ending, language === "while"));
      translated.replaceChildren(...result(ran.comparison?.output, ran.comparison?.text ?? "", false));
      banner.replaceChildren(...(ran.comparison ? verdict(ran.comparison) : []));
    },
  };
}
