// Holds the work, keeps it safe, and has the tab that is open follow it.
import type { Syntax } from "../../src/explain/page/script/data.js";
import { button, html, switcher } from "../../src/explain/page/script/dom.js";
import { buildPanel } from "./build-panel.js";
import { checkPanel, comparePanel, lawPanel } from "./checking-panels.js";
import { type Draft, isOutdated, refused, save } from "./drafts.js";
import { Editor } from "./editor.js";
import type { Engine } from "./engine.js";
import { stepPanel, tracePanel, treePanel } from "./explain-panels.js";
import type { Host, Panel } from "./panel.js";
import { ProgramPane } from "./program-pane.js";
import { type Action, type Answer, type Request, limit } from "./protocol.js";
import { isByRules, rulesPanel } from "./rules-panel.js";
import { runPanel } from "./run-panel.js";
import { copier } from "./widgets.js";
import { BLANK, type Work, toLink } from "./work.js";

const PAUSE_FOR_TYPING_MS = 150;
const USUAL = { fuel: 2_000_000, seconds: 20 };
const LONGER = { fuel: 2_000_000_000, seconds: 120 };
const OUTDATED = "Another tab has changed this program. That version is in the menu, under Your work. An edit here keeps both.";
const REFUSED = "The browser will not store your work. Copy the link before you close this tab.";

/** `name` is what a link calls it. */
type Mode = [name: string, title: string, panel: (host: Host) => Panel];

const TABS: [string, Mode[]][] = [
  ["Run", [["run", "", (host): Panel => (isByRules(host.work) ? rulesPanel : runPanel)(host)]]],
  ["Step", [["step", "", stepPanel]]],
  ["Derivation", [["derivation", "Show it", treePanel], ["build", "Build it by hand", buildPanel]]],
  ["Trace", [["trace", "Show it", tracePanel], ["check", "Check a trace", checkPanel]]],
  ["Compare", [["compare", "Two programs", comparePanel], ["law", "A law", lawPanel]]],
];

export class Playground implements Host {
  work = BLANK;
  readonly editor = new Editor("The program", "Write a program here", (program) => this.edit({ program, step: 0 }));
  readonly tabs = html("nav", "");
  readonly modes = html("div", "modes");
  readonly main = html("main", "panes");
  readonly notice = Object.assign(html("p", "banner disagree"), { hidden: true, role: "alert" });
  readonly storageNotice = Object.assign(html("p", "banner"), { hidden: true, role: "status" });
  readonly busy = html("p", "busy", "Running… ", button("Stop", () => this.engine.stop(limit("you stopped the run"))));
  /** The work as this tab last opened or saved it. */
  private draft: Draft = { work: BLANK };
  private program: ProgramPane | undefined;
  private panel: Panel | undefined;
  private typingTimer = 0;
  private linkTimer = 0;
  private refreshes = 0;

  /** The second engine copies LaTeX, so that doing so never ends a run. */
  constructor(private readonly engine: Engine, private readonly spare: Engine, private readonly languages: Syntax[]) {}

  syntax(language: string): Syntax {
    return this.languages.find((syntax) => syntax.name === language) ?? this.languages[0];
  }

  warn(words: string): void {
    Object.assign(this.notice, { textContent: words, hidden: !words });
  }

  checkStorage(): void {
    const words = refused.size > 0 ? REFUSED : isOutdated(this.draft) ? OUTDATED : "";
    if (words !== this.storageNotice.textContent) Object.assign(this.storageNotice, { textContent: words, hidden: !words });
  }

  open({ key, work }: Draft): void {
    clearTimeout(this.linkTimer);
    [this.work, this.draft] = [{ ...work, language: this.syntax(work.language).name }, { key, work }];
    this.editor.open(work.program, this.syntax(work.language));
    const chooseTab = (choice: number): void => {
      this.look({ tab: TABS[choice][1][0][0] });
      this.showModes();
    };
    this.tabs.replaceChildren(switcher("What to do", TABS.map(([title]) => title), chooseTab, this.position()[0]));
    this.showModes();
  }

  /** Of the tab, and of the mode within it. */
  private position(): [number, number] {
    const modes = TABS.map(([, own]) => own.findIndex(([name]) => name === this.work.tab));
    const tab = modes.findIndex((mode) => mode >= 0);
    return tab < 0 ? [0, 0] : [tab, modes[tab]];
  }

  private showModes(): void {
    const [tab, mode] = this.position();
    const [title, modes] = TABS[tab];
    const choose = (choice: number): void => {
      this.look({ tab: modes[choice][0] });
      this.build();
    };
    this.modes.replaceChildren(...(modes.length > 1 ? [switcher(title, modes.map(([, own]) => own), choose, mode)] : []));
    this.build();
  }

  private build(): void {
    this.panel?.close?.();
    this.program = new ProgramPane(this, this.languages, () => this.refresh(LONGER));
    const [tab, mode] = this.position();
    this.panel = TABS[tab][1][mode][2](this);
    this.main.replaceChildren(...(this.panel.isBesideTheEditor ? [this.program.element] : []), this.panel.element);
    this.refresh();
  }

  rebuild(changes: Partial<Work>, focus: string): void {
    this.edit(changes);
    this.editor.colourAs(this.syntax(this.work.language));
    this.build();
    [...this.main.querySelectorAll<HTMLElement>("select, button")].find((control) => (control.ariaLabel ?? control.textContent) === focus)?.focus();
  }

  edit(changes: Partial<Work>): void {
    this.look(changes);
    this.engine.stop(undefined);
    clearTimeout(this.typingTimer);
    this.typingTimer = setTimeout(() => this.refresh(), PAUSE_FOR_TYPING_MS);
  }

  fork(): void {
    this.draft = { work: this.work };
  }

  /** The work is kept in its draft, and failing that in the address. */
  look(changes: Partial<Work>): void {
    this.work = { ...this.work, ...changes };
    clearTimeout(this.linkTimer);
    this.draft = save(this.work, this.draft);
    this.checkStorage();
    if (this.draft.key === undefined || refused.has(this.draft.key)) {
      const { work } = this;
      this.linkTimer = setTimeout(() => void this.link().then((link) => work === this.work && history.replaceState(null, "", link)), 100);
    } else if (location.hash) {
      history.replaceState(null, "", location.href.split("#")[0]);
    }
  }

  async link(): Promise<string> {
    return `${location.href.split("#")[0]}#${await toLink(this.work)}`;
  }

  ask<A extends Action>(request: Request<A>, seconds?: number): Promise<Answer<A> | undefined> {
    return this.engine.ask({ ...this.work, ...request }, seconds);
  }

  latexButton(of: string): HTMLElement {
    return copier("Copy LaTeX", async () => (await this.spare.ask({ ...this.work, action: "latex", of }))?.text);
  }

  refresh({ fuel, seconds } = USUAL): void {
    const [{ panel, program }, began, number] = [this, performance.now(), ++this.refreshes];
    const follow = async (): Promise<void> => {
      const ran = panel?.isBesideTheEditor ? await this.ask({ action: "run", fuel }, seconds) : {};
      if (!ran || number !== this.refreshes) return;
      if (panel?.isBesideTheEditor) program?.update(ran, fuel === USUAL.fuel);
      await panel?.update(ran);
    };
    clearTimeout(this.typingTimer);
    this.main.ariaBusy = "true";
    void follow().finally(() => {
      if (number !== this.refreshes) return;
      this.main.ariaBusy = "false";
      performance.clearMeasures("refresh");
      performance.measure("refresh", { start: began });
    });
  }

  onKey(event: KeyboardEvent): void {
    if (!(event.target instanceof HTMLSelectElement || event.target instanceof HTMLTextAreaElement)) this.panel?.onKey?.(event);
  }
}
