import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { languageOptions: { sourceType: "script", globals: globals.browser }, rules: { eqeqeq: "error", "prefer-const": "error" } },
  // The three files are joined into one script, in this order.
  { files: ["**/page.js"], languageOptions: { globals: { CodeView: "readonly", countBelow: "readonly", drawHeap: "readonly" } } },
];
