// Test files in the Testing view, and their coverage in the gutter.

import * as vscode from "vscode";
import { FileError } from "../../../authoring/text/errors.js";
import { findTests, type TestFile } from "../../../node/testing/find.js";
import type { Failure, Report } from "../messages.js";
import { openFolders, requireTrust, runJob } from "./jobs.js";

const TEST_FILES = "**/*.test.{yaml,yml,json,csv,tsv,xlsx}";

export class TestView {
  private readonly controller = vscode.tests.createTestController("fastformula", "FastFormula");
  private readonly coverage = new WeakMap<vscode.FileCoverage, vscode.StatementCoverage[]>();

  constructor(private readonly context: vscode.ExtensionContext) {}

  start(): void {
    const { controller } = this;
    const { Run, Debug, Coverage } = vscode.TestRunProfileKind;
    controller.createRunProfile("Run", Run, (request, token) => this.run(request, token, false), true);
    controller.createRunProfile("Debug", Debug, (request) => this.debug(request), true);
    const covering = controller.createRunProfile(
      "Coverage",
      Coverage,
      (request, token) => this.run(request, token, true),
      true,
    );
    covering.loadDetailedCoverage = async (_, file) => this.coverage.get(file) ?? [];
    const list = () => this.list();
    controller.refreshHandler = list;
    let timer: NodeJS.Timeout | undefined;
    const listSoon = () => {
      clearTimeout(timer);
      timer = setTimeout(list, 200);
    };
    const watcher = vscode.workspace.createFileSystemWatcher(TEST_FILES);
    const events = [
      watcher.onDidCreate,
      watcher.onDidChange,
      watcher.onDidDelete,
      vscode.workspace.onDidChangeWorkspaceFolders,
    ];
    this.context.subscriptions.push(controller, watcher, ...events.map((event) => event(listSoon)));
    list();
  }

  /** Listing reads the files, and runs nothing. */
  private list(): void {
    try {
      this.controller.items.replace(findTests(openFolders()).map((file) => this.itemFor(file)));
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      vscode.window.showWarningMessage(`The tests could not be listed: ${error.message}`);
    }
  }

  /** A file that cannot be read has one case, which fails with the reason. */
  private itemFor({ file, cases }: TestFile): vscode.TestItem {
    const uri = vscode.Uri.file(file);
    const item = this.controller.createTestItem(file, vscode.workspace.asRelativePath(uri), uri);
    const listed = cases instanceof FileError ? [{ name: cases.reason, place: cases.place }] : cases;
    for (const [index, { name, place }] of listed.entries()) {
      const child = this.controller.createTestItem(String(index), name, uri);
      child.range = lineRange(place.line ?? 1);
      item.children.add(child);
    }
    return item;
  }

  private casesOf({ include, exclude = [] }: vscode.TestRunRequest): vscode.TestItem[] {
    const itemsIn = (items: vscode.TestItemCollection) => [...items].map(([, item]) => item);
    const isWanted = (item: vscode.TestItem) => !exclude.includes(item);
    return (include ?? itemsIn(this.controller.items))
      .filter(isWanted)
      .flatMap((item) => (item.parent ? item : itemsIn(item.children).filter(isWanted)));
  }

  private async run(
    request: vscode.TestRunRequest,
    token: vscode.CancellationToken,
    hasCoverage: boolean,
  ): Promise<void> {
    requireTrust();
    const run = this.controller.createTestRun(request);
    const waiting = new Map<string, vscode.TestItem>();
    const byFile = new Map<string, number[]>();
    for (const item of this.casesOf(request)) {
      const file = item.parent?.id ?? "";
      byFile.set(file, [...(byFile.get(file) ?? []), Number(item.id)]);
      waiting.set(`${item.id} ${file}`, item);
      run.enqueued(item);
    }
    let problem = "The run ended before this case did. The test output may say why.";
    const onReport = (report: Report): void => {
      if (report.kind === "coverage") run.addCoverage(this.toCoverage(report));
      else if (report.kind !== "case") problem = report.text;
      else {
        const key = `${report.index} ${report.file}`;
        const item = waiting.get(key) as vscode.TestItem;
        waiting.delete(key);
        if (report.failures.length === 0) run.passed(item, report.milliseconds);
        else run.failed(item, report.failures.map(toMessage), report.milliseconds);
        for (const { text } of report.failures) onOutput(`${item.label}\n${text}\n\n`);
      }
    };
    const onOutput = (text: string) => run.appendOutput(text.replace(/\r?\n/g, "\r\n"));
    const files = [...byFile].map(([file, cases]) => ({ file, cases }));
    try {
      await runJob(this.context, { kind: "tests", files, folders: openFolders(), hasCoverage }, onReport, {
        onOutput,
        token,
      });
      if (!token.isCancellationRequested)
        for (const item of waiting.values()) run.errored(item, new vscode.TestMessage(problem));
    } finally {
      run.end();
    }
  }

  private async debug(request: vscode.TestRunRequest): Promise<void> {
    const [{ uri, label }] = this.casesOf(request);
    const config = { type: "fastformula", request: "launch", name: label, test: uri?.fsPath, case: label };
    await vscode.debug.startDebugging(uri && vscode.workspace.getWorkspaceFolder(uri), config);
  }

  private toCoverage({ file, lines, branches }: Extract<Report, { kind: "coverage" }>): vscode.FileCoverage {
    const details = lines.map(([line, runs]) => {
      const place = new vscode.Position(line - 1, 0);
      const ways = branches.filter((each) => each.line === line);
      return new vscode.StatementCoverage(
        runs,
        place,
        ways.map((way) => new vscode.BranchCoverage(way.runs, place, String(way.outcome))),
      );
    });
    const coverage = vscode.FileCoverage.fromDetails(vscode.Uri.file(file), details);
    this.coverage.set(coverage, details);
    return coverage;
  }
}

function toMessage({ text, file, line, expected, actual }: Failure): vscode.TestMessage {
  const message = expected && actual ? vscode.TestMessage.diff(text, expected, actual) : new vscode.TestMessage(text);
  message.location = new vscode.Location(vscode.Uri.file(file), lineRange(line));
  return message;
}

function lineRange(line: number): vscode.Range {
  return new vscode.Range(line - 1, 0, line - 1, 0);
}
