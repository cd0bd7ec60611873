// The commands that bring formulas in from Oracle, and run them as Oracle does.

import { type Command, Option } from "commander";
import { FREQUENCIES } from "../../../authoring/simulate/frequencies.js";
import { addFormulaChoice, addFormulaOptions, addLimitOptions, addTableOptions, traceLimitOption } from "../options.js";

export function addSimulateCommand(program: Command): void {
  const command = addFormulaChoice(program.command("simulate"))
    .description("run a loader formula, a time rule or an accrual plan, call after call, as Oracle does")
    .option("--input <file>", "a vendor's file for a loader formula, or a time card as CSV or xlsx")
    .option("--output <path>", "the folder for loader files, or a CSV file for a table")
    .option("--replace", "replace the loader files of an earlier simulation")
    .option("--from <day>", "the first day of an accrual's first period")
    .option("--to <day>", "a day of its last period")
    .addOption(new Option("--frequency <name>", "of its periods, instead of monthly").choices(Object.keys(FREQUENCIES)))
    .option("--json", "print the table as an array of objects")
    .option("--trace", "show each statement of each call, with its values")
    .addOption(
      new Option("--trace-at <place>", "trace only the calls for this line, or the period from this day").implies({
        trace: true,
      }),
    )
    .addOption(traceLimitOption());
  addLimitOptions(addTableOptions(addFormulaOptions(command))).action(async (file, options) => {
    await (await import("../simulate.js")).simulate(file, options);
  });
}
