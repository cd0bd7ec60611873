import { searchItems } from "../../hrms/items/index.js";
import type { ItemDescription } from "../../hrms/items/item.js";
import { STATIC_ITEMS } from "../../hrms/items/static.js";
import { standardOutput } from "../files/output.js";
import { findWorkspace } from "../workspace/find.js";
import { printable, report } from "./terminal.js";

export interface ItemsOptions {
  readonly workspace?: string;
  readonly json?: boolean;
}

const REQUIRED = new Map<ItemDescription["defaultRequired"], string>([
  [true, "yes"],
  ["warn", "advised"],
  [false, "no"],
]);

export async function showItems(
  pattern: string,
  { workspace = findWorkspace("."), json }: ItemsOptions,
): Promise<void> {
  const items =
    workspace === undefined
      ? searchItems(STATIC_ITEMS, pattern)
      : (await (await import("../workspace/load.js")).loadWorkspace(workspace)).items(pattern);
  if (json) return standardOutput(`${JSON.stringify(items, null, 2)}\n`);
  if (items.length === 0) return report("note", `no item matches ${pattern}`);
  const rows = [
    ["Name", "Type", "Default Required", "Description"],
    ...items.map((item) => [
      item.name,
      item.type,
      `${REQUIRED.get(item.defaultRequired)}`,
      item.description.replace(/\s+/g, " "),
    ]),
  ];
  const widths = [0, 1, 2].map((column) => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  "));
  return standardOutput(printable(`${lines.join("\n")}\n`));
}
