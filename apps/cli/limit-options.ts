import { type Command, InvalidArgumentError } from "commander";
import type { Limits } from "../../runtime/api.js";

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
  return { steps: maxSteps, memory: maxMemory && maxMemory * MEBIBYTE };
}

/** The engine's advice names its own options, which a user of the command cannot set. */
export function withLimitFlags(reason: string): string {
  return reason.replace(/raise limits\.(steps|memory)/, "raise --max-$1");
}

function readCount(text: string, most: number): number {
  const count = /^(\d+|\d{1,3}([,_]\d{3})+)$/.test(text) ? Number(text.replace(/\D/g, "")) : 0;
  if (count < 1 || count > most) throw new InvalidArgumentError(`Give a whole number from 1 to ${most}.`);
  return count;
}
