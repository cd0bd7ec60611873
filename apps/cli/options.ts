// The options that several commands share.

import { type Command, InvalidArgumentError, Option } from "commander";
import type { CompileChoices } from "../../authoring/scenario/hints.js";
import type { Limits } from "../../runtime/api.js";
import { DIALECT_NAMES } from "../../runtime/format/dialects.js";

export interface FormulaOptions extends CompileChoices {
  readonly data?: string;
  readonly project?: string;
}

export function projectOption(): Option {
  return new Option("--project <folder>", "outside a workspace, look for called formulas anywhere under this folder");
}

/** Adds the argument and the option that say which formula a command is for. */
export function addFormulaChoice(command: Command): Command {
  return command
    .argument("<file>", "the formula's file, its name in the workspace, or a bundle")
    .option("--formula <name>", "which of a bundle's formulas");
}

/** Adds the options that settle how a formula is compiled. */
export function addFormulaOptions(command: Command): Command {
  const dialect = new Option("--dialect <name>", "instead of its type's, or the earliest in which it is valid").choices(
    DIALECT_NAMES,
  );
  const choose = dialect.parseArg;
  return command
    .addOption(dialect.argParser((name) => choose?.(name.toLowerCase(), undefined)))
    .option("--type <name>", "the formula type, instead of that in its header comment or its workspace")
    .option("--strict", "take no unknown name for a database item or a function")
    .option("--data <file>", "YAML or JSON with inputs, items, tables and stand-ins");
}

/** Adds the options that settle how tables are read. Commander names them as `TableOptions` does. */
export function addTableOptions(command: Command): Command {
  return command
    .option("--sheet <name>", "the sheet of a workbook, by name or number")
    .addOption(
      new Option("--decimal <mark>", "the decimal mark, where 1,234 leaves it open").choices(["point", "comma"]),
    )
    .addOption(dateOrderOption());
}

export function dateOrderOption(): Option {
  return new Option("--date-order <order>", "the order, where 03/04/2024 leaves it open").choices(["dmy", "mdy"]);
}

/** For an option that may be repeated. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function traceLimitOption(): Option {
  return new Option("--trace-limit <events>", "trace, and keep this many events instead of 10,000")
    .argParser((text) => readCount(text, 1_000_000))
    .implies({ trace: true });
}

const MEBIBYTE = 2 ** 20;
/** The VM counts a run's memory in 31 bits. */
const MOST_MEBIBYTES = 2047;

export interface LimitOptions {
  readonly maxSteps?: number;
  readonly maxMemory?: number;
}

/** Adds the options that set the budgets of each run of a formula. */
export function addLimitOptions(command: Command): Command {
  return command
    .option("--max-steps <count>", "the steps that a run may take, instead of 200,000,000", (text) =>
      readCount(text, Number.MAX_SAFE_INTEGER),
    )
    .option("--max-memory <MiB>", "the memory that a run may take, instead of 128", (text) =>
      readCount(text, MOST_MEBIBYTES),
    );
}

export function limitsOf({ maxSteps, maxMemory }: LimitOptions): Limits {
  return { steps: maxSteps, memory: maxMemory && maxMemory * MEBIBYTE, optionPrefix: "--max-" };
}

function readCount(text: string, most: number): number {
  const count = /^(\d+|\d{1,3}([,_]\d{3})+)$/.test(text) ? Number(text.replace(/\D/g, "")) : 0;
  if (count < 1 || count > most) throw new InvalidArgumentError(`Give a whole number from 1 to ${most}.`);
  return count;
}
