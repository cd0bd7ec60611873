// `inspect` and `disassemble`: what a formula needs and gives, and its bytecode.

import { findContract } from "../../authoring/project/contracts.js";
import { compileOptions } from "../../authoring/scenario/hints.js";
import { ScenarioHost } from "../../authoring/scenario/scenario-host.js";
import { formatArgument, writeTemplate } from "../../authoring/scenario/template.js";
import { formatConstant } from "../../authoring/scenario/values.js";
import type { InputUse, Inspection } from "../../compiler/analysis.js";
import { disassemble } from "../../compiler/disassembler.js";
import { standardOutput } from "../../node/files/output.js";
import { type BundleFile, formatDates } from "../../node/project/bundle-file.js";
import { type ChoiceOptions, chooseFormula } from "../../node/project/choice.js";
import { ProjectReader } from "../../node/project/workspaces.js";
import type { Formula } from "../../runtime/format/formula.js";
import { isArrayType } from "../../runtime/format/types.js";
import { alignColumns } from "./align.js";
import type { FormulaOptions } from "./options.js";
import { paint, printable, show } from "./terminal.js";

export interface InspectOptions extends FormulaOptions, ChoiceOptions {
  readonly json?: boolean;
  readonly template?: boolean;
}

export async function inspect(file: string, options: InspectOptions): Promise<void> {
  const reader = new ProjectReader(show);
  const scenario = await reader.readData(options.data);
  const { bundle, load } = await chooseFormula(reader, file, options);
  if (bundle && options.formula === undefined && !options.template)
    return standardOutput(listBundle(bundle, options.json));
  const {
    versions: [formula],
    findVersions,
  } = load(compileOptions(options, scenario));
  if (!bundle) formula.compiled();
  if (options.template) {
    const host = new ScenarioHost(scenario, formula.inspection, { findVersions });
    const { type, name } = formula.inspection;
    const workspace = await reader.workspaceAbove(formula.file);
    const contract = findContract(type, workspace?.catalog, name);
    return standardOutput(writeTemplate(host.vocabulary, (callee) => host.versionsOf(callee).length > 0, contract));
  }
  const summary = summarise(formula.inspection, (name) => findVersions(name)[0]?.file);
  return standardOutput(options.json ? `${JSON.stringify(summary, null, 2)}\n` : render(summary));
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
  if (json) return `${JSON.stringify({ formulas: all.map(summariseBundled) }, null, 2)}\n`;
  const names = (list: readonly { readonly name: string }[]): string => list.map(({ name }) => name).join(", ");
  const rows = all.map((formula) => {
    const { name, type = "", dialect, inputs, outputs } = formula;
    return [name, type, dialect, formatDates(formula), `(${names(inputs)}) → ${names(outputs) || "nothing"}`];
  });
  const heading = ["Formula", "Type", "Dialect", "Applies", "Inputs and outputs"];
  const isUsed = heading.map((_, column) => column === 0 || rows.some((row) => row[column] !== ""));
  return `${alignColumns([heading, ...rows].map((row) => row.filter((_, column) => isUsed[column]))).join("\n")}\n`;
}

function summariseBundled({ name, type, dialect, effectiveFrom, effectiveTo, inputs, outputs }: Formula): object {
  return { name, type, dialect, effectiveFrom, effectiveTo, inputs, outputs };
}

/** What `--json` prints. Programs read it, so it is spelled out here and does not follow the compiler's own types. */
function summarise(inspection: Inspection, fileOf: (formula: string) => string | undefined) {
  const value = ({ name, type, default: fallback, read }: InputUse) => ({ name, type, default: fallback, read });
  const typed = <T>({ name, type }: { readonly name: string; readonly type?: T }) => ({ name, type });
  return {
    name: inspection.name,
    type: inspection.type,
    dialect: inspection.dialect,
    inputs: inspection.inputs.map(value),
    outputs: inspection.outputs.map(typed),
    items: inspection.items.map((item) => ({ ...value(item), typeAssumed: item.typeAssumed })),
    globals: inspection.globals.map(typed),
    contexts: inspection.contexts.map(({ name, type, changed }) => ({ name, type, changed })),
    functions: inspection.functions.map(({ name, arguments: args, returns }) => ({
      name,
      arguments: args.map(({ name, type, mode }) => ({ name, type, mode })),
      returns,
    })),
    tables: inspection.tables.map(({ name, columns, rows }) => ({ name, columns, rows })),
    lookups: inspection.lookups.map(({ type }) => ({ name: type })),
    formulas: inspection.formulas.map(({ name, inputs, outputs }) => ({
      name,
      file: fileOf(name),
      inputs: inputs.map(typed),
      outputs: outputs.map(typed),
    })),
  };
}

function render(summary: ReturnType<typeof summarise>): string {
  const phrase = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join("; ");
  const listed = (label: string, names: readonly string[]): string | false =>
    names.length > 0 && `${label} ${names.join(", ")}`;
  const passed = ({ name, type }: { name: string; type?: string }): string => (type ? `${name} (${type})` : name);
  const valueRow = (use: (typeof summary.inputs)[number] & { typeAssumed?: boolean }): string[] => [
    use.name,
    use.type,
    phrase(
      use.default !== undefined && `default ${isArrayType(use.type) ? "empty" : formatConstant(use.default)}`,
      use.typeAssumed && "type assumed",
      !use.read && "never read",
    ),
  ];
  const sections: Record<string, string[][]> = {
    Inputs: summary.inputs.map(valueRow),
    Outputs: summary.outputs.map(({ name, type }) => [name, type ?? ""]),
    "Database items": summary.items.map(valueRow),
    Globals: summary.globals.map(({ name, type }) => [name, type ?? ""]),
    Contexts: summary.contexts.map(({ name, type, changed }) => [name, type, changed ? "changed by the formula" : ""]),
    Functions: summary.functions.map((use) => [
      `${use.name}(${use.arguments.map(formatArgument).join(", ")})`,
      use.returns,
    ]),
    Tables: summary.tables.map(({ name, columns, rows }) => [
      name,
      phrase(listed("columns", columns), listed("rows", rows)),
    ]),
    Lookups: summary.lookups.map(({ name }) => [name]),
    "Called formulas": summary.formulas.map(({ name, file, inputs, outputs }) => [
      name,
      phrase(
        listed("takes", inputs.map(passed)),
        listed("gives", outputs.map(passed)),
        file ? `in ${file}` : "not found",
      ),
    ]),
  };
  const bold = (text: string): string => paint("bold", printable(text), process.stdout);
  const lines = [`${bold(summary.name)} (${printable([summary.type, summary.dialect].filter(Boolean).join(", "))})`];
  for (const [title, rows] of Object.entries(sections)) {
    if (rows.length > 0) lines.push("", bold(title), ...alignColumns(rows).map((line) => `  ${line}`));
  }
  return `${lines.join("\n")}\n`;
}
