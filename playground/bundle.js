// Puts the script, the styles, the examples and the WebAssembly module into one file.
import { mkdirSync, readFileSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const MOST_BYTES = 3 << 20;
const root = join(import.meta.dirname, "..");
const target = process.env.CARGO_TARGET_DIR ?? join(root, "target");

/** @type {(...path: string[]) => string} */
const read = (...path) => readFileSync(join(root, ...path), "utf8");

/** @type {(entry: string, define?: Record<string, string>) => string} */
const bundled = (entry, define) =>
  buildSync({ entryPoints: [join(root, "playground/web", entry)], bundle: true, minify: true, write: false, format: "esm", target: "es2022", define }).outputFiles[0].text;

const examples = ["while-examples", "ref-examples"].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
    .filter((path) => path.includes("."))
    .sort()
    .map((path) => ({ name: path.split(/[\\/]/).at(-1), program: read(folder, path) })));
const module = readFileSync(join(target, "wasm32-unknown-unknown/web/whileref_playground.wasm"));
// Asking for the languages here lets the page draw its editor before the module is compiled.
const { library } = await import(`data:text/javascript,${encodeURIComponent(bundled("library.ts"))}`);
const { languages, ruleSets } = library(new WebAssembly.Module(module))({ action: "languages" });
const parts = {
  licences: `${read("LICENSE")}\nThe editor is CodeMirror:\n\n${read("playground/node_modules/@codemirror/view/LICENSE")}`,
  style: bundled("playground.css"),
  module: gzipSync(module, { level: 9 }).toString("base64"),
  script: bundled("main.ts", { LANGUAGES: JSON.stringify(languages), RULE_SETS: JSON.stringify(ruleSets), EXAMPLES: JSON.stringify(examples), WORKER: JSON.stringify(bundled("worker.ts")) }),
};
const page = read("playground/web/index.html").replace(/\{\{(\w+)\}\}/g, (_, /** @type {keyof typeof parts} */ name) => parts[name]);

const size = Buffer.byteLength(page);
if (size >= MOST_BYTES) throw new Error(`the playground takes ${size} bytes, and must stay under 3 MiB`);
const path = join(target, "playground/index.html");
mkdirSync(join(target, "playground"), { recursive: true });
writeFileSync(`${path}.new`, page);
renameSync(`${path}.new`, path);
console.log(`${path}: ${(size / 2 ** 20).toFixed(2)} MiB`);
