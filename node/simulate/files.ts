// The files around a simulation: the formula, a time card or a vendor's file coming in, and loader files going out.

import { appendFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { RunSetup } from "../../authoring/run/runner.js";
import type { CompileChoices } from "../../authoring/scenario/hints.js";
import type { Scenario } from "../../authoring/scenario/scenario.js";
import { Transformation } from "../../authoring/simulate/loader.js";
import type { SimulationOptions } from "../../authoring/simulate/simulation.js";
import { attributesOf, attributeTypes, columnType, type TimeCard } from "../../authoring/simulate/time-card.js";
import { FileError, type Notify, note, plural, warning } from "../../authoring/text/errors.js";
import { writeWholeFolder } from "../files/output.js";
import type { RecordBlock } from "../files/records.js";
import { type TableOptions, withTable, withVerbatimRecords } from "../files/table.js";
import type { ChoiceOptions } from "../project/choice.js";
import { openRunner } from "../project/open-runner.js";
import { type ProjectReader, versionAt } from "../project/workspaces.js";

/** A formula of a workspace comes with all its versions, of which each call's date picks one. */
export async function openSimulation(
  reader: ProjectReader,
  fileOrName: string,
  options: ChoiceOptions & CompileChoices & Pick<RunSetup, "log">,
  scenario: Scenario,
): Promise<RunSetup> {
  const workspace = await reader.workspaceAbove(fileOrName);
  const name = workspace && versionAt(workspace, fileOrName)?.name;
  const choice = { ...options, everyVersion: true, folder: name ? workspace.folder : options.folder };
  return (await openRunner(reader, name ?? fileOrName, choice, scenario)).setup;
}

export function readTimeCard(
  file: string,
  setup: Pick<RunSetup, "versions">,
  options: TableOptions,
  notify: Notify,
): Promise<TimeCard> {
  const types = attributeTypes(setup.versions);
  const expected = [...types.keys(), "hours", "start", "stop", "start time", "stop time"];
  return withTable(file, { ...options, expected }, async (table) => {
    const { columns } = table;
    const headings = columns.map(({ heading, position }) => heading || `column ${position + 1}`);
    // Read with its type, a column settles its own decimal mark and order of dates.
    const requests = attributesOf(headings, types).map((key, index) => {
      const column = columns[index];
      return { column, type: key ? columnType(key, types.get(key) ?? "text", table.sample(column)) : "text" };
    });
    const rows = [];
    for await (const chunk of await table.read(requests)) {
      if (chunk.problems.size > 0) throw new AggregateError([...chunk.problems.values()].flat().slice(0, 20));
      for (let row = 0; row < chunk.length; row++) {
        rows.push({ line: chunk.line(row), cells: columns.map((_, index) => chunk.respelled(row, index)) });
      }
    }
    for (const text of table.warnings) notify(warning(text));
    for (const text of table.notes) notify(note(text));
    return { file: table.file, headings, rows };
  });
}

export interface TransformOptions extends SimulationOptions {
  readonly notify: Notify;
  /** Is called after each block of lines. `fraction` runs from 0 to 1. */
  readonly onProgress?: (lines: number, fraction: number) => void;
}

export interface TransformCounts {
  readonly lines: number;
  /** The data lines of each file. */
  readonly files: ReadonlyMap<string, number>;
}

/** `append` is given each file's text a block at a time, so that memory stays flat. */
export async function transformFile(
  setup: RunSetup,
  input: string,
  options: TransformOptions,
  append: (file: string, text: string) => void,
): Promise<TransformCounts> {
  const pending = new Map<string, string>();
  let pendingLength = 0;
  const flush = (): void => {
    for (const [file, text] of pending) append(file, text);
    pending.clear();
    pendingLength = 0;
  };
  const transformation = new Transformation(setup, options, (file, line) => {
    pending.set(file, (pending.get(file) ?? "") + line);
    pendingLength += line.length;
    if (pendingLength > 1 << 16) flush();
  });
  await transformation.start();
  let lines = 0;
  await withVerbatimRecords(input, transformation.delimiter, async ({ name, blocks, notes }) => {
    let blankLines = 0;
    let hasJoinedLines = false;
    for await (const block of blocks()) {
      // This comes before the first line is mapped, since that is likely to fail.
      if (lines === 0 && transformation.lastPosition > 1 && isOneColumn(block)) {
        const reason = `${name}: its first lines lack the delimiter ${JSON.stringify(transformation.delimiter)}, so each is all POSITION1`;
        options.notify(warning(reason, "the formula gives it as OUTPUTVALUE, for the operation DELIMITER"));
      }
      for (let record = 0; record < block.length; record++) {
        const cells = block.verbatim(record);
        if (cells.length === 1 && cells[0].trim() === "") blankLines++;
        else if (block.misquoted?.has(record)) {
          const place = { file: name, line: block.lines[record] };
          throw new FileError(place, "there is text after a closing quote", 'write a quote inside a column as ""');
        } else {
          lines++;
          // Two stray quotes look just like one column, and take the lines between them along.
          if (!hasJoinedLines && cells.some((cell) => /[\r\n]/.test(cell))) {
            hasJoinedLines = true;
            const reason =
              "a column in quotes runs on into the next line, so its lines are mapped as one, here and wherever else this occurs";
            const hint = "if the quote is part of the text, put the column in quotes and double it";
            options.notify({ file: name, line: block.lines[record], ...warning(reason, hint) });
          }
          await transformation.map(block.lines[record], cells, name);
        }
      }
      options.onProgress?.(lines, block.progress);
      // Nothing else here waits, and signals are handled only when something does.
      await setImmediate();
    }
    if (lines === 0) throw new FileError({ file: name }, "it is empty");
    const blanks = blankLines > 0 ? [`passed over ${plural(blankLines, "blank line")}`] : [];
    for (const text of [...notes, ...blanks]) options.notify(note(`${name}: ${text}`));
  });
  flush();
  transformation.notes().forEach(options.notify);
  return { lines, files: transformation.counts };
}

function isOneColumn(block: RecordBlock): boolean {
  return block.length > 0 && block.lines.every((_, record) => block.width(record) === 1);
}

/** The folder appears whole or not at all. With `replace`, it may take the place of one that holds only `.dat` files. */
export function transformToFolder(
  setup: RunSetup,
  input: string,
  folder: string,
  options: TransformOptions & { readonly replace?: boolean },
): Promise<TransformCounts> {
  const checkEarlier = (names: readonly string[]): void => {
    const other = names.find((name) => !(name.endsWith(".dat") && statSync(join(folder, name)).isFile()));
    if (other) throw new FileError({ file: folder }, `this folder holds ${other}`, "choose a new or an empty one");
    if (names.length > 0 && !options.replace) {
      throw new FileError({ file: folder }, "this folder has loader files already", "add --replace, or choose another");
    }
  };
  return writeWholeFolder(
    folder,
    (path) => transformFile(setup, input, options, (file, text) => appendFileSync(join(path, file), text)),
    { checkEarlier, inputs: input === "-" ? [] : [input] },
  );
}
