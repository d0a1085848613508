// The page that `view` writes.
import { html, switcher, themeButton } from "./dom.js";
import { player } from "./player.js";
import { treeView } from "./tree.js";

/** @type {import("./data.js").PageData} */
const data = JSON.parse(document.getElementById("data")?.textContent ?? "").data;
document.title = `${data.title} · whileref`;

const stepping = player(data);
const trees = data.trees.map(treeView);
const main = html("main", "", stepping.element);
const tabs = switcher("Views", ["Run", ...data.trees.map((tree) => tree.title)], (choice) => {
  stepping.pause();
  main.replaceChildren((trees[choice - 1] ?? stepping).element);
  trees[choice - 1]?.open();
});
document.body.append(html("header", "", html("h1", "", data.title, " ", html("span", "chip", data.language.title)), tabs, themeButton()), main);
document.addEventListener("keydown", (event) => stepping.element.isConnected && stepping.onKey(event));
stepping.jump(0);
