import { readHeading } from "../../compiler/lexer/comments.js";
import type { Dialect } from "../../runtime/format/dialects.js";
import type { DateRange } from "../effective-dates.js";
import { itemName, NameMap } from "../names.js";
import { formatPlace, type Problems } from "../problems.js";
import type { WorkspaceSources } from "../sources.js";
import { type Definitions, define, type Named } from "./definitions.js";
import { versionsOf } from "./values.js";

/** One version of one formula. */
export interface FormulaFile extends DateRange {
  readonly file: string;
  readonly source: string;
  readonly name: string;
  readonly type?: string;
  readonly dialect?: Dialect;
  /** The items that its uses forbid it to read, each with the reason. */
  readonly forbiddenItems?: Readonly<Record<string, string>>;
}

export interface FormulaFiles extends Named {
  readonly versions: readonly FormulaFile[];
  /** Other files with this name. Only a workspace that infers allows them, and there a call of the name fails. */
  readonly namesakes?: readonly FormulaFile[];
}

/** A file that no definition names is a formula for all dates, called as its `Formula Name:` or else as the file is. */
export function readFormulas(
  definitions: Definitions,
  files: WorkspaceSources["formulas"] = [],
  problems: Problems,
): NameMap<FormulaFiles> {
  const formulas = new NameMap<FormulaFiles>();
  const sources = new Map(files.map(({ file, source }) => [file, source]));
  const owners = new Map<string, Named>();
  for (const definition of definitions.formulas.values()) {
    const { name, at, dialect = definitions.settings.dialect } = definition;
    const versions: FormulaFile[] = [];
    for (const version of versionsOf(definition, "file", `the formula ${name}`, problems)) {
      const file = version.text.replace(/^\.\//, "");
      const source = sources.get(file);
      const owner = owners.get(file) ?? definition;
      owners.set(file, owner);
      if (source === undefined) problems.add(version.at("file"), "FILE_NOT_FOUND", `there is no formula file ${file}`);
      else if (owner !== definition) {
        problems.add(
          version.at("file"),
          "DUPLICATE_NAME",
          `${file} already belongs to ${owner.name} (${formatPlace(owner.at())})`,
        );
      } else versions.push({ file, source, name, type: definition.type, dialect, from: version.from, to: version.to });
    }
    formulas.set(name, { name, at, versions });
  }
  for (const { file, source } of files.filter((each) => !owners.has(each.file))) {
    // A border after an empty label, as in a template's heading, is no name.
    const heading = readHeading(source).name;
    const name = heading && itemName(heading) ? heading : file.replace(/^.*\/|\.[^./]*$/g, "").toUpperCase();
    const version = { file, source, name, dialect: definitions.settings.dialect };
    const first = definitions.settings.infer && formulas.get(name);
    if (first) formulas.set(name, { ...first, namesakes: [...(first.namesakes ?? []), version] });
    else define(formulas, { name, at: () => ({ file }), versions: [version] }, problems);
  }
  return formulas;
}
