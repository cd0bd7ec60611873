// What a run asked for and nobody gave, and the words for it.

import type { ItemUse } from "../../compiler/analysis.js";
import { formatSignature, PRODUCT_FUNCTIONS } from "../../hrms/product/functions.js";
import { productFunctionOf } from "../../hrms/product/signatures.js";
import { DataError, type FormulaError } from "../../runtime/errors.js";
import { isArrayType } from "../../runtime/format/types.js";
import type { Input } from "../../runtime/values/value.js";
import { formatConstant, formatData } from "./values.js";
import type { Vocabulary } from "./vocabulary.js";

/** A million rows can each ask for another cell of a table. */
const MOST_CELLS = 20;

/** Where the user gives a run its values, for advice on what to add. */
export type InputOrigin = "command" | "test" | "editor";

const DATA_PLACES = { editor: "the data file", command: "a data file (--data)", test: "the case's given" };

/** A section of a data file, and the keys that lead to a value inside it. */
type CellPath = string[];

export class MissingValues {
  readonly items = new Set<string>();
  readonly inputs = new Set<string>();
  readonly contexts = new Set<string>();
  /** Each with the arguments of its last call that had no answer, and whether other calls have one. */
  readonly functions = new Map<string, { readonly args: readonly Input[]; readonly hasCases: boolean }>();
  /** The keys that lead to each missing table value, lookup and message in a data file. */
  readonly cellPaths: CellPath[] = [];
  private readonly cells = new Set<string>();
  private readonly absences = new Set<string>();
  private readonly defaults = new Set<string>();
  /** What each product function last asked for in vain. */
  private readonly askedBy = new Map<string, { path: CellPath; parameters: readonly [string, string][] }>();
  private lastCell: CellPath | undefined;
  private lastFormula: string | undefined;

  constructor(private readonly vocabulary: Vocabulary) {}

  /** `section` is the data file's, and `keys` lead to the value inside it. A product function gives its name too. */
  addCell(
    section: string,
    keys: readonly string[],
    asker?: string,
    parameters: readonly [string, string][] = [],
  ): void {
    this.lastCell = [section, ...keys];
    if (asker) this.askedBy.set(asker, { path: this.lastCell, parameters });
    if (this.cells.size >= MOST_CELLS) return;
    this.cells.add(describeCell(this.lastCell));
    if (this.cells.size > this.cellPaths.length) this.cellPaths.push(this.lastCell);
  }

  /** Whether a function that has no answer has said what it lacked. */
  hasExplained(name: string): boolean {
    return this.askedBy.has(name);
  }

  addDefault(what: string, value: Input): void {
    if (this.defaults.size < MOST_CELLS) this.defaults.add(`${what} = ${formatConstant(value)}`);
  }

  /** Why the fallback host had no row, which a default may then have hidden. */
  addAbsence(reason: string): void {
    if (this.absences.size < MOST_CELLS) this.absences.add(reason);
  }

  addFormula(name: string): void {
    this.lastFormula = name;
  }

  /** All that was defaulted or passed over. Give the run's error, if any, so that its cause is not told twice. */
  notes(error?: FormulaError): string[] {
    const { inspections, items, functions } = this.vocabulary;
    const defaults = (uses: readonly Pick<ItemUse, "name" | "type" | "default">[]): string[] =>
      uses
        .filter(
          ({ name, type, default: value }) => name !== error?.variable && (value !== undefined || isArrayType(type)),
        )
        .map(
          ({ name, type, default: value }) =>
            `${name} = ${isArrayType(type) ? "an empty array" : formatConstant(value)}`,
        );
    const inputs = inspections[0].inputs.filter(
      ({ name, read, default: value }) => read && value !== undefined && this.inputs.has(name.toUpperCase()),
    );
    const defaulted = [...new Set(defaults([...inputs, ...[...this.items].flatMap((name) => items.get(name) ?? [])]))];
    const failedCell = error && this.cellOf(error);

    const notes: string[] = [];
    defaulted.push(...this.defaults);
    if (defaulted.length > 0)
      notes.push(["nobody gave these, so they took their defaults:", ...defaulted].join("\n  "));
    if (this.contexts.size > 0) notes.push(`these contexts were not set: ${[...this.contexts].join(", ")}`);
    const absence = error?.cause instanceof DataError ? error.cause.message : undefined;
    for (const reason of this.absences) if (reason !== absence) notes.push(reason);
    const told = failedCell && describeCell(failedCell);
    for (const cell of this.cells) if (cell !== told) notes.push(`nobody gave the ${cell}`);
    for (const [name, { hasCases }] of this.functions) {
      const variables = [...new Set(functions.get(name)?.flatMap(({ mightSet }) => mightSet))];
      const effect = variables.length > 0 ? `; the real one might have set ${variables.join(", ")}` : "";
      notes.push(`${name} has no stand-in${hasCases ? " for some calls" : ""}, so it was only logged${effect}`);
    }
    return notes;
  }

  /** What to add so that the error goes away, if it came of a value that nobody gave. */
  hint(error: FormulaError, origin: InputOrigin = "command"): string | undefined {
    const { code, variable = "", missing } = error;
    if (missing?.context) return contextHint(missing.context, variable, origin);
    const place = DATA_PLACES[origin];
    const name = variable.toUpperCase();
    if (code === "UNINITIALIZED_VARIABLE" && this.inputs.has(name)) return valueHint("inputs", variable, origin);
    if ((code === "NO_DATA_FOUND" || code === "NULL_DATA_FOUND") && this.items.has(name)) {
      return valueHint("items", name, origin) + this.outHint(name);
    }
    const asked = code === "NO_RESULT" ? this.askedBy.get(name) : undefined;
    if (asked) {
      const conditions = asked.parameters.map((pair) => pair.map(formatData).join(": ")).join(", ");
      return `add this to ${place}:\n${nest(asked.path.map(formatData), conditions ? `[{ parameters: { ${conditions} }, value: … }]` : "…")}`;
    }
    if ((code === "NO_RESULT" && this.functions.has(name)) || missing?.implementation) {
      return `add a stand-in to ${place}:\n${this.standInLines(name)}${this.signatureHint(name)}`;
    }
    if (code === "FORMULA_NOT_FOUND" && this.lastFormula !== undefined) {
      const outputs = this.vocabulary.formulas.get(this.lastFormula.toUpperCase())?.flatMap((use) => use.outputs) ?? [];
      const values = [...new Set(outputs.map((output) => `${formatData(output.name)}: …`))].join(", ") || "OUTPUT: …";
      const lines = nest(["formulas", formatData(this.lastFormula)], `{ ${values} }`);
      return `save it beside this formula, name its folder with --project, or add a stand-in to ${place}:\n${lines}`;
    }
    const cell = this.cellOf(error);
    return cell && `add this to ${place}:\n${nest(cell.map(formatData), "…")}`;
  }

  /** The table value, lookup or message that the error is about, if nobody gave it. */
  private cellOf({ missing, variable = "" }: FormulaError): CellPath | undefined {
    if (this.askedBy.has(variable)) return this.askedBy.get(variable)?.path;
    const keys = JSON.stringify(missing?.keys);
    return [this.lastCell, ...this.cellPaths].find((path) => path && JSON.stringify(path.slice(1)) === keys);
  }

  /** An OUT argument that is never read again looks just like an item. */
  private outHint(item: string): string {
    if (!this.vocabulary.items.get(item)?.every(({ typeAssumed }) => typeAssumed)) return "";
    for (const use of [...this.vocabulary.functions.values()].flat()) {
      const index = use.arguments.findIndex(({ name }) => name?.toUpperCase() === item);
      if (!use.inferred || index < 0) continue;
      return `\nor, if ${use.name} sets it:\n${nest(["functions", use.name], `{ out: { ${index + 1}: … } }`)}`;
    }
    return "";
  }

  private standInLines(name: string): string {
    const { args, hasCases } = this.functions.get(name) ?? { args: [] };
    const uses = this.vocabulary.functions.get(name) ?? [];
    const positions = uses.flatMap((use) =>
      use.arguments.flatMap(({ mode }, index) => (mode === "in" ? [] : [index + 1])),
    );
    const blanks = (key: string, names: readonly unknown[]): string =>
      names.length > 0 ? `, ${key}: { ${[...new Set(names)].map((each) => `${each}: …`).join(", ")} }` : "";
    const more =
      blanks("out", positions) +
      blanks(
        "sets",
        uses.flatMap((use) => Object.keys(productFunctionOf(use)?.sets ?? {})),
      );
    if (hasCases)
      return `functions:\n  ${name}:\n    - { args: [${args.map(formatData).join(", ")}], returns: …${more} }`;
    return nest(["functions", name], more ? `{ returns: …${more} }` : "…");
  }

  /** A call that is unlike the product function of its name may be a mistake. */
  private signatureHint(name: string): string {
    const [known] = PRODUCT_FUNCTIONS.get(name) ?? [];
    const fits = this.vocabulary.functions.get(name)?.every(productFunctionOf);
    return known && !fits ? `\nor call it as Oracle has it: ${formatSignature(known)}` : "";
  }
}

function contextHint(context: string, variable: string, origin: InputOrigin): string {
  if (origin !== "command") {
    if (context === "ASSIGNMENT_ID" && origin === "test")
      return `add assignment: ID to the case, or give ${variable} in its given`;
    const line = context === "EFFECTIVE_DATE" ? "date: 2026-01-31" : `contexts: { ${context}: … }`;
    return `add a line like this to ${origin === "test" ? "the case's given" : DATA_PLACES.editor}:\n${line}`;
  }
  if (context === "EFFECTIVE_DATE") return "add --date, like --date 2026-01-31";
  if (context !== "ASSIGNMENT_ID") return `add ${context}=… to the command`;
  return `add --assignment ID, or a column assignment_id with --input, or give ${variable} yourself`;
}

function valueHint(section: string, name: string, origin: InputOrigin): string {
  const directly = origin === "command" ? `${name}=… to the command, or ` : "";
  return `add ${directly}this to ${DATA_PLACES[origin]}:\n${nest([section, formatData(name)], "…")}`;
}

function describeCell([section, ...keys]: CellPath): string {
  return `${section.slice(0, -1).replace("_", " ")} ${keys.map(formatConstant).join(", ")}`;
}

function nest(keys: readonly string[], value: string): string {
  return `${keys.map((key, depth) => `${"  ".repeat(depth)}${key}:`).join("\n")} ${value}`;
}
