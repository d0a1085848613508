// Checking one's own work: a second program, or a trace written by hand.
import { button, html, pane, switcher } from "../../src/explain/page/script/dom.js";
import { Editor } from "./editor.js";
import type { Host, Panel } from "./panel.js";
import { checkbox, columnsOf, field, labelled, terminal } from "./widgets.js";

const EXAMPLE_TRACE = `let a = ref(1) in let b = a in b := 2; !a
-> {l := 1}, let a = l in let b = a in b := 2; !a
-> {l := 1}, l := 2; !l
// The next line has a slip. Mend it, and finish the trace.
-> {l := 1}, !l
`;

const advice = (text: string): HTMLElement => html("p", "notice", text);

/** A button that fills an editor. What was typed there stays in the menu. */
function filler(host: Host, label: string, editor: Editor, text: () => string): HTMLElement {
  return button(label, () => {
    if (![text(), ""].includes(editor.view.state.doc.toString())) host.fork();
    editor.replace(text());
  });
}

export function comparePanel(host: Host): Panel {
  if (host.work.language !== "while") {
    return { element: pane("", ["Compare"], advice("Choose L_While as the language to compare a program with another.")), isBesideTheEditor: true, update: () => {} };
  }
  const editor = new Editor("The other program", "Another L_While program, or an L_Ref function like \\input: {n: int}. {f = 1, n = 0}", (candidate) => host.edit({ candidate }));
  editor.open(host.work.candidate, host.syntax(host.work.candidateLanguage));
  const choose = (choice: number): void => {
    host.edit({ candidateLanguage: ["while", "ref"][choice] });
    editor.colourAs(host.syntax(host.work.candidateLanguage));
  };
  const languages = switcher("The language of the other program", ["L_While", "L_Ref"], choose, Number(host.work.candidateLanguage === "ref"));
  const observed = Object.assign(field(host.work.observe, "x, y", (observe) => host.edit({ observe })), { disabled: host.work.whole_state });
  const wholeState = checkbox(host.work.whole_state, (checked) => {
    observed.disabled = checked;
    host.edit({ whole_state: checked });
  });
  const options = html(
    "div",
    "options",
    Object.assign(labelled("Whole state", "--whole-state", wholeState), { title: "Every variable of either program is an input, and is compared" }),
    labelled("Compare only", "--observe", observed),
    filler(host, "Start from a copy", editor, () => host.work.program),
  );
  const report = Object.assign(html("div", "report"), { ariaLive: "polite" });
  return {
    element: html("div", "contents", pane("editing", ["The other program", languages], editor.view.dom, options), pane("across", ["Do they give the same results?"], report)),
    isBesideTheEditor: true,
    close: () => editor.view.destroy(),
    async update(): Promise<void> {
      if (!host.work.candidate.trim()) return report.replaceChildren(advice("Write a second program, and the playground searches for an input on which the two differ."));
      const answer = await host.ask({ action: "compare", observe: host.work.whole_state ? "" : host.work.observe });
      if (!answer) return;
      editor.underline("candidate", [answer.problem]);
      report.replaceChildren(terminal(answer.text ?? answer.problem?.text ?? ""));
    },
  };
}

export function checkPanel(host: Host): Panel {
  const editor = new Editor("Your trace", "An L_Ref term, and then lines like\n-> {l := 1}, !l + 2", (trace) => host.edit({ trace }));
  editor.open(host.work.trace, host.syntax("ref"));
  const options = html(
    "div",
    "options",
    labelled("One step in each line", "--strict", checkbox(host.work.strict, (strict) => host.edit({ strict }))),
    labelled("Skip the type checker", "--untyped", checkbox(host.work.untyped, (untyped) => host.edit({ untyped }))),
    labelled("Right to left", "--order", checkbox(host.work.rightToLeft, (rightToLeft) => host.edit({ rightToLeft }))),
  );
  const report = Object.assign(html("div", "report"), { ariaLive: "polite" });
  return {
    element: html("div", "contents", pane("editing", ["Your trace", filler(host, "Show an example", editor, () => EXAMPLE_TRACE)], editor.view.dom, options), pane("", ["Is it right?"], report)),
    isBesideTheEditor: false,
    close: () => editor.view.destroy(),
    async update(): Promise<void> {
      if (!host.work.trace.trim()) return report.replaceChildren(advice("Write a reduction sequence of L_Ref, and the playground finds the first line that is wrong."));
      const answer = await host.ask({ action: "check", width: columnsOf(report) });
      if (!answer) return;
      editor.underline("trace", [answer.problem ?? answer.place]);
      report.replaceChildren(terminal(answer.text ?? answer.problem?.text ?? ""));
    },
  };
}
