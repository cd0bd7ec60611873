// `inspect` and `disassemble`: what a formula needs and gives, and its bytecode.

import { statSync } from "node:fs";
import { findContract } from "../../authoring/project/contracts.js";
import { calleesOf, diagnosticsOf } from "../../authoring/project/formula.js";
import { type CallGraph, callGraph, reachedFrom } from "../../authoring/project/references.js";
import { compileOptions } from "../../authoring/scenario/hints.js";
import { ScenarioHost } from "../../authoring/scenario/scenario-host.js";
import { formatArgument, writeTemplate } from "../../authoring/scenario/template.js";
import { formatConstant } from "../../authoring/scenario/values.js";
import type { InputUse, Inspection } from "../../compiler/analysis.js";
import { disassemble } from "../../compiler/disassembler.js";
import type { CompileOptions } from "../../compiler/options.js";
import { summarise } from "../../compiler/summary.js";
import { standardOutput } from "../../node/files/output.js";
import { type BundleFile, formatDates } from "../../node/project/bundle-file.js";
import { type ChoiceOptions, chooseFormula } from "../../node/project/choice.js";
import { FormulaLoader, readFormulas } from "../../node/project/formula-files.js";
import { ProjectReader } from "../../node/project/workspaces.js";
import type { Formula } from "../../runtime/format/formula.js";
import { isArrayType } from "../../runtime/format/types.js";
import { alignColumns } from "./align.js";
import { CommandError, FAILED, onceEach } from "./exit.js";
import type { FormulaOptions } from "./options.js";
import { readerFor } from "./project.js";
import { paint, plural, printable, report, show } from "./terminal.js";

export interface InspectOptions extends FormulaOptions, ChoiceOptions {
  readonly json?: boolean;
  readonly template?: boolean;
  readonly mermaid?: boolean;
}

export async function inspect(path: string, options: InspectOptions): Promise<void> {
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
  const reader = readerFor(options, isFolder ? [path] : []);
  const scenario = await reader.readData(options.data);
  const settings = compileOptions(options, scenario);
  // A workspace's formula has always been found by its name, even where a folder has that name too.
  if (isFolder && !(await reader.workspaceAbove("."))?.formulas.get(path))
    return inspectFolder(reader, path, settings, options);
  const { bundle, load } = await chooseFormula(reader, path, options);
  if (bundle && options.formula === undefined && !options.template) {
    const all = bundle.bundle.names.flatMap((name) => bundle.versionsOf(name));
    return standardOutput(options.mermaid ? toMermaid(callGraph(all)) : listBundle(bundle, options.json));
  }
  const {
    versions: [formula],
    findVersions,
  } = load(settings);
  const errors = diagnosticsOf(formula, "error");
  if (errors.length > 0) {
    errors.forEach(show);
    report(
      "error",
      `${formula.file} has ${plural(errors.length, "error")}, so it is described as far as it could be read`,
    );
    process.exitCode = FAILED;
  }
  if (options.mermaid) return standardOutput(toMermaid(callGraph(reachedFrom(formula, findVersions))));
  if (options.template) {
    const host = new ScenarioHost(scenario, formula.inspection, { findVersions });
    const { type, name } = formula.inspection;
    const workspace = await reader.workspaceAbove(formula.file);
    const contract = findContract(type, workspace?.catalog, name);
    return standardOutput(writeTemplate(host.vocabulary, (callee) => host.versionsOf(callee).length > 0, contract));
  }
  const fileOf = (name: string) => findVersions(name)[0]?.file;
  if (options.json) return standardOutput(formatJson(summarise(formula.inspection, fileOf)));
  return standardOutput(describe(formula.inspection, fileOf));
}

/** An entry for each formula, whether or not it has errors. */
async function inspectFolder(
  reader: ProjectReader,
  folder: string,
  settings: CompileOptions,
  { json, mermaid, template, formula: chosen }: InspectOptions,
): Promise<void> {
  if (template) throw new CommandError("a template is for one formula", "name its file");
  if (chosen !== undefined)
    throw new CommandError("--formula chooses from a bundle", `write inspect ${chosen} --project ${folder}`);
  const formulas = await readFormulas(reader, [folder], settings, onceEach());
  if (formulas.length === 0 && process.exitCode) return;
  for (const formula of formulas) {
    const { length } = diagnosticsOf(formula, "error");
    if (length > 0) report("warning", `${formula.file} has ${plural(length, "error")}, which check shows`);
  }
  if (mermaid) return standardOutput(toMermaid(callGraph(formulas)));
  if (json) {
    const loader = new FormulaLoader(reader, settings, formulas);
    const entries: object[] = [];
    for (const formula of formulas) {
      const { file, from: effectiveFrom, to: effectiveTo, inspection } = formula;
      const workspace = await reader.workspaceAbove(file);
      const summary = summarise(inspection, (name) => loader.filesNamed(name, formula, workspace)[0]);
      entries.push({ file, effectiveFrom, effectiveTo, errors: diagnosticsOf(formula, "error").length, ...summary });
    }
    return standardOutput(formatJson({ formulas: entries }));
  }
  const rows = formulas.map(({ file, inspection }) => {
    const { name, type = "", dialect } = inspection;
    return [name, type, dialect, file, namesOf(calleesOf(inspection))];
  });
  return standardOutput(formatTable(["Formula", "Type", "Dialect", "File", "Calls"], rows));
}

/** A name may hold any character, so nodes are numbered, and labels have codes for all that Mermaid would obey. */
function toMermaid({ nodes, edges }: CallGraph): string {
  const label = (name: string) => name.replace(/[^\p{L}\p{N}_ .()-]/gu, (mark) => `#${mark.codePointAt(0)};`);
  const lines = [
    ...nodes.map(({ name, isMissing }, at) => `f${at}["${label(name)}${isMissing ? " (not found)" : ""}"]`),
    ...edges.map(([caller, callee]) => `f${caller} ${nodes[callee].isMissing ? "-.->" : "-->"} f${callee}`),
  ];
  return `flowchart LR\n${lines.map((line) => `  ${line}\n`).join("")}`;
}

function formatJson(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

function namesOf(list: readonly { readonly name: string }[]): string {
  return [...new Set(list.map(({ name }) => name))].join(", ");
}

/** A column that is empty throughout is left out. */
function formatTable(heading: readonly string[], rows: readonly string[][]): string {
  const isUsed = heading.map((_, column) => column === 0 || rows.some((row) => row[column] !== ""));
  return `${alignColumns([heading, ...rows].map((row) => row.filter((_, column) => isUsed[column]))).join("\n")}\n`;
}

/** A bundle keeps no source, so its instructions have only their lines and columns. */
export async function showBytecode(fileOrName: string, options: FormulaOptions & ChoiceOptions): Promise<void> {
  const reader = new ProjectReader(show);
  const settings = compileOptions(options, await reader.readData(options.data));
  const { bundle, load } = await chooseFormula(reader, fileOrName, options);
  const bundled =
    options.formula === undefined ? bundle?.all : bundle?.choose(options.formula).map(({ formula }) => formula);
  const listings =
    bundled?.map((formula) => disassemble(formula)) ??
    load(settings).versions.map((version) => disassemble(version.compiled(), version.source));
  await standardOutput(`${listings.join("\n\n")}\n`);
}

/** What `inspect` prints for a whole bundle: an entry for each version of each formula. */
function listBundle({ all }: BundleFile, json: boolean | undefined): string {
  if (json) return formatJson({ formulas: all.map(summariseBundled) });
  const rows = all.map((formula) => {
    const { name, type = "", dialect, inputs, outputs } = formula;
    return [name, type, dialect, formatDates(formula), `(${namesOf(inputs)}) → ${namesOf(outputs) || "nothing"}`];
  });
  return formatTable(["Formula", "Type", "Dialect", "Applies", "Inputs and outputs"], rows);
}

function summariseBundled({ name, type, dialect, effectiveFrom, effectiveTo, inputs, outputs }: Formula): object {
  return { name, type, dialect, effectiveFrom, effectiveTo, inputs, outputs };
}

function describe(inspection: Inspection, fileOf: (formula: string) => string | undefined): string {
  const phrase = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join("; ");
  const listed = (label: string, names: readonly string[]): string | false =>
    names.length > 0 && `${label} ${names.join(", ")}`;
  const passed = ({ name, type }: { name: string; type?: string }): string => (type ? `${name} (${type})` : name);
  const valueRow = (use: InputUse & { typeAssumed?: boolean }): string[] => [
    use.name,
    use.type,
    phrase(
      use.default !== undefined && `default ${isArrayType(use.type) ? "empty" : formatConstant(use.default)}`,
      use.typeAssumed && "type assumed",
      !use.read && "never read",
    ),
  ];
  const sections: Record<string, string[][]> = {
    Inputs: inspection.inputs.map(valueRow),
    Outputs: inspection.outputs.map(({ name, type }) => [name, type ?? ""]),
    "Database items": inspection.items.map(valueRow),
    Globals: inspection.globals.map(({ name, type }) => [name, type ?? ""]),
    Contexts: inspection.contexts.map(({ name, type, changed }) => [
      name,
      type,
      changed ? "changed by the formula" : "",
    ]),
    Functions: inspection.functions.map((use) => [
      `${use.name}(${use.arguments.map(formatArgument).join(", ")})`,
      use.returns,
    ]),
    Tables: inspection.tables.map(({ name, columns, rows }) => [
      name,
      phrase(listed("columns", columns), listed("rows", rows)),
    ]),
    Lookups: inspection.lookups.map(({ type }) => [type]),
    "Called formulas": inspection.formulas.map(({ name, inputs, outputs }) => [
      name,
      phrase(
        listed("takes", inputs.map(passed)),
        listed("gives", outputs.map(passed)),
        fileOf(name) ? `in ${fileOf(name)}` : "not found",
      ),
    ]),
  };
  const bold = (text: string): string => paint("bold", printable(text), process.stdout);
  const lines = [
    `${bold(inspection.name)} (${printable([inspection.type, inspection.dialect].filter(Boolean).join(", "))})`,
  ];
  for (const [title, rows] of Object.entries(sections)) {
    if (rows.length > 0) lines.push("", bold(title), ...alignColumns(rows).map((line) => `  ${line}`));
  }
  return `${lines.join("\n")}\n`;
}
