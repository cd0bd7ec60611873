// An editor, as far as the tests need one. It talks to the real command.

import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createProtocolConnection } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { MAIN } from "../../support/command.js";
import { eventually } from "../../support/eventually.js";
import { scratch } from "../../support/scratch.js";

/** Runs `work` with a server for a new folder of these files. In a text, `‸` marks the cursor. */
export async function withEditor(files, work, { hasFolder = true } = {}) {
  const folder = scratch(files);
  const server = spawn(process.execPath, [MAIN, "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const connection = createProtocolConnection(server.stdout, server.stdin);
  const uriOf = (name) => (name.includes(":") ? name : pathToFileURL(join(folder, name)).href);
  const nameOf = (uri) => decodeURIComponent(uri.replace(`${uriOf(".")}/`, ""));
  const [published, texts, messages, logs] = [new Map(), new Map(), [], []];
  connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) =>
    published.set(uri, diagnostics),
  );
  connection.onNotification("window/showMessage", ({ message }) => messages.push(message));
  connection.onNotification("window/logMessage", ({ message }) => logs.push(message));
  connection.listen();
  let version = 0;
  let cursor;

  const editor = {
    folder,
    messages,
    type(name, marked = readFileSync(join(folder, name), "utf8")) {
      const [uri, text] = [uriOf(name), marked.replace("‸", "")];
      const textDocument = { uri, version: ++version, languageId: "fastformula", text };
      if (texts.has(uri))
        connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
      else connection.sendNotification("textDocument/didOpen", { textDocument });
      texts.set(uri, text);
      const position = TextDocument.create(uri, "", 0, text).positionAt(marked.indexOf("‸"));
      cursor = { textDocument: { uri }, position, range: { start: position, end: position } };
    },
    close(name) {
      texts.delete(uriOf(name));
      connection.sendNotification("textDocument/didClose", { textDocument: { uri: uriOf(name) } });
    },
    ask: (method, more) => connection.sendRequest(`textDocument/${method}`, { ...cursor, ...more }),
    diagnostics: (name) => published.get(uriOf(name)),
    /** Waits until the file's errors and warnings have these codes. */
    shows: (name, ...codes) =>
      eventually(() => published.get(uriOf(name))?.flatMap(({ code, severity }) => (severity <= 2 ? code : [])), codes),
    places: (locations) =>
      locations.map(({ uri, range: { start } }) => `${nameOf(uri)}:${start.line + 1}:${start.character + 1}`),
    /** Each file's text after a workspace edit. */
    apply: ({ changes }) =>
      Object.fromEntries(
        Object.entries(changes).map(([uri, edits]) => {
          const text = texts.get(uri) ?? readFileSync(new URL(uri), "utf8");
          return [nameOf(uri), TextDocument.applyEdits(TextDocument.create(uri, "", 0, text), edits)];
        }),
      ),
    get uri() {
      return cursor.textDocument.uri;
    },
  };
  try {
    const initialized = await connection.sendRequest("initialize", {
      processId: null,
      rootUri: hasFolder ? uriOf(".") : null,
      capabilities: {},
    });
    await connection.sendNotification("initialized", {});
    await work(editor, initialized.capabilities);
    if (logs.length > 0) throw new Error(logs.join("\n"));
    await connection.sendRequest("shutdown");
    await connection.sendNotification("exit");
    await eventually(() => server.exitCode, 0);
  } finally {
    server.kill();
    connection.dispose();
  }
}
