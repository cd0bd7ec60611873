// The language server: the protocol's side of the services in authoring/editor, over the projects of node/editor.
//
// This file follows the editor's buffers and the disk, publisher.ts sends diagnostics, features.ts answers requests, and
// convert.ts turns our data into the protocol's. No rule of the language is here.

import {
  createConnection,
  DidChangeWatchedFilesNotification,
  type InitializeParams,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { Projects } from "../../node/editor/projects.js";
import { FolderWatcher } from "../../node/editor/watch.js";
import { fileOf } from "./convert.js";
import { CAPABILITIES, Features } from "./features.js";
import { Publisher } from "./publisher.js";

/** A checkout or a save touches many files, or one file several times. */
const DISK_DELAY = 100;
const DATA_FILE = /\.(ya?ml|json)$/i;

export function serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): void {
  const connection = createConnection(input, output);
  const documents = new TextDocuments(TextDocument);
  const projects = new Projects();
  const publisher = new Publisher(connection, projects);
  let client: InitializeParams;
  let watcher: FolderWatcher | undefined;

  /** Changes are made one after another, and a request waits for those that came before it. */
  let changes: Promise<unknown> = Promise.resolve();
  const change = (work: () => Promise<void> | void): void => {
    changes = changes.then(work).catch((error) => connection.console.error(String(error?.stack ?? error)));
  };
  const rewatch = () => watcher?.watch(projects.all.flatMap(({ folders }) => folders));
  const openFolders = (uris: readonly string[]) =>
    change(async () => {
      await projects.setFolders(uris.map(fileOf));
      rewatch();
      publisher.refreshAll();
    });

  const touched = new Set<string>();
  const changedOnDisk = (path: string): void => {
    if (touched.has(path) || touched.add(path).size > 1) return;
    setTimeout(change, DISK_DELAY, async () => {
      const paths = [...touched];
      touched.clear();
      publisher.refresh(await projects.changedOnDisk(paths));
      rewatch();
    });
  };

  connection.onInitialize((params) => {
    client = params;
    openFolders(params.workspaceFolders?.map(({ uri }) => uri) ?? (params.rootUri ? [params.rootUri] : []));
    return {
      serverInfo: { name: "fastformula" },
      capabilities: {
        ...CAPABILITIES,
        textDocumentSync: TextDocumentSyncKind.Incremental,
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
      },
    };
  });
  connection.onInitialized(() => {
    const { didChangeWatchedFiles, workspaceFolders } = client.capabilities.workspace ?? {};
    if (didChangeWatchedFiles?.dynamicRegistration) {
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: "**/*" }] });
    } else watcher = new FolderWatcher(changedOnDisk);
    change(rewatch);
    if (!workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(async () =>
      openFolders((await connection.workspace.getWorkspaceFolders())?.map(({ uri }) => uri) ?? []),
    );
  });
  connection.onDidChangeWatchedFiles((event) => {
    for (const { uri } of event.changes) changedOnDisk(fileOf(uri));
  });

  documents.onDidOpen(({ document }) => publisher.opened(document, DATA_FILE.test(document.uri)));
  documents.onDidChangeContent(({ document }) =>
    change(async () => {
      // An edit that waited behind a slow change may have been overtaken by the closing of its file.
      if (documents.get(document.uri) !== document) return;
      const file = fileOf(document.uri);
      const isNew = !projects.of(file).isLoaded;
      if (!DATA_FILE.test(file)) publisher.refresh(await projects.edit(file, document.getText()));
      publisher.publish(file);
      if (!isNew) return;
      rewatch();
      publisher.refresh(projects.of(file).files);
    }),
  );
  documents.onDidClose(({ document }) => {
    const file = fileOf(document.uri);
    publisher.closed(file);
    change(() => publisher.refresh([file, ...(DATA_FILE.test(file) ? [] : projects.close(file))]));
  });

  new Features(connection, projects, publisher, () => changes).listen();
  documents.listen(connection);
  connection.listen();
}
