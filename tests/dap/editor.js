// An editor, as the tests see one: the protocol's own client, with a method for each thing that a person does.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { DebugClient } = require("@vscode/debugadapter-testsupport");

/** @typedef {import("@vscode/debugprotocol").DebugProtocol.Variable} Variable */
/** @typedef {"continue" | "next" | "stepIn" | "stepOut" | "stepBack" | "reverseContinue"} Motion */

/** @param {string} file */
const linesOf = file => fs.readFileSync(file, "utf8").split("\n");

/**
 * Returns the number of the one line of a file that has a text.
 * @param {string} file
 * @param {string} text
 */
function lineWith(file, text) {
  assert.equal(linesOf(file).filter(line => line.includes(text)).length, 1, `the lines of ${file} with ${text}`);
  return 1 + linesOf(file).findIndex(line => line.includes(text));
}

class Editor extends DebugClient {
  printed = "";
  /** @type {number | undefined} */
  status;

  constructor() {
    super(process.env.SLIR ?? "slir", "dap", "slir");
    this.defaultTimeout = 60_000;
    this.on("output", event => { this.printed += event.body.output; });
    this.on("exited", event => { this.status = event.body.exitCode; });
  }

  /**
   * Starts an adapter for the length of a test.
   * @param {import("node:test").TestContext} t
   */
  static async open(t) {
    const editor = new Editor();
    await editor.start();
    t.after(() => editor.stop());
    return editor;
  }

  /**
   * Launches a program, and waits until it takes breakpoints.
   * @param {import("node:test").TestContext} t
   * @param {Record<string, unknown>} configuration
   */
  static async launch(t, configuration) {
    const editor = await Editor.open(t), ready = new Promise(resolve => editor.once("initialized", resolve));
    await editor.launch(configuration);
    await ready;
    return editor;
  }

  /**
   * Sets the breakpoints of a file, each by a text of its line and a condition.
   * @param {string} file
   * @param {...[string, string?]} places
   */
  async breakAt(file, ...places) {
    const breakpoints = places.map(([text, condition]) => ({ line: lineWith(file, text), condition }));
    return (await this.setBreakpointsRequest({ source: { path: path.resolve(file) }, breakpoints })).body.breakpoints;
  }

  /**
   * Makes a motion, and words its end: the reason and the line of source, or "end".
   * @param {Motion | "configurationDone" | "pause"} request
   * @returns {Promise<string>}
   */
  async go(request) {
    const end = new Promise(resolve => {
      this.once("stopped", event => resolve(event.body.reason));
      this.once("terminated", () => resolve("end"));
    });
    await this.customRequest(request, { threadId: 1 });
    const reason = await end;
    this.removeAllListeners("stopped").removeAllListeners("terminated");
    if (reason === "end") return reason;
    const [frame] = await this.frames();
    return `${reason}: ${linesOf(frame.source?.path ?? "")[frame.line - 1].trim()}`;
  }

  /**
   * Makes each motion, and checks where it ends.
   * @param {...[Motion | "configurationDone", string]} motions
   */
  async walk(...motions) {
    for (const [motion, want] of motions) assert.equal(await this.go(motion), want, motion);
  }

  async frames() { return (await this.stackTraceRequest({ threadId: 1 })).body.stackFrames; }

  async invocation() { return (await this.threadsRequest()).body.threads[0].name; }

  /**
   * Opens a scope and then its variables, and returns what the last holds.
   * @param {string[]} names
   * @returns {Promise<Variable[]>}
   */
  async open(names, depth = 0) {
    const { scopes } = (await this.scopesRequest({ frameId: (await this.frames())[depth].id })).body;
    /** @type {Variable[]} */
    let list = scopes.map(({ name, variablesReference }) => ({ name, variablesReference, value: "" }));
    for (const name of names) {
      const found = list.find(v => v.name === name);
      assert.ok(found, `${name} is not among ${list.map(v => v.name)}`);
      list = (await this.variablesRequest({ variablesReference: found.variablesReference })).body.variables;
    }
    return list;
  }

  /** @param {string[]} names */
  async values(names, depth = 0) {
    return Object.fromEntries((await this.open(names, depth)).map(v => [v.name, v.value]));
  }

  /** @param {string} expression */
  async watch(expression, depth = 0) {
    const frameId = (await this.frames())[depth].id;
    return (await this.evaluateRequest({ expression, frameId, context: "watch" })).body.result;
  }
}

module.exports = { Editor, lineWith };
