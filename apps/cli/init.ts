import {
  constants,
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { findFiles } from "../../node/files/find.js";
import { ROOT_FILE } from "../../node/workspace/find.js";
import { CommandError } from "./exit.js";
import { printable, say } from "./terminal.js";

const EXAMPLES = fileURLToPath(new URL("../../../examples", import.meta.url));
const SCHEMA = fileURLToPath(new URL("../../workspace.schema.json", import.meta.url));

/** The first comment of an example's `fastformula.yaml` that starts like this says what to run first. */
const FIRST_COMMAND = /^# Try: (.*)$/m;

/** Copies one of the package's example workspaces. It never replaces a file. */
export function init(folder: string, example: string): void {
  const examples = readdirSync(EXAMPLES).filter((name) => existsSync(join(EXAMPLES, name, ROOT_FILE)));
  if (!examples.includes(example))
    throw new CommandError(`there is no example ${example}`, `choose from: ${examples.join(", ")}`);
  const source = join(EXAMPLES, example);
  const files = findFiles(source, /./).map((file) => relative(source, file));
  const taken = [ROOT_FILE, ...files].find((file) => lstatSync(join(folder, file), { throwIfNoEntry: false }));
  if (taken)
    throw new CommandError(`${join(folder, taken)} already exists, so nothing was written`, "choose another folder");

  for (const file of files.filter((each) => each !== ROOT_FILE)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    copyFileSync(join(source, file), join(folder, file), constants.COPYFILE_EXCL);
  }
  // This file comes last, since it is what makes the folder a workspace.
  const settings = readFileSync(join(source, ROOT_FILE), "utf8");
  writeFileSync(join(folder, ROOT_FILE), schemaComment(folder) + settings, { flag: "wx" });

  say(`Made a workspace in ${folder === "." ? "this folder" : printable(folder)}.`);
  const command = FIRST_COMMAND.exec(settings)?.[1];
  if (command) say(`${folder === "." ? "Try" : "There, try"}: ${command}`);
}

/** Points editors at the schema, if the package is installed in a project that holds the folder. */
function schemaComment(folder: string): string {
  const path = relative(folder, SCHEMA).replaceAll(sep, "/");
  return /^(\.\.\/)*node_modules\//.test(path) ? `# yaml-language-server: $schema=${path}\n` : "";
}
