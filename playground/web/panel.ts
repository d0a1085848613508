// What a tab is, and what it may use.
import type { Syntax } from "../../src/explain/page/script/data.js";
import type { Editor } from "./editor.js";
import type { Action, Answer, Request } from "./protocol.js";
import type { Work } from "./work.js";

export interface Host {
  readonly work: Work;
  readonly editor: Editor;
  syntax(language: string): Syntax;
  /** Changes the work itself. The results follow. */
  edit(changes: Partial<Work>): void;
  /** The same, for a change to which controls there are. The one with the label `focus` then has the focus. */
  rebuild(changes: Partial<Work>, focus: string): void;
  /** Changes only what is being looked at. */
  look(changes: Partial<Work>): void;
  /** Leaves the work as it stands in the menu. The next edit starts another draft. */
  fork(): void;
  /** Goes on with other work, and leaves this in the menu. */
  open(draft: { work: Work }): void;
  refresh(): void;
  /** There is no answer if the work has changed meanwhile. */
  ask<A extends Action>(request: Request<A>): Promise<Answer<A> | undefined>;
  latexButton(of: string): HTMLElement;
}

export interface Panel {
  element: HTMLElement;
  /** Whether it stands beside the program's editor. */
  isBesideTheEditor: boolean;
  /** `ran` is what came of running the program. */
  update(ran: Answer<"run">): Promise<void> | void;
  /** It is about to be replaced. */
  close?(): void;
  onKey?(event: KeyboardEvent): void;
}
