import { type Command, Option } from "commander";
import { DIALECT_NAMES, type Dialect } from "../../runtime/format/dialects.js";

export interface FormulaOptions {
  readonly dialect?: Dialect;
  readonly strict?: boolean;
  readonly data?: string;
}

export interface ChoiceOptions extends FormulaOptions {
  readonly formula?: string;
  /** Where a name is looked for, if not from the current folder. */
  readonly folder?: string;
}

/** Adds the argument and the option that say which formula a command is for. */
export function addFormulaChoice(command: Command): Command {
  return command
    .argument("<file>", "the formula's file, its name in the workspace, or a bundle")
    .option("--formula <name>", "which of a bundle's formulas");
}

/** Adds the options that settle how a formula is compiled. */
export function addFormulaOptions(command: Command): Command {
  const dialect = new Option("--dialect <name>", "instead of the earliest in which it is valid").choices(DIALECT_NAMES);
  const choose = dialect.parseArg;
  return command
    .addOption(dialect.argParser((name) => choose?.(name.toLowerCase(), undefined)))
    .option("--strict", "take no unknown name for a database item or a function")
    .option("--data <file>", "YAML or JSON with inputs, items, tables and stand-ins");
}
