import { type Command, Option } from "commander";
import { DIALECT_NAMES, type Dialect } from "../../runtime/format/dialects.js";

export interface FormulaOptions {
  readonly dialect?: Dialect;
  readonly strict?: boolean;
  readonly data?: string;
}

/** Adds the options that settle how a formula is compiled. */
export function addFormulaOptions(command: Command): Command {
  return command
    .addOption(new Option("--dialect <name>", "instead of the earliest in which it is valid").choices(DIALECT_NAMES))
    .option("--strict", "take no unknown name for a database item or a function")
    .option("--data <file>", "YAML or JSON with inputs, items, tables and stand-ins");
}
