import type * as z from "zod/mini";
import { suggest } from "../names.js";
import type { Place, Problems } from "../problems.js";
import type { Document, Path } from "../sources.js";
import { restoreKey } from "./parts.js";

export function placeIn({ file, locate }: Document, path: Path): Place {
  return { ...locate?.(path), file };
}

/** The document as the schema gives it, or nothing if it has mistakes. */
export function validate<T extends z.ZodMiniType>(
  schema: T,
  document: Document,
  problems: Problems,
): z.output<T> | undefined {
  const result = schema.safeParse(withoutNulls(document.content ?? {}), { reportInput: true });
  if (result.success) return result.data;
  for (const issue of result.error.issues) {
    const path = issue.path.map((key) => (typeof key === "number" ? key : restoreKey(String(key))));
    if (issue.code === "unrecognized_keys") {
      for (const key of issue.keys) {
        const message = `unknown key ${key}${path.length > 0 ? ` in ${formatPath(path)}` : ""}`;
        problems.add(placeIn(document, [...path, key]), "UNKNOWN_KEY", message, suggest(key, Object(issue).knownKeys));
      }
    } else if (issue.input === undefined) {
      const message = `${formatPath(path.slice(0, -1))} needs ${path.at(-1)}: ${issue.message}`;
      problems.add(placeIn(document, path.slice(0, -1)), "MISSING_KEY", message);
    } else {
      const message = `${formatPath(path)}: expected ${issue.message}, but found ${formatValue(issue.input)}`;
      problems.add(placeIn(document, path), "BAD_VALUE", message, hintFor(issue.input));
    }
  }
  return undefined;
}

/** A key with nothing after it is null in YAML, and means a definition or a section with nothing in it. */
function withoutNulls(value: unknown): unknown {
  if (value === null) return {};
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, withoutNulls(entry)]));
}

function hintFor(value: unknown): string | undefined {
  if (typeof value === "boolean") return "put it in quotes if it is text";
  return formatValue(value) === "nothing" ? "give it a value, or leave the key out" : undefined;
}

function formatPath(path: Path): string {
  const parts = path.map((key, index) => (typeof key === "number" ? `[${key + 1}]` : index > 0 ? `.${key}` : key));
  return parts.join("") || "the file";
}

function formatValue(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (typeof value === "object") return Object.keys(value ?? {}).length > 0 ? "keys and values" : "nothing";
  return typeof value === "string" ? JSON.stringify(value.slice(0, 60)) : String(value);
}
