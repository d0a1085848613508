// Drives the pages that `view` writes in a real browser. SCREENSHOTS names a folder to keep pictures in.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const root = resolve(import.meta.dirname, "../..");
const folder = mkdtempSync(join(tmpdir(), "whileref-"));
const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"] });
const problems = [];
let pages = 0;

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

async function open(args, options = {}) {
  const path = join(folder, `${pages++}.html`);
  spawnSync(join(root, "target/release/whileref"), ["view", ...args, "-o", path], { cwd: root });
  const page = await browser.newPage({ viewport: { width: 1200, height: 720 }, ...options });
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.url().startsWith("file:") || problems.push(request.url()));
  await page.goto(pathToFileURL(path).href);
  return page;
}

const joined = async (page, selector) => (await page.locator(selector).allTextContents()).join("");
const press = async (page, key, times) => {
  for (let count = 0; count < times; count++) await page.keyboard.press(key);
};
const keep = (page, name) => process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });

test("both runs step forward and back together", async () => {
  const page = await open(["while-examples/factorial.while"]);
  assert.equal(await joined(page, "#state"), "n=unsetf=unset");
  await press(page, "ArrowRight", 4);
  assert.equal(await joined(page, "#position"), "Step 4 of 18");
  assert.equal(await joined(page, "#source .current"), "f := f * n");
  assert.equal(await joined(page, "#translation .current"), "f := !f * !n");
  assert.equal(await joined(page, "#state"), "n=5f=5");
  assert.equal(await joined(page, "#cells"), "n (ℓ0)↦5f (ℓ1)↦5");
  await page.click("#back");
  assert.deepEqual([await joined(page, "#rule"), await joined(page, "#translation .current")], ["While-True", "!n > 0"]);
  assert.equal(await joined(page, "#state"), "n=5f=1");
  await page.locator("#slider").fill("18");
  assert.deepEqual([await joined(page, "#state"), await joined(page, "#verdict")], ["n=0f=120", "✓ the runs agree"]);
  await page.click("#play");
  await page.waitForFunction(() => document.getElementById("position").textContent === "Step 2 of 18");
});

test("pointing at a statement lights up what it became, and the reverse", async () => {
  const page = await open(["while-examples/swap.while"]);
  await press(page, "ArrowRight", 9);
  await page.locator("#source span", { hasText: "t := b" }).hover();
  assert.equal(await joined(page, "#translation .pointed"), "t := !b");
  await keep(page, "while");
  await page.locator("#translation .number", { hasText: "252" }).hover();
  assert.equal(await joined(page, "#source .pointed"), "a := 252");
  await page.locator("#source .keyword", { hasText: "while" }).hover();
  assert.match(await joined(page, "#translation .pointed"), /^let rec loop.*loop\(\)$/s);
});

test("the store shows aliases, cycles and garbage", async () => {
  const program = "let a: ref[any] = ref(ref(0)) in let b = ref(a) in let c = a in a := b; (a, c, array(2, b))";
  const page = await open(["--lang", "ref", "-e", program], { colorScheme: "dark" });
  assert.equal(await joined(page, "#term .current"), "ref(0)");
  await page.keyboard.press("End");
  assert.equal(await joined(page, "#term"), "(ℓ1, ℓ1, ℓ3)");
  assert.equal(await page.locator("#heap .cell.garbage").getAttribute("data-location"), "0");
  const arrows = await page.locator("#heap .arrow").evaluateAll((paths) => paths.map((path) => path.dataset.to).sort());
  assert.deepEqual(arrows, ["1", "1", "1", "2", "2", "3"]);
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(21, 23, 28)");
  await page.keyboard.press("ArrowLeft");
  await keep(page, "ref");
  await page.keyboard.press("Home");
  assert.equal(await page.locator("#heap .cell").count(), 0);
});

test("the derivation folds and unfolds by keyboard", async () => {
  const page = await open(["-e", "x := 1; while x < 2 do x := x + 1"]);
  await page.locator("#tree-tab").press("Enter");
  await page.click("#unfold");
  assert.equal(await page.locator(".inference").count(), 9);
  await keep(page, "tree");
  await page.locator("#tree > .inference > .judgement").press("Enter");
  assert.equal(await page.locator(".inference").count(), 1);
});

test("a failing program shows its run up to the error", async () => {
  const page = await open(["while-examples/fails.while"]);
  assert.equal(await page.isVisible("#error"), false);
  await page.click("#last");
  assert.match(await page.innerText("#error"), /division by zero/);
  assert.equal(await joined(page, "#state"), "total=90i=3");
});

test("the program stays text", async () => {
  const text = '/* </script><img src=x onerror="window.broken=1"> 😀 */ constructor := 1; __proto__ := 2';
  const page = await open(["-e", text]);
  await page.keyboard.press("End");
  assert.deepEqual([await joined(page, "#source"), await joined(page, "#source .current")], [text, "__proto__ := 2"]);
  assert.equal(await page.locator("img").count(), 0);
});

test("a long run says that it is cut, and fits a phone", async () => {
  const page = await open(["--lang", "sml", "-e", "val r = ref (ref 0); while true do r := ref (!(!r) + 1)"], { viewport: { width: 375, height: 720 } });
  await page.keyboard.press("End");
  assert.equal(await joined(page, "#position"), "Step 5000 of 5000");
  assert.match(await page.innerText("#cut"), /cut after 5000 steps/);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 375));
  await keep(page, "phone");
});

test("no page raised an error or asked for anything", () => assert.deepEqual(problems, []));
