import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./command.js";

/** What a user's strict tsc says of the files in a folder. It has Node's types and no DOM, and checks libraries too. */
export function typeErrors(cwd, compilerOptions) {
  const settings = {
    strict: true,
    noEmit: true,
    module: "nodenext",
    lib: ["es2022"],
    types: ["node"],
    typeRoots: [join(ROOT, "node_modules/@types")],
    ...compilerOptions,
  };
  writeFileSync(join(cwd, "tsconfig.json"), JSON.stringify({ compilerOptions: settings }));
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  const { status, stdout, stderr } = spawnSync(process.execPath, [tsc], { cwd, encoding: "utf8" });
  return status === 0 ? "" : `${stdout}${stderr}` || "tsc failed";
}
