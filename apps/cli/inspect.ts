import { ScenarioHost } from "../../authoring/scenario/scenario-host.js";
import { spellArgument, writeTemplate } from "../../authoring/scenario/template.js";
import { spellConstant } from "../../authoring/scenario/values.js";
import type { InputUse, Inspection } from "../../compiler/analysis.js";
import { standardOutput } from "../../node/files/output.js";
import { calleesOf, chooseFormula, loadChoice } from "../../node/project/choice.js";
import { compileOptions, readDataFile } from "../../node/project/formula-files.js";
import { isArrayType } from "../../runtime/format/types.js";
import { alignColumns } from "./align.js";
import type { ChoiceOptions } from "./options.js";
import { paint, printable } from "./terminal.js";

export interface InspectOptions extends ChoiceOptions {
  readonly json?: boolean;
  readonly template?: boolean;
}

export async function inspect(file: string, options: InspectOptions): Promise<void> {
  const scenario = await readDataFile(options.data);
  const settings = compileOptions(options, scenario);
  const choice = await chooseFormula(file, options);
  if (choice.bundle && options.formula === undefined && !options.template) {
    return standardOutput((await import("./bundle-contents.js")).listContents(choice.bundle, options.json));
  }
  const [formula] = loadChoice(choice, settings);
  if (!choice.bundle) formula.compiled();
  const neighbours = calleesOf(formula, settings, choice);
  if (options.template) {
    const host = new ScenarioHost(scenario, formula.inspection, { findFormula: (name) => neighbours.find(name) });
    return standardOutput(writeTemplate(host.vocabulary, (name) => host.find(name) !== undefined));
  }
  const summary = summarise(formula.inspection, (name) => neighbours.find(name)?.file);
  return standardOutput(options.json ? `${JSON.stringify(summary, null, 2)}\n` : render(summary));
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
      use.default !== undefined && `default ${isArrayType(use.type) ? "empty" : spellConstant(use.default)}`,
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
      `${use.name}(${use.arguments.map(spellArgument).join(", ")})`,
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
