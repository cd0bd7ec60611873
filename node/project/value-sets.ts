// Reads the tables that a scenario's value sets name.

import { dirname, isAbsolute, join } from "node:path";
import type { ValueSetRows, ValueSetTable } from "../../authoring/scenario/scenario.js";
import { FileError } from "../../authoring/text/errors.js";
import { withTable } from "../files/table.js";
import type { ProjectReader } from "./workspaces.js";

/** The path starts from the folder of the file that names it. */
export function pathOfTable({ table, place }: ValueSetTable): string {
  return isAbsolute(table) ? table : join(dirname(place().file), table);
}

export function readValueSet(
  set: ValueSetTable,
  { onNote, onWarning }: Pick<ProjectReader, "onNote" | "onWarning">,
): Promise<ValueSetRows> {
  return withTable(pathOfTable(set), { expected: [set.column], sheet: set.sheet }, async (table) => {
    const valueColumn = table.find(set.column);
    if (!valueColumn) {
      const place = { file: table.file, line: table.headerLine };
      throw new FileError(
        place,
        `there is no column ${set.column} for the values of ${set.name}`,
        "name it with column:",
      );
    }
    const cells = new Map(table.columns.map((column) => [column, [] as string[]]));
    for await (const block of await table.read([])) {
      if (block.problems.size > 0) throw new AggregateError([...block.problems.values()].flat());
      for (const [column, texts] of cells) {
        for (let row = 0; row < block.length; row++) texts.push(block.text(row, column).trim());
      }
    }
    table.warnings.forEach(onWarning);
    table.notes.forEach(onNote);
    const column = (name: string) => {
      const found = table.find(name);
      return found && cells.get(found);
    };
    const headings = table.columns.map(({ heading }) => heading);
    return { file: table.file, headings, values: cells.get(valueColumn) as string[], column };
  });
}
