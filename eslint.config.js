"use strict";
const js = require("@eslint/js");

module.exports = [
  js.configs.recommended,
  // tsc knows the names that each file's host defines.
  { languageOptions: { sourceType: "commonjs" }, rules: { "no-undef": "off" } },
];
