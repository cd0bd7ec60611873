// The VS Code extension. It only draws: the language server, the debug adapter and each test run are processes of their
// own (../processes), which VS Code starts with the Node that is inside it. scripts/vscode.js packs it all.
//
// The language server runs nothing of the user's, so it works in any folder. All that runs a formula needs a trusted one.

import type * as vscode from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";
import { addRunning } from "./running.js";
import { TestView } from "./test-view.js";

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  addRunning(context);
  new TestView(context).start();
  const server = { module: context.asAbsolutePath("server.mjs"), transport: TransportKind.stdio };
  client = new LanguageClient("fastformula", "FastFormula", server, {
    documentSelector: [
      { language: "fastformula", scheme: "file" },
      { language: "fastformula", scheme: "untitled" },
      { pattern: "**/{*.test,*.data,data}.{yaml,yml}", scheme: "file" },
    ],
  });
  await client.start();
}

export function deactivate(): Promise<void> | undefined {
  return client?.stop();
}
