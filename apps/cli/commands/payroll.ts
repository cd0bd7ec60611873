import { type Command, InvalidArgumentError, Option } from "commander";
import { addLimitOptions } from "../options.js";

const MOST_WORKERS = 64;

function parseWorkers(text: string): number {
  const count = /^\d+$/.test(text) ? Number(text) : 0;
  if (count < 1 || count > MOST_WORKERS) throw new InvalidArgumentError(`Give a number from 1 to ${MOST_WORKERS}.`);
  return count;
}

export function addPayrollCommand(program: Command): void {
  const command = program
    .command("payroll")
    .description("run a workspace's payroll for one period")
    .argument("[workspace]", "its folder", ".")
    .requiredOption("--period <period>", "a month such as 2026-01, a period's name, or a day in the period")
    .option("--output <folder>", "where results, closing balances and messages go, whole or not at all")
    .option(
      "--opening <folder>",
      "the output of the period before; give it again for a payroll that somebody has left for this one",
      (folder, folders: string[] = []) => [...folders, folder],
    )
    .option("--payroll <name>", "the payroll, if the period fits more than one")
    .option("--set <name>", "pay only this assignment set")
    .option("--remaining", "open with a run of the same period, and pay only those whom it has not paid")
    .addOption(
      new Option(
        "--supplementary",
        "open with a run of the same period, and pay only the one-off entries that are new",
      ).conflicts("remaining"),
    )
    .option("--accept-edits", "take an opening whose values have been changed since it was written")
    .option("--replace", "let the output take the place of an earlier run's folder")
    .option("--workers <count>", "how many threads share the people", parseWorkers, 1)
    .option("--explain <assignment>", "show each statement that runs for one assignment");
  addLimitOptions(command).action(async (path, options) =>
    (await import("../payroll/payroll.js")).payroll(path, options),
  );
}
