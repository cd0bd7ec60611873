import { basename } from "node:path";
import { withTable } from "../../../dist/node/files/table.js";
import { scratchFile } from "../../support/scratch.js";

/** The values of the columns named in `types` as strings, with what the table had to say. Messages lose their folder. */
export function readTable(content, types, options = {}) {
  const file = scratchFile("t.csv", content);
  const short = (message) => message.replace(file, basename(file));
  return withTable(file, { expected: Object.keys(types), thisYear: 2026, ...options }, async (table) => {
    const requests = Object.entries(types).map(([name, type]) => ({ column: table.find(name), type }));
    const rows = [];
    const problems = [];
    for await (const chunk of await table.read(requests)) {
      for (let row = 0; row < chunk.length; row++) {
        rows.push(requests.map((_, index) => chunk.value(row, index)?.toString() ?? null));
        for (const { message } of chunk.problems.get(row) ?? []) problems.push(short(message));
      }
    }
    return {
      rows,
      problems,
      notes: table.notes.map(short),
      warnings: table.warnings.map(short),
      headings: table.columns.map(({ heading }) => heading),
    };
  });
}

/** One column of a file that has another beside it. */
export async function readColumn(type, cells, { separator = ",", ...options } = {}) {
  const lines = [`id${separator}x`, ...cells.map((cell, index) => `${index}${separator}"${cell}"`)];
  const { rows, problems } = await readTable(lines.join("\n"), { x: type }, options);
  return { values: rows.flat(), problems };
}
