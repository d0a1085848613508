// Starts the playground, and chooses what it opens on.
import type { Syntax } from "../../src/explain/page/script/data.js";
import { html, themeButton } from "../../src/explain/page/script/dom.js";
import { type Draft, drafts, lastDraft, refused } from "./drafts.js";
import { Engine } from "./engine.js";
import { Playground } from "./playground.js";
import { titleOf } from "./program-pane.js";
import { copier } from "./widgets.js";
import { BLANK, type Work, fromLink, inflated } from "./work.js";

declare const LANGUAGES: Syntax[];
declare const EXAMPLES: { name: string; program: string }[];

const WELCOME: Work = {
  ...BLANK,
  program: "// Edit me. The translation and the results follow.\nf := 1;\nwhile n > 0 do {\n  f := f * n;\n  n := n - 1\n}\n",
  inputs: { n: "5" },
};

/** The user's drafts, and the examples by language. */
function programMenu(playground: Playground): HTMLElement {
  const element = Object.assign(document.createElement("select"), { ariaLabel: "Open a program", className: "open" });
  let actions: (() => void)[] = [];
  const item = (title: string, draft: () => Draft): HTMLOptionElement => {
    actions.push(() => {
      playground.warn("");
      playground.open(draft());
      playground.look({});
    });
    return new Option(title, String(actions.length - 1));
  };
  const group = (label: string, items: HTMLOptionElement[]): HTMLElement[] => (items.length > 0 ? [Object.assign(html("optgroup", "", ...items), { label })] : []);
  const ofDraft = ({ key, time, work }: Draft & { time: number }): HTMLOptionElement => {
    const text = (work.program || work.trace || work.candidate || work.law || work.rules).replace(/^\s*(\/\/|#|%|;|\(\*).*\n/gm, "").replace(/\s+/g, " ").slice(0, 28);
    const when = new Date(time).toLocaleString(undefined, { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit" });
    return item(`${when}: ${text}`, () => drafts().find((draft) => draft.key === key) ?? { key, work });
  };
  const examples = (syntax: Syntax): HTMLElement[] => group(titleOf(syntax), EXAMPLES
    .filter(({ name }) => syntax.extensions.some((extension) => name.endsWith(`.${extension}`)))
    .map(({ name, program }) => item(name, () => ({ work: { ...BLANK, language: syntax.name, program, tab: ["check", "law"].includes(playground.work.tab) ? "run" : playground.work.tab } }))));
  // The second line of such an example is a command that runs a program by it.
  const ofRules = (): HTMLElement[] => group("L_While, by rules", EXAMPLES.filter(({ name }) => name.endsWith(".rules")).map(({ name, program: file }) => {
    const [command, program] = /^.* -e '(.*)'\n/m.exec(file) ?? ["", ""];
    return item(name, () => ({ work: { ...BLANK, program, ruleSet: "own", rules: file.replace(command, "") } }));
  }));
  const fill = (): void => {
    actions = [];
    const blank = item("An empty program", () => ({ work: { ...BLANK, language: playground.work.language } }));
    element.replaceChildren(new Option("Open a program", ""), blank, ...group("Your work", drafts().map(ofDraft)), ...LANGUAGES.flatMap(examples), ...ofRules());
  };
  fill();
  element.addEventListener("focus", fill);
  element.addEventListener("change", () => element.value && actions[Number(element.value)]());
  return element;
}

async function start(): Promise<void> {
  const theme = themeButton();
  const module = inflated(document.getElementById("module")?.textContent ?? "", "gzip").then(WebAssembly.compile);
  const playground = new Playground(new Engine(module), new Engine(module), LANGUAGES);
  const title = html("h1", "", html("span", "logo", "while", html("b", "", "ref")), html("span", "motto", "the semantics of mutable state"));
  const share = Object.assign(copier("Copy link", () => playground.link()), { className: "primary" });
  document.body.append(
    html("header", "", title, html("div", "buttons", programMenu(playground), share, theme)),
    html("div", "toolbar", playground.tabs, playground.modes, playground.busy),
    playground.notice,
    playground.storageNotice,
    playground.main,
  );
  const openTheAddress = async (): Promise<void> => {
    playground.warn("");
    const linked = location.hash.length > 1 ? await fromLink(location.hash.slice(1)).catch((error: Error) => playground.warn(error.message)) : undefined;
    playground.open(linked ? { work: linked } : lastDraft() ?? { work: WELCOME });
    playground.checkStorage();
  };
  ["storage", "focus"].forEach((event) => window.addEventListener(event, () => playground.checkStorage()));
  window.addEventListener("beforeunload", (event) => refused.size > 0 && event.preventDefault());
  window.addEventListener("hashchange", () => void openTheAddress());
  document.addEventListener("keydown", (event) => playground.onKey(event));
  await Promise.all([openTheAddress(), module]);
}

start().catch((error: Error) => {
  document.body.replaceChildren(html("p", "banner disagree", `The playground cannot start. It needs a browser from 2023 or later. (${error.message})`));
});
