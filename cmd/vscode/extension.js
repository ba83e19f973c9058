// The VS Code extension. It starts "slir lsp" and "slir dap", which do all the work.
"use strict";
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @param {vscode.ExtensionContext} context */
async function activate(context) {
  const settings = vscode.workspace.getConfiguration("slir");
  const command = settings.get("path", "slir");
  const flags = settings.get("flags", /** @type {string[]} */ ([]));

  context.subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory("slir", {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(command, ["dap"]),
    }),
    vscode.debug.registerDebugConfigurationProvider("slir", {
      // With no launch.json, F5 gives an empty configuration.
      resolveDebugConfiguration: (_, given) => {
        const launch = given.type ? given : { ...launchOf("${file}"), stopOnEntry: true, args: [] };
        return { ...launch, args: [...flags, ...(launch.args ?? [])] };
      },
    }),
    vscode.commands.registerCommand("slir.debugTest", debugTest),
  );

  const documentSelector = ["slang", "hlsl", "bwsl", "slir"].flatMap((language) => [
    { language, scheme: "file" },
    { language, scheme: "untitled" },
  ]);
  client = new LanguageClient("slir", "slir", { command, args: ["lsp", ...flags] }, { documentSelector });
  await client.start();
}

/** @param {string} program */
function launchOf(program) {
  return { type: "slir", request: "launch", name: "slir", program };
}

/** @param {{program: string, test: string}} target what the lens holds */
function debugTest({ program, test }) {
  const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(program));
  return vscode.debug.startDebugging(folder, { ...launchOf(program), name: test, test });
}

function deactivate() {
  return client?.stop();
}

module.exports = { activate, deactivate };
