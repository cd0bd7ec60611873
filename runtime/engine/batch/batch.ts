// A batch runs packed if it can: one task loops over the rows inside the VM. That needs one version of the formula for
// every row, and a host that answers at once. Otherwise each row is a run of its own. A batch that may wait starts out
// packed all the same, and turns to the other way at the first row that does wait.

import { allVersions, type Formula, type FormulaVersions } from "../../format/formula.js";
import { effectiveDateOf } from "../contexts.js";
import { pickVersion } from "../load/programs.js";
import { Stop } from "../run.js";
import type { Settings } from "../settings.js";
import type { Pacer } from "../waiting.js";
import { BatchByRow } from "./by-row.js";
import { PackedBatch } from "./packed.js";
import { Results } from "./results.js";
import type { Rows } from "./rows.js";

type Named = Formula | FormulaVersions;

export function runBatch(settings: Settings, named: Named, rows: Rows): Results {
  if (rows.hasDateColumn) return byRow(settings, named, rows).run();
  const packed = new PackedBatch(settings, pickVersion(named, effectiveDateOf(rows.shared)), rows);
  try {
    packed.advance();
    return packed.results;
  } finally {
    packed.close();
  }
}

export async function runBatchAsync(settings: Settings, named: Named, rows: Rows): Promise<Results> {
  const packed = rows.hasDateColumn ? undefined : packIfPossible(settings, named, rows);
  if (!packed) return byRow(settings, named, rows).runAsync();
  try {
    let stop = packed.advance();
    for (; stop === Stop.Rest; stop = packed.advance()) await (settings.pacer as Pacer).rest();
    if (stop === Stop.End) return packed.results;
    return await new BatchByRow(settings, named, rows, packed.results).runAsync(packed.handOver(stop));
  } finally {
    packed.close();
  }
}

/** What keeps a batch that may wait from starting, such as a formula with no version on the date, fails each row. */
function packIfPossible(settings: Settings, named: Named, rows: Rows): PackedBatch | undefined {
  try {
    return new PackedBatch(settings, pickVersion(named, effectiveDateOf(rows.shared)), rows);
  } catch {
    return undefined;
  }
}

function byRow(settings: Settings, named: Named, rows: Rows): BatchByRow {
  return new BatchByRow(settings, named, rows, new Results(rows.count, outputNames(named)));
}

/** The outputs of all versions, each as it is first spelled. */
function outputNames(named: Named): string[] {
  const names = allVersions(named).flatMap(({ outputs }) => outputs.map(({ name }) => name));
  const firstSpellings = new Map(names.toReversed().map((name) => [name.toUpperCase(), name]));
  return [...new Set(names.map((name) => firstSpellings.get(name.toUpperCase()) as string))];
}
