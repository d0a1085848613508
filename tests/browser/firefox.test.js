// The playground in Firefox. Playwright drives only its own build of it, so this uses Puppeteer.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { launch } from "puppeteer-core";
import { address } from "./playground.js";

const shows = (page, selector, text) =>
  page.waitForFunction((selector, text) => document.querySelector(selector)?.textContent.includes(text), { polling: 50 }, selector, text)
    .catch(async () => assert.fail(`${selector} does not show ${text}: ${await page.$eval("body", (body) => body.innerText)}`));
const choose = (page, name) => page.locator(`button::-p-text(${name})`).click();

test("in Firefox, an edit outlives its tab, a link opens, and a run is drawn", async (context) => {
  const executablePath = process.env.FIREFOX ?? execFileSync("sh", ["-c", "command -v firefox-esr || command -v firefox"]).toString().trim();
  const firefox = await launch({ browser: "firefox", executablePath, defaultViewport: { width: 1280, height: 760 } });
  context.after(() => firefox.close());
  const errors = [];
  const visit = async (url, result) => {
    const page = await firefox.newPage();
    page.on("pageerror", (error) => errors.push(error.message));
    await page.goto(url);
    await shows(page, ".translated-result", result);
    return page;
  };
  const append = async (page, text) => {
    await page.bringToFront();
    await page.click(".cm-line:last-child");
    await page.keyboard.type(text);
  };
  const first = await visit(address, "f = 120");
  await append(first, "; x := 1");
  await shows(first, ".translated-result", "x = 1");
  const second = await visit(address, "x = 1");
  await append(first, "23");
  await first.close();
  await second.bringToFront();
  await choose(second, "Trace");
  await shows(second, ".trace", "x := 1");
  const third = await visit(address, "x = 123");

  await third.select("select.open", await third.$$eval("option", (options) => options.find((option) => option.text === "queue.sml").value));
  await third.waitForFunction(() => location.hash.length > 0);
  await third.reload();
  await shows(third, ".cm-content", "datatype chain");
  await choose(third, "Step");
  await third.waitForSelector(".picture svg");
  await choose(third, "Last");
  await shows(third, ".picture", "taken");
  assert.ok(await third.$$eval(".arrow path", (paths) => paths.length > 3 && paths.every((path) => path.getTotalLength() > 0)));
  assert.deepEqual(errors, []);
});
