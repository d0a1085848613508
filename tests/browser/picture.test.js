// The picture of names, boxes and arrows.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { choose, joined, keep, open, press, root } from "./browser.js";

const rows = (page, selector) => page.locator(selector).evaluateAll((groups) =>
  groups.map((group) => [...group.querySelectorAll("text")].map((text) => text.textContent.trim()).filter(Boolean).join(" ")));
const targets = (page) => page.locator(".arrow").evaluateAll((arrows) => arrows.map((arrow) => arrow.dataset.to).sort().join(" "));

test("two names on one cell are two arrows to one box, and garbage fades", async () => {
  const page = await open(["--lang", "ref", "-e", "let a = ref(1) in let b = a in ref(0); b := 2; !a"], { colorScheme: "dark" });
  assert.equal(await joined(page, ".source .next"), "ref(1)");
  await press(page, "ArrowRight", 5);
  assert.equal(await joined(page, ".source .current"), "b := 2");
  assert.deepEqual([await rows(page, ".frame"), await targets(page)], [["program a b"], "0 0"]);
  assert.deepEqual([await rows(page, ".box"), await rows(page, ".box.garbage")], [["cell ℓ0 2", "cell ℓ1 0"], ["cell ℓ1 0"]]);
  assert.equal(await joined(page, ".position"), "Step 6 of 8");
  await choose(page, "By rule");
  await choose(page, "Back");
  await choose(page, "Term");
  assert.deepEqual([await joined(page, ".rule"), await page.innerText(".term")], ["Seq", "ℓ0 := 2; !ℓ0"]);
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(21, 23, 28)");
});

test("a closure shows what it captured, and a call has its own names", async () => {
  const page = await open(["ref-examples/counters.ref"]);
  await press(page, "ArrowRight", 13);
  assert.deepEqual(await rows(page, ".frame"), ["program make a b", "call of a count"]);
  assert.deepEqual((await rows(page, ".closure")).map((text) => text.split(" ").at(-1)), ["make()", "count", "count"]);
  assert.deepEqual(await rows(page, ".cell"), ["cell ℓ0 1", "cell ℓ1 0"]);
  await keep(page, "picture");
});

test("a name lasts as long as its scope, and a tail call takes its caller's place", async () => {
  const program = "let rec f(n: int): int = if n == 0 then 0 else f(n - 1) in let x = 1 in let x = 2 in (let x = 3 in f(1)) + x";
  const page = await open(["--lang", "ref", "-e", program]);
  await page.getByRole("slider").fill("10");
  assert.deepEqual(await rows(page, ".frame.running, .frame:first-of-type"), ["program f x 2 x 3", "call of f n 0"]);
  assert.deepEqual([await page.locator(".frame:not(.loose)").count(), await rows(page, ".row.hidden")], [2, ["x 2"]]);
  await choose(page, "Last");
  assert.deepEqual(await rows(page, ".frame"), ["program f x 2", "result 2"]);
});

test("names and values are spelt as their notation spells them", async () => {
  for (const [language, program, frame, boxes] of [
    ["sml", "val it' = (~1, true, ref 2); val n = 7 div 2", "program it' n 3", ["cell ℓ0 2", "tuple #1 ~1 #2 true #3"]],
    ["sml", "val l = [(1, 2)]; val r = ref (SOME 3)", "program l r", ["list hd (1,2) tl []", "cell ℓ0 SOME 3"]],
    ["sexp", "(let ((full? (new #f)) (f (λ (a b) a))) (set! full? #t))", "program full? f", ["cell ℓ0 #t", "closure (λ (a b) a)"]],
    ["implicit-refs", "let my-x = zero?(0) in my-x", "program my-x", ["cell ℓ0 #t"]],
  ]) {
    const page = await open(["--lang", language, "-e", program]);
    await page.keyboard.press("End");
    assert.deepEqual([(await rows(page, ".frame"))[0], await rows(page, ".box")], [frame, boxes]);
  }
});

test("what is left out is said to be", async () => {
  const program = "let a = array(100, 0) in let rec f(n: int, r: any): int = ref(0); if n == 0 then 1 / 0 else 1 + f(n - 1, ref(r)) in f(200, a)";
  const page = await open(["--lang", "ref", "-e", program]);
  await page.keyboard.press("End");
  assert.match(await joined(page, ".picture text"), /… 197 more calls.*… 36 more/);
  assert.match(await joined(page, ".picture + .notice"), /^Not drawn: \d+ boxes for which there is no room, and \d+ boxes of garbage/);
  assert.equal(await joined(page, ".stuck"), "1 / 0");
});

/** Runs in the page, and returns the first fault in any of the first steps. */
function firstFault() {
  const [slider, places] = [document.querySelector("input"), new Map()];
  let followed = "";
  const inside = (point, box) => point.x > box.x + 1 && point.x < box.x + box.width - 1 && point.y > box.y + 1 && point.y < box.y + box.height - 1;
  for (let step = 0; step <= Math.min(slider.max, 60); step++) {
    slider.value = step;
    slider.dispatchEvent(new Event("input"));
    const bodies = [...document.querySelectorAll(".picture .body")].map((body) => body.getBBox());
    for (const box of document.querySelectorAll(".box")) {
      const { x, y, width, height } = box.querySelector(".body").getBBox();
      if ((places.get(box.dataset.box) ?? `${x} ${y} ${width} ${height}`) !== `${x} ${y} ${width} ${height}`) return `a box moves at step ${step}`;
      places.set(box.dataset.box, `${x} ${y} ${width} ${height}`);
      if (bodies.some((other) => other.y !== y && inside({ x: x + 2, y: y + 2 }, other))) return `boxes overlap at step ${step}`;
      if ([...box.querySelectorAll(".value, .text")].some((text) => text.getBBox().x + text.getBBox().width > x + width)) return `text leaves its box at step ${step}`;
    }
    const paths = [...document.querySelectorAll(".arrow path")];
    const drawn = JSON.stringify([paths.map((path) => path.getAttribute("d")), bodies.map((body) => [body.y, body.height])]);
    for (const path of drawn === followed ? [] : paths) {
      const [length, own] = [path.getTotalLength(), bodies.find((body) => inside(path.getPointAtLength(0), body))];
      for (let at = 0; at < length; at += 16) {
        const point = path.getPointAtLength(at);
        if (bodies.some((body) => body !== own && inside(point, body))) return `an arrow crosses a box at step ${step}`;
      }
    }
    followed = drawn;
    const pane = document.querySelector(".picture").getBoundingClientRect();
    const isCutOff = [...document.querySelectorAll(".picture svg > g")].some((part) => part.getBoundingClientRect().right > pane.right);
    if (isCutOff || document.documentElement.scrollWidth > window.innerWidth) return `something is cut off at step ${step}`;
  }
  return null;
}

test("in every example, boxes keep their places, no arrow crosses one, and nothing is cut off", async () => {
  const examples = readdirSync(join(root, "ref-examples"), { recursive: true }).filter((path) => /\./.test(path) && !/restriction/.test(path));
  for (const example of examples) {
    for (const width of [1200, 390]) {
      const page = await open(["--untyped", join("ref-examples", example)], { viewport: { width, height: 720 } });
      assert.equal(await page.evaluate(firstFault), null, `${example} at ${width} px`);
      await page.close();
    }
  }
});
