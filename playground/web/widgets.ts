// Small parts of the page.
import { button, html } from "../../src/explain/page/script/dom.js";

const INKS: Record<string, string> = { 1: "bold", 2: "faint", 4: "underlined", 31: "red", 91: "red", 32: "green", 92: "green", 33: "yellow", 93: "yellow", 36: "cyan", 96: "cyan", 94: "cyan" };

/** Text that the library has coloured for a terminal. */
export function terminal(text: string, className = ""): HTMLElement {
  const element = Object.assign(html("pre", `code terminal ${className}`), { tabIndex: 0 });
  const [first, ...pieces] = text.split("\x1b[");
  let inks = "";
  element.append(first);
  for (const piece of pieces) {
    const code = piece.slice(0, piece.indexOf("m"));
    inks = code === "0" ? "" : `${inks} ${INKS[code] ?? ""}`;
    const rest = piece.slice(code.length + 1);
    if (rest) element.append(inks ? html("span", inks, rest) : rest);
  }
  return element;
}

/** How many characters of the code font fit into an element. */
export function columnsOf(element: HTMLElement): number {
  const probe = element.appendChild(html("pre", "code probe", html("span", "", "0".repeat(10))));
  const character = (probe.firstChild as HTMLElement).getBoundingClientRect().width / 10;
  probe.remove();
  return Math.floor((element.clientWidth - 48) / character);
}

/** `flag` is the option of the command line that does the same, which messages may name. */
export function labelled(label: string, flag: string, control: HTMLElement): HTMLElement {
  const words = [label, ...(flag ? [html("code", "flag", flag)] : [])];
  return html("label", "option", ...(control instanceof HTMLInputElement && control.type === "checkbox" ? [control, ...words] : [...words, control]));
}

export function checkbox(checked: boolean, onChange: (checked: boolean) => void): HTMLInputElement {
  const element = Object.assign(document.createElement("input"), { type: "checkbox", checked });
  element.addEventListener("change", () => onChange(element.checked));
  return element;
}

export function field(value: string, placeholder: string, onInput: (value: string) => void): HTMLInputElement {
  const element = Object.assign(document.createElement("input"), { type: "text", value, placeholder, spellcheck: false, autocapitalize: "off" });
  element.addEventListener("input", () => onInput(element.value));
  return element;
}

export function menu(choices: [value: string, title: string][], chosen: string, onChange: (value: string) => void): HTMLSelectElement {
  const element = document.createElement("select");
  element.append(...choices.map(([value, title]) => new Option(title, value, false, value === chosen)));
  element.addEventListener("change", () => onChange(element.value));
  return element;
}

/** Where the browser refuses the clipboard, the text is shown to be copied by hand. */
export function copier(label: string, text: () => Promise<string | undefined>): HTMLElement {
  const say = (words: string): void => {
    element.textContent = words;
    setTimeout(() => (element.textContent = label), 1500);
  };
  const copy = async (): Promise<void> => {
    const copied = await text();
    if (copied === undefined) return say("Nothing to copy");
    try {
      await navigator.clipboard.writeText(copied);
      say("Copied");
    } catch {
      const area = Object.assign(document.createElement("textarea"), { value: copied, readOnly: true, ariaLabel: label });
      const dialog = html("dialog", "", html("p", "", "Copy this text:"), area, button("Close", () => dialog.close())) as HTMLDialogElement;
      dialog.addEventListener("close", () => dialog.remove());
      document.body.appendChild(dialog).showModal();
      area.select();
    }
  };
  const element = Object.assign(button(label, () => void copy()), { ariaLive: "polite" });
  return element;
}
