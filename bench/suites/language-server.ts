// What one edit costs the language server in a large project, from the editor's message to the diagnostics that it gets back.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { pathToFileURL } from "node:url";
import { createProtocolConnection, type PublishDiagnosticsParams } from "vscode-languageserver/node";
import { serve } from "../../apps/language-server/server.js";
import { check } from "../../index.js";
import { Projects } from "../../node/editor/projects.js";
import { checkAnswers, type Figure, measure, type Suite } from "../measure.js";

const FORMULAS = 1000;
const LINES_OF_STEP = 9;
/** The edited formulas. The rest have 100 lines. */
const LENGTHS = [30, 200, 600];
const WARMING_ROUNDS = 200;

/** It reads items, logs, and calls the next formula. The last has nobody to call, which draws a warning. */
function formula(index: number, lines: number): string {
  const steps = Array.from({ length: Math.round(lines / LINES_OF_STEP) - 1 }, (_, step) => [
    `/* Band ${step} */`,
    `IF hours > ${step} AND PER_ASG_GRADE_CODE = 'G${step}' THEN`,
    "(",
    `  rate_${step} = ROUND(CMP_SALARY_AMOUNT * ${step + 1} / 1800, 4)`,
    `  pay = pay + LEAST(hours, 40) * rate_${step}`,
    `  logged = ADD_LOG(0, 'Band ${step} gives ' || TO_CHAR(pay))`,
    ")",
    "ELSE",
    "  pay = pay + 1",
  ]);
  return [
    `/* Formula Name: PAY_${index} */`,
    "DEFAULT FOR PER_ASG_GRADE_CODE IS ' '",
    "DEFAULT FOR CMP_SALARY_AMOUNT IS 0",
    "INPUTS ARE hours",
    `CALL_FORMULA('PAY_${index + 1}', hours > 'hours', pay < 'pay' DEFAULT 0)`,
    ...steps.flat(),
    "RETURN pay",
  ].join("\n");
}

async function measureEdits(folder: string): Promise<Figure[]> {
  const sources = Array.from({ length: FORMULAS }, (_, index) => formula(index, LENGTHS[index] ?? 100));
  for (const [index, source] of sources.entries()) writeFileSync(join(folder, `pay_${index}.ff`), source);
  const uriOf = (index: number) => pathToFileURL(join(folder, `pay_${index}.ff`)).href;

  const [up, down] = [new PassThrough(), new PassThrough()];
  serve(up, down);
  const editor = createProtocolConnection(down, up);
  const waiting = new Map<string, (codes: string[]) => void>();
  editor.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }: PublishDiagnosticsParams) =>
    waiting.get(uri)?.(diagnostics.map(({ code }) => String(code))),
  );
  editor.listen();
  const diagnosticsAfter = (uri: string, method: string, params: object) =>
    new Promise<string[]>((resolve) => {
      waiting.set(uri, resolve);
      editor.sendNotification(method, params);
    });
  const start = performance.now();
  await editor.sendRequest("initialize", { processId: null, rootUri: pathToFileURL(folder).href, capabilities: {} });
  await diagnosticsAfter(uriOf(FORMULAS - 1), "initialized", {});
  const note = `${((performance.now() - start) / 1000).toFixed(1)} s`;
  const figures: Figure[] = [{ work: "Opening 1,000 formulas in an editor", name: "until all are checked", note }];

  const projects = new Projects();
  await projects.setFolders([folder]);
  for (const [index, lines] of LENGTHS.entries()) {
    const [uri, text] = [uriOf(index), sources[index]];
    let version = 0;
    await diagnosticsAfter(uri, "textDocument/didOpen", { textDocument: { uri, version, languageId: "", text } });
    // It replaces the digit in the second DEFAULT.
    const range = { start: { line: 2, character: 33 }, end: { line: 2, character: 34 } };
    const edit = (text = String(version % 10)) =>
      diagnosticsAfter(uri, "textDocument/didChange", {
        textDocument: { uri, version: ++version },
        contentChanges: [{ range, text }],
      });
    checkAnswers("a wrong edit", [String((await edit("*")).includes("SYNTAX_ERROR"))], ["true"]);
    checkAnswers("a right edit", await edit(), ["DIALECT_CHOSEN"]);
    let edits = 0;
    const work = async () => {
      const file = join(folder, `pay_${index}.ff`);
      await projects.edit(file, text + " ".repeat(edits++ % 2));
      return projects.of(file).diagnostics(file, true);
    };
    const alone = () => check(text, { infer: true });
    for (let round = 0; round < WARMING_ROUNDS; round++) await Promise.all([alone(), work(), edit()]);
    const contest = {
      work: `An edit to ${lines} lines, among 1,000 formulas`,
      count: 1,
      unit: "edits",
      baseline: { name: "check() of that file", run: alone },
      contenders: [
        { name: "the language server's work", run: work },
        { name: "with the messages", run: () => edit(), note: "both ends of the protocol, in one process" },
      ],
    };
    figures.push(...(await measure(contest)));
  }
  return figures;
}

const suite: Suite = () => {
  const folder = mkdtempSync(join(tmpdir(), "fastformula-bench-"));
  return measureEdits(folder).finally(() => rmSync(folder, { recursive: true }));
};

export default suite;
