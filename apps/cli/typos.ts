// Hints for the mistakes that people make in typing a command.

import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";

const KINDS = {
  formula: { names: /\.ff$/i, holds: "a formula", use: (file: string) => `to run it, write run ${file}` },
  rows: { names: /\.(csv|tsv|xlsx?)$/i, holds: "rows", use: (file: string) => `to run them, write --input ${file}` },
  data: { names: /\.(ya?ml|json)$/i, holds: "values", use: (file: string) => `to use them, write --data ${file}` },
};

export type FileKind = keyof typeof KINDS;

function asTyped(path: string): string {
  return /\s/.test(path) ? `"${path}"` : path;
}

/** What to do with a file whose name shows that it is of another kind than is wanted. */
export function otherUse(file: string, wanted?: FileKind): string | undefined {
  const [kind, use] = Object.entries(KINDS).find(([, { names }]) => names.test(file)) ?? [];
  return use && kind !== wanted ? `it looks like ${use.holds}; ${use.use(asTyped(file))}` : undefined;
}

/** Windows hides the ends of names, and a shell splits one at its spaces. */
export function missingFileHint(file: string): string | undefined {
  const folder = dirname(file);
  if (!existsSync(folder)) return `there is no folder ${folder}`;
  const stem = (name: string): string => name.toLowerCase().replace(/(\.[a-z]+)+$/, "");
  const wanted = stem(basename(file));
  try {
    const names = readdirSync(folder).filter((name) => name !== basename(file));
    const meant = [
      ...names.filter((name) => name.toLowerCase().startsWith(basename(file).toLowerCase()) && stem(name) === wanted),
      ...names.filter((name) => stem(name) === wanted || stem(name).startsWith(`${wanted} `)),
    ][0];
    return meant && `did you mean ${asTyped(join(folder, meant))}?`;
  } catch {
    return undefined;
  }
}

/** For one of commander's messages. */
export function usageHint(message: string): string | undefined {
  const command = /^error: unknown command '(.*)'$/m.exec(message)?.[1];
  if (command && existsSync(command)) return `put run or check before ${asTyped(command)}`;
  const value = /^error: unknown option '--(\w+=.*)'\s*$/.exec(message)?.[1];
  return value && `a formula's own values take no dashes: ${asTyped(value)}`;
}
