// The work that the browser keeps, which all of its tabs share.
//
// Tabs cannot lock the storage, and one may not yet know what another wrote. So the text under a key never
// changes: an edit is stored under a new key, and then removes the draft that it was made from. Whatever the
// order of events, a tab removes only text that it has shown, and two tabs that edit one draft leave two.
import { VERSION, type Work, changedFields, completed } from "./work.js";

const PREFIX = `whileref.${VERSION}`;
const OWN_KEY = "whileref.draft";

/** An example, a link and work with no text have no key. */
export interface Draft {
  key?: string;
  work: Work;
}

type Stored = Required<Draft> & { time: number };

/** What the browser refused to store. It lasts as long as the page. */
export const refused = new Map<string, string>();

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function read(key: string): Stored | undefined {
  return attempt(() => {
    const stored = JSON.parse(refused.get(key) ?? localStorage.getItem(key) ?? "") as Record<string, unknown>;
    return { key, time: Number(stored.time), work: completed(stored) };
  });
}

/** Returns whether the browser allowed it. */
function write(key: string, work: Work): boolean {
  const text = JSON.stringify({ ...changedFields(work), time: Date.now() });
  attempt(() => sessionStorage.setItem(OWN_KEY, key));
  refused.set(key, text);
  attempt(() => {
    localStorage.setItem(key, text);
    refused.delete(key);
  });
  return !refused.has(key);
}

/** All but what is being looked at. */
const contentOf = (work: Work): string => JSON.stringify(completed({ ...work, tab: "", step: 0, tree: "" }));

/** The latest first. */
export function drafts(): Stored[] {
  const keys = new Set([...refused.keys(), ...(attempt(() => Object.keys(localStorage)) ?? [])]);
  return [...keys].filter((key) => key.startsWith(PREFIX)).flatMap((key) => read(key) ?? []).sort((a, b) => b.time - a.time);
}

/** That which this tab had before it was reloaded, or else the latest. */
export const lastDraft = (): Draft | undefined => read(attempt(() => sessionStorage.getItem(OWN_KEY)) ?? "") ?? drafts()[0];

/** Whether another tab has edited it. The text is compared because earlier playgrounds write over a key. */
export function isOutdated({ key, work }: Draft): boolean {
  if (key === undefined) return false;
  const stored = read(key);
  return !stored || contentOf(stored.work) !== contentOf(work);
}

/** Stores the work that has come of a draft, and returns the draft that it now is. */
export function save(work: Work, from: Draft): Draft {
  const old = isOutdated(from) ? undefined : from.key;
  if (contentOf(work) === contentOf(from.work)) {
    if (old) write(old, work);
    return from;
  }
  const hasText = (work.program + work.candidate + work.trace + work.rules + work.law).trim() !== "";
  const key = hasText ? `${PREFIX}${Date.now().toString(36)}${Math.random().toString(36).slice(2)}` : undefined;
  const isSafe = !key || write(key, work);
  if (old) refused.delete(old);
  if (old && isSafe) attempt(() => localStorage.removeItem(old));
  return { key, work };
}
