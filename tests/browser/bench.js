// Times the playground in Chromium:  node tests/browser/bench.js
// It needs `playground/build`, and `npm ci` in tests/browser.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const address = pathToFileURL(join(import.meta.dirname, "../../target/playground/index.html")).href;
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim(),
  args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"],
});

/** @type {(page: import("playwright-core").Page) => Promise<{end: number, duration: number}>} */
async function nextRefresh(page) {
  await page.waitForFunction(() => performance.getEntriesByName("refresh").length > 0);
  return page.evaluate(() => {
    const [{ startTime, duration }] = performance.getEntriesByName("refresh");
    performance.clearMeasures("refresh");
    return { end: startTime + duration, duration };
  });
}

/** @type {(what: string, times: [number, string][]) => void} */
function report(what, times) {
  times.sort((a, b) => b[0] - a[0]);
  const slowest = times.slice(0, 3).map(([time, name]) => `${time.toFixed(0)} ms ${name}`.trim());
  console.log(`${what}: median ${times[times.length >> 1][0].toFixed(0)} ms of ${times.length}; slowest ${slowest.join(", ")}`);
}

const [openings, edits] = [[], []].map(() => /** @type {[number, string][]} */ ([]));
for (let round = 0; round < 7; round++) {
  const page = await browser.newPage();
  await page.goto(address);
  openings.push([(await nextRefresh(page)).end, ""]);
  await page.close();
}
report("from opening to the first verdict", openings);

const page = await browser.newPage();
await page.goto(address);
await nextRefresh(page);
const menu = page.getByLabel("Open a program");
for (const label of await menu.locator("optgroup option").allTextContents()) {
  await menu.selectOption({ label });
  await nextRefresh(page);
  await page.getByRole("textbox", { name: "The program" }).press("Enter");
  edits.push([(await nextRefresh(page)).duration, label]);
}
report("from the pause after an edit to the results", edits);
await browser.close();
