// The page that `view` writes.
import { button, html, switcher } from "./dom.js";
import { player } from "./player.js";
import { treeView } from "./tree.js";

/** @type {import("./data.js").PageData} */
const data = JSON.parse(document.getElementById("data")?.textContent ?? "").data;
const settings = document.documentElement.dataset;
settings.theme = window.matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
document.title = `${data.title} · whileref`;

const stepping = player(data);
const trees = data.trees.map(treeView);
const main = html("main", "", stepping.element);
const tabs = switcher("Views", ["Run", ...data.trees.map((tree) => tree.title)], (choice) => {
  stepping.pause();
  main.replaceChildren((trees[choice - 1] ?? stepping).element);
  trees[choice - 1]?.open();
});
const theme = button("Light / dark", () => (settings.theme = settings.theme === "dark" ? "light" : "dark"));
document.body.append(html("header", "", html("h1", "", data.title, " ", html("span", "chip", data.language.title)), tabs, theme), main);
document.addEventListener("keydown", (event) => stepping.element.isConnected && stepping.onKey(event));
stepping.jump(0);
