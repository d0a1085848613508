// What the tests share: a real browser, and the pages that `view` writes. SCREENSHOTS names a folder to keep pictures in.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const root = resolve(import.meta.dirname, "../..");
const folder = mkdtempSync(join(tmpdir(), "whileref-"));
const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
export const browser = await chromium.launch({ executablePath, args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"] });
const problems = [];
let pages = 0;

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
  assert.deepEqual(problems, [], "a page raised an error, or asked for something");
});

export function watched(page) {
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => /^(file|blob|data):/.test(request.url()) || problems.push(request.url()));
  return page;
}

export async function open(args, options = {}) {
  const path = join(folder, `${pages++}.html`);
  spawnSync(process.env.WHILEREF ?? join(root, "target/release/whileref"), ["view", ...args, "-o", path], { cwd: root, timeout: 120_000 });
  const page = watched(await browser.newPage({ viewport: { width: 1200, height: 720 }, ...options }));
  await page.goto(pathToFileURL(path).href);
  return page;
}

export const joined = async (page, selector) => (await page.locator(selector).allTextContents()).join("");

/** Presses the buttons with these names, which `/` parts. */
export async function choose(page, names) {
  for (const name of names.split("/")) await page.getByRole("button", { name, exact: true }).click();
}

export const keep = (page, name) => process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });

export async function press(page, key, times) {
  for (let count = 0; count < times; count++) await page.keyboard.press(key);
}
