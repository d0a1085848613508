// The picture of names, boxes and arrows.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { choose, joined, keep, open, press, root } from "./browser.js";
import { newUser, visit } from "./playground.js";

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

/** Runs in the page, and returns the first fault at any step. Of a long run, it takes about `most` steps. */
function firstFault({ most, mustFit }) {
  const [slider, drawings] = [document.querySelector("input[type=range]"), new Map()];
  const all = (selector, parent = document) => [...parent.querySelectorAll(selector)];
  const inside = ({ x, y }, box, margin = -1) => x > box.x - margin && x < box.x + box.width + margin && y > box.y - margin && y < box.y + box.height + margin;
  const overlap = (a, b) => a !== b && a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  const show = (step) => {
    slider.value = step;
    slider.dispatchEvent(new Event("input"));
    return document.querySelector(".picture").innerHTML;
  };
  const followed = new Set();
  const arrowFault = (bodies) => {
    const lanes = new Map();
    for (const arrow of all(".arrow")) {
      const [path, target] = [arrow.firstChild, document.querySelector(`[data-box="${arrow.dataset.to}"] .body`).getBBox()];
      const corners = path.getAttribute("d").match(/(?<=[MQ])[\d.]+ [\d.]+|[\d.]+ [\d.]+$/g).map((pair) => pair.split(" ").map(Number)).map(([x, y]) => ({ x, y }));
      if (!inside(corners.at(-1), target, 2)) return "an arrow misses its box";
      for (const [index, { x, y }] of corners.slice(1).entries()) {
        const from = corners[index];
        const stretch = { x: Math.min(x, from.x), y: Math.min(y, from.y), width: Math.abs(x - from.x), height: Math.abs(y - from.y) };
        if (bodies.some((body) => overlap(stretch, body) && !(index === 0 && inside(from, body)))) return "an arrow crosses a box";
        const [lane, start, end] = stretch.width ? [`y${y}`, stretch.x, stretch.x + stretch.width] : [`x${x}`, stretch.y, stretch.y + stretch.height];
        if (lanes.get(lane)?.some((other) => other.to !== arrow.dataset.to && other.start < end && start < other.end)) return "arrows to two boxes run together";
        lanes.set(lane, [...(lanes.get(lane) ?? []), { to: arrow.dataset.to, start, end }]);
      }
    }
    return null;
  };
  const fault = () => {
    const bodies = all(".picture .body").map((body) => body.getBBox());
    if (bodies.some((body) => bodies.some((other) => overlap(body, other)))) return "boxes overlap";
    for (const box of all(".box")) {
      const { x, width } = box.querySelector(".body").getBBox();
      if (all(".value, .text", box).some((text) => text.getBBox().x + text.getBBox().width > x + width)) return "text leaves its box";
    }
    const [pane, drawn] = [".picture", ".picture svg"].map((selector) => document.querySelector(selector).getBoundingClientRect());
    const parts = all(".picture svg > g").map((part) => part.getBoundingClientRect());
    if (parts.some((part) => part.right > pane.right || part.left < pane.left || part.bottom > drawn.bottom + 2)) return "something is cut off";
    return arrowFault(bodies);
  };
  for (let step = 0; step <= slider.max; step += Math.ceil((Number(slider.max) + 1) / most)) {
    const drawing = drawings.set(step, show(step)).get(step);
    const { scrollWidth, scrollHeight } = document.documentElement;
    const found = scrollWidth > window.innerWidth || (mustFit && scrollHeight > window.innerHeight) ? "the page scrolls" : !followed.has(drawing) && fault();
    if (found) return `${found} at step ${step}`;
    followed.add(drawing);
  }
  const steps = [...drawings.keys()];
  const jumps = steps.map((_, index) => steps[(index * 7919) % steps.length]).slice(0, 20);
  const differing = [...steps.toReversed(), ...jumps].find((step) => show(step) !== drawings.get(step));
  return differing === undefined ? null : `step ${differing} depends on the way to it`;
}

const still = (width, height = 760) => ({ viewport: { width, height }, reducedMotion: "reduce" });

test("in every example, no arrow crosses a box, nothing is cut off, and a step has one picture", async () => {
  const examples = readdirSync(join(root, "ref-examples"), { recursive: true }).filter((path) => /\./.test(path) && !/restriction/.test(path));
  for (const example of examples) {
    for (const width of [1280, 390]) {
      const page = await open(["--untyped", join("ref-examples", example)], still(width));
      assert.equal(await page.evaluate(firstFault, { most: 60 }), null, `${example} at ${width} px`);
      await page.close();
    }
  }
});

test("the queue and the memo table fit a window of 1280 by 760 at every step, in the playground too", async () => {
  for (const example of ["queue.sml", "memo.sml"]) {
    const playground = await visit(await newUser(still(1280)));
    await playground.getByLabel("Open a program").selectOption({ label: example });
    await choose(playground, "Step");
    for (const page of [playground, await open([`ref-examples/sml/${example}`], still(1280))]) {
      await page.waitForSelector(".picture svg");
      assert.equal(await page.evaluate(firstFault, { most: 10_000, mustFit: true }), null, `${example} in ${page.url()}`);
      const scale = await page.locator(".picture svg").evaluate((svg) => svg.getScreenCTM().a);
      assert.ok(scale >= 0.79, `${example} is drawn at ${scale} of its size`);
    }
  }
});

const SHAPES = {
  long: "fun upto (a, b) = if a > b then [] else a :: upto (a + 1, b); val long = upto (1, 16); val nested = [[1, 2], [3], [4]]; val shared = 0 :: tl long",
  tree: `datatype t = L | N of t * int * t
    fun add (x, L) = N (L, x, L) | add (x, N (l, y, r)) = if x < y then N (add (x, l), y, r) else N (l, y, add (x, r))
    val t = foldl add L [4, 2, 6, 1, 3, 5, 7]`,
  ring: `datatype d = Nil | D of d ref * int * d ref
    fun link (a as D (_, _, n), b as D (p, _, _)) = (n := b; p := a) | link _ = ()
    fun node x = D (ref Nil, x, ref Nil)
    val ring = let val a = node 1 val b = node 2 val c = node 3 in link (a, b); link (b, c); link (c, a); a end`,
  array: "val cells = Array.tabulate (14, fn i => ref i)",
};

test("long lists, trees, rings and arrays of cells are drawn without fault", async () => {
  for (const [name, program] of Object.entries(SHAPES)) {
    const page = await open(["--lang", "sml", "-e", program], still(1280));
    assert.equal(await page.evaluate(firstFault, { most: 30 }), null, name);
  }
});

test("a list is a row, whichever end it grew from", async () => {
  const page = await open(["ref-examples/sml/memo.sml"], still(1280));
  await choose(page, "Last");
  const nodes = await page.locator(".box.list:not(.garbage)").evaluateAll((boxes) =>
    boxes.map((box) => ({ ...box.getBoundingClientRect().toJSON(), head: box.querySelector(".value").textContent })));
  assert.deepEqual(nodes.sort((a, b) => a.x - b.x).map((node) => node.head), ["(5,5)", "(4,3)", "(3,2)", "(2,1)", "(0,0)", "(1,1)"]);
  assert.equal(new Set(nodes.map((node) => node.y)).size, 1);
});

test("garbage fades and then goes, and boxes slide into its room unless motion is turned off", async () => {
  for (const [reducedMotion, slides] of [["no-preference", true], ["reduce", false]]) {
    const page = await open(["--lang", "ref", "-e", "let a = (let b = ref(1) in ref(!b)) in a := 2; a := 3; a := 4; a := 5"], { reducedMotion });
    const seen = await page.evaluate(() => Array.from({ length: 9 }, () => {
      document.querySelector("button.primary").click();
      const cell = document.querySelector('[data-box="0"]');
      return { fate: cell ? (cell.matches(".garbage") ? "f" : "u") : "g", slides: document.getAnimations().some((it) => it.effect.getKeyframes()[0].transform) };
    }));
    assert.match(seen.map(({ fate }) => fate).join(""), /^u+ffg+$/);
    assert.equal(seen.some((step) => step.slides), slides);
  }
});
