// Activates the VS Code extension against a stand-in for the editor, and checks what it would start.
"use strict";
const assert = require("node:assert/strict");
const Module = require("node:module");

/** @type {Record<string, Function>} */
const hooks = {};
/** @type {object[]} */
const started = [];
/** @type {Record<string, string | string[]>} */
const settings = { path: "/opt/slir", flags: ["-spirv"] };

/** @type {Record<string, object>} */
const standIns = {
  vscode: {
    Uri: { file: String },
    DebugAdapterExecutable: Array,
    workspace: {
      getConfiguration: () => ({ get: (/** @type {string} */ key) => settings[key] }),
      getWorkspaceFolder: () => undefined,
    },
    commands: { registerCommand: (/** @type {string} */ name, /** @type {Function} */ run) => (hooks[name] = run) },
    debug: {
      registerDebugAdapterDescriptorFactory: register,
      registerDebugConfigurationProvider: register,
      startDebugging: (/** @type {undefined} */ folder, /** @type {object} */ launch) =>
        started.push(hooks.resolveDebugConfiguration(folder, launch)),
    },
  },
  "vscode-languageclient/node": {
    LanguageClient: class {
      /** @param {[string, string, object]} args */
      constructor(...args) {
        this.start = () => started.push(args[2]);
      }
    },
  },
};

/**
 * @param {string} type
 * @param {object} provider
 */
function register(type, provider) {
  assert.equal(type, "slir");
  Object.assign(hooks, provider);
}

const { require: load } = Module.prototype;
Object.assign(Module.prototype, {
  require(/** @type {string} */ name) {
    return standIns[name] ?? load.call(this, name);
  },
});
const folder = "../../../cmd/vscode/";
require(folder + "extension.js").activate({ subscriptions: [] });

hooks["slir.debugTest"]({ program: "/a_test.slang", test: "testA" });
assert.deepEqual(started, [
  { command: "/opt/slir", args: ["lsp", "-spirv"] },
  { type: "slir", request: "launch", name: "testA", program: "/a_test.slang", test: "testA", args: ["-spirv"] },
]);
assert.deepEqual(hooks.createDebugAdapterDescriptor(), ["/opt/slir", ["dap"]]);
assert.equal(hooks.resolveDebugConfiguration(undefined, {}).program, "${file}");

// The checker of types sees the client library of the project's lock file, which must be the one that is shipped.
const client = "vscode-languageclient";
const [shipped, checked] = [require(folder + "package.json"), require(folder + "../../package.json")];
assert.equal(shipped.dependencies[client], checked.devDependencies[client]);
