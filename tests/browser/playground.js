// What the tests of the playground share.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { browser, choose, root, watched } from "./browser.js";

export const address = pathToFileURL(join(root, "target/playground/index.html")).href;
export const settled = (page) => page.waitForTimeout(200).then(() => page.waitForSelector('main[aria-busy="false"]'));
export const shows = (page, selector, pattern) => page.locator(selector).filter({ hasText: pattern }).first().waitFor({ timeout: 20_000 });
export const program = (page) => page.getByRole("textbox", { name: "The program", exact: true });

export async function visit(context, url = address) {
  const page = watched(await context.newPage());
  await page.goto(url);
  await settled(page);
  return page;
}

export const newUser = (options) => browser.newContext({ viewport: { width: 1200, height: 720 }, permissions: ["clipboard-read", "clipboard-write"], ...options });

export async function write(page, text, editor = program(page)) {
  await editor.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
  await settled(page);
}

export async function copied(page, label) {
  await choose(page, label);
  await shows(page, "button", "Copied");
  return page.evaluate(() => navigator.clipboard.readText());
}
