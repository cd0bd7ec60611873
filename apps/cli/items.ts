import type { ItemDescription } from "../../hrms/items/context.js";
import { searchItems } from "../../hrms/items/index.js";
import { STATIC_ITEMS } from "../../hrms/items/static.js";
import { standardOutput } from "../../node/files/output.js";
import { findWorkspace } from "../../node/workspace/find.js";
import { alignColumns } from "./align.js";
import { report } from "./terminal.js";

export interface ItemsOptions {
  readonly workspace?: string;
  readonly json?: boolean;
}

export function defaultRequiredWord({ defaultRequired }: ItemDescription): string {
  return defaultRequired === "warn" ? "advised" : defaultRequired ? "yes" : "no";
}

export async function showItems(
  pattern: string,
  { workspace = findWorkspace("."), json }: ItemsOptions,
): Promise<void> {
  const items =
    workspace === undefined
      ? searchItems(STATIC_ITEMS, pattern)
      : (await (await import("../../node/workspace/load.js")).loadWorkspace(workspace)).items(pattern);
  if (json) return standardOutput(`${JSON.stringify(items, null, 2)}\n`);
  if (items.length === 0) return report("note", `no item matches ${pattern}`);
  const rows = [
    ["Name", "Type", "Default Required", "Description"],
    ...items.map((item) => [item.name, item.type, defaultRequiredWord(item), item.description]),
  ];
  return standardOutput(`${alignColumns(rows).join("\n")}\n`);
}
