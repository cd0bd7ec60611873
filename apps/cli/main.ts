#!/usr/bin/env node
// The command parses arguments and prints, and leaves all else to authoring/ and node/. commands/ declares the arguments.
// Data goes to standard output and messages to standard error (terminal.ts), and exit.ts turns errors into exit statuses.

import { readFileSync } from "node:fs";
import { Command } from "commander";
import { addImportCommand, addSimulateCommand } from "./commands/exchange.js";
import {
  addBuildCommand,
  addCheckCommand,
  addDisassembleCommand,
  addFormatCommand,
  addInspectCommand,
  addReferencesCommand,
  addRunCommand,
  addTestCommand,
} from "./commands/formulas.js";
import { addPayrollCommand } from "./commands/payroll.js";
import { addUseCommands } from "./commands/uses.js";
import {
  addInitCommand,
  addItemsCommand,
  addLanguageServerCommand,
  addWorkbenchCommand,
} from "./commands/workspace.js";
import { endOnError } from "./exit.js";
import { printable } from "./terminal.js";
import { usageHint } from "./typos.js";

/** Each adds itself to the program, and imports what it needs only when it is run. */
const COMMANDS: ((program: Command) => void)[] = [
  addRunCommand,
  addCheckCommand,
  addFormatCommand,
  addTestCommand,
  addInspectCommand,
  addReferencesCommand,
  addBuildCommand,
  addDisassembleCommand,
  addImportCommand,
  addSimulateCommand,
  addPayrollCommand,
  addUseCommands,
  addInitCommand,
  addItemsCommand,
  addWorkbenchCommand,
  addLanguageServerCommand,
];

const { version } = JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url), "utf8"));
const program = new Command("fastformula")
  .description("Check, run and test Oracle FastFormula without Oracle.")
  .version(version)
  .showHelpAfterError("(add --help to see the usage)")
  .configureOutput({
    outputError: (message, write) => {
      const hint = usageHint(message);
      write(printable(hint ? `${message}   hint: ${hint}\n` : message));
    },
  })
  .exitOverride();
for (const addTo of COMMANDS) addTo(program);

// Nobody is left to read the messages, but the results are still wanted.
process.stderr.on("error", () => {});
process.on("uncaughtException", endOnError);
await program.parseAsync().catch(endOnError);
