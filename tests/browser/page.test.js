// The run and the derivations on the page that `view` writes.
import assert from "node:assert/strict";
import { test } from "node:test";
import { choose, joined, keep, open, press } from "./browser.js";

test("both runs step forward and back together", async () => {
  const page = await open(["while-examples/factorial.while"]);
  assert.equal(await joined(page, ".state"), "n=unsetf=unset");
  await press(page, "ArrowRight", 4);
  assert.equal(await joined(page, ".position"), "Step 4 of 18");
  assert.equal(await joined(page, ".source .current"), "f := f * n");
  assert.equal(await joined(page, ".translation .current"), "f := !f * !n");
  assert.equal(await joined(page, ".state"), "n=5f=5");
  assert.equal(await joined(page, ".cells"), "n (ℓ0)↦5f (ℓ1)↦5");
  await choose(page, "Back");
  assert.deepEqual([await joined(page, ".rule"), await joined(page, ".translation .current")], ["While-True", "!n > 0"]);
  assert.equal(await joined(page, ".state"), "n=5f=1");
  await page.getByRole("slider").fill("18");
  assert.deepEqual([await joined(page, ".state"), await joined(page, ".verdict")], ["n=0f=120", "✓ the runs agree"]);
  await choose(page, "Play");
  await page.waitForFunction(() => document.querySelector(".position").textContent === "Step 2 of 18");
});

test("pointing at a statement lights up what it became, and the reverse", async () => {
  const page = await open(["while-examples/swap.while"]);
  await press(page, "ArrowRight", 9);
  await page.locator(".source span", { hasText: "t := b" }).hover();
  assert.equal(await joined(page, ".translation .pointed"), "t := !b");
  await keep(page, "while");
  await page.locator(".translation .number", { hasText: "252" }).hover();
  assert.equal(await joined(page, ".source .pointed"), "a := 252");
  await page.locator(".source .keyword", { hasText: "while" }).hover();
  assert.match(await joined(page, ".translation .pointed"), /^let rec loop.*loop\(\)$/s);
});

test("a failing program shows its run up to the error", async () => {
  const page = await open(["while-examples/fails.while"]);
  assert.equal(await page.isVisible(".error"), false);
  await choose(page, "Last");
  assert.match(await page.innerText(".error"), /division by zero/);
  assert.equal(await joined(page, ".state"), "total=90i=3");
});

test("each kind of comment is coloured", async () => {
  const page = await open(["-e", "{- a -} x := 1; (* b *) y := 2; /* c */ z := 3 # d"]);
  assert.equal(await joined(page, ".source .comment"), "{- a -}(* b *)/* c */# d");
});

test("the program stays text", async () => {
  const text = '/* </script><img src=x onerror="window.broken=1"> 😀 */ constructor := 1; __proto__ := 2';
  const page = await open(["-e", text]);
  await page.keyboard.press("End");
  assert.deepEqual([await joined(page, ".source"), await joined(page, ".source .current")], [text, "__proto__ := 2"]);
  assert.equal(await page.locator("img").count(), 0);
});

test("a long run says that it is cut, and fits a phone", async () => {
  const page = await open(["--lang", "sml", "-e", "val r = ref (ref 0); while true do r := ref (!(!r) + 1)"], { viewport: { width: 375, height: 720 } });
  await page.keyboard.press("End");
  assert.equal(await joined(page, ".position"), "Step 5000 of 5000");
  assert.match(await page.innerText(".cut"), /cut after 5000 steps/);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 375));
  await keep(page, "phone");
});

const fits = (page) => page.evaluate(() => {
  const [figure, area] = [".figure", ".tree"].map((selector) => document.querySelector(selector).getBoundingClientRect());
  return figure.left >= area.left && figure.right <= area.right && figure.top >= area.top && figure.bottom <= area.bottom;
});

test("a derivation fits when it opens, and folds, moves and zooms", async () => {
  const page = await open(["-e", "x := 1; while x < 2 do x := x + 1"]);
  await choose(page, "Derivation");
  assert.deepEqual([await page.locator(".inference").count(), await fits(page)], [9, true]);
  assert.equal(await joined(page, ".figure > .inference > .judgement"), "{}, x := 1; W ⇓ σ₂");
  await keep(page, "tree");
  const before = await page.locator(".figure").boundingBox();
  await page.mouse.move(600, 200);
  await page.mouse.down();
  await page.mouse.move(500, 250, { steps: 3 });
  await page.mouse.up();
  const moved = await page.locator(".figure").boundingBox();
  assert.deepEqual([Math.round(moved.x - before.x), Math.round(moved.y - before.y)], [-100, 50]);
  await page.locator(".tree").press("+");
  assert.equal(Math.round((await page.locator(".figure").boundingBox()).width / before.width * 100), 125);
  await choose(page, "Fit");
  await page.locator(".figure > .inference > .judgement").click();
  assert.equal(await page.locator(".inference").count(), 1);
});

test("a large tree and a typing tree fit a phone", async () => {
  const page = await open(["ref-examples/sort.ref"], { viewport: { width: 390, height: 720 } });
  for (const [view, rule] of [["Derivation", /^Let/], ["Typing", /^T-Let/]]) {
    await choose(page, view);
    assert.match(await joined(page, ".figure > .inference > .rule-name"), rule);
    assert.ok(await fits(page));
    await choose(page, "Unfold all");
    assert.ok(await fits(page));
  }
});
