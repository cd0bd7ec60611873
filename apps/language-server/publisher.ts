// Sends diagnostics: those of the file being edited at once, and those of the rest a few at a time, between requests.

import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import type { Connection } from "vscode-languageserver/node";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Diagnostic } from "../../compiler/diagnostic.js";
import { checkDataFile } from "../../node/editor/data-files.js";
import type { Projects } from "../../node/editor/projects.js";
import { fileOf, toDiagnostic } from "./convert.js";

/** Other files wait for a pause in the typing, and then take turns of this length. Both are in milliseconds. */
const PAUSE = 200;
const TURN = 15;

export class Publisher {
  private readonly open = new Map<string, { document: TextDocument; isData: boolean }>();
  /** What the editor has for each file that has any. */
  private readonly sent = new Map<string, string>();
  private readonly waiting = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly projects: Projects,
  ) {}

  opened(document: TextDocument, isData: boolean): void {
    this.open.set(fileOf(document.uri), { document, isData });
  }

  closed(file: string): void {
    this.open.delete(file);
  }

  /** Editors differ in how they spell a path, so the editor's own spelling is used where it is known. */
  uriOf(file: string): string {
    return this.open.get(file)?.document.uri ?? (isAbsolute(file) ? pathToFileURL(file).href : file);
  }

  refreshAll(): void {
    this.refresh([...this.sent.keys(), ...this.projects.all.flatMap(({ files }) => files)]);
  }

  refresh(files: readonly string[]): void {
    for (const file of files) this.waiting.add(file);
    clearTimeout(this.timer);
    if (this.waiting.size > 0) this.timer = setTimeout(() => this.takeTurn(), PAUSE);
  }

  publish(file: string): void {
    this.waiting.delete(file);
    const { document, isData } = this.open.get(file) ?? {};
    const own = this.projects.of(file).diagnostics(file, this.projects.isOpen(file));
    const all = document && isData ? [...own, ...checkDataFile(file, document.getText())] : own;
    // Hover tells what was inferred, and a long formula has dozens of such notes.
    const isShown = ({ code, severity }: Diagnostic) => severity !== "info" || (document && code !== "INFERRED");
    const diagnostics = all.filter(isShown).map((each) => toDiagnostic(each, document));
    const state = JSON.stringify(diagnostics);
    if (!document && state === (this.sent.get(file) ?? "[]")) return;
    if (diagnostics.length > 0) this.sent.set(file, state);
    else this.sent.delete(file);
    this.connection.sendDiagnostics({ uri: this.uriOf(file), version: document?.version, diagnostics });
  }

  private takeTurn(): void {
    const end = performance.now() + TURN;
    for (const file of this.waiting) {
      if (performance.now() > end) break;
      try {
        this.publish(file);
      } catch (error) {
        this.connection.console.error(`${file}: ${Object(error).stack ?? error}`);
      }
    }
    if (this.waiting.size > 0) this.timer = setTimeout(() => this.takeTurn());
  }
}
