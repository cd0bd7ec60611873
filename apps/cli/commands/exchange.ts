// The commands that bring formulas in from Oracle, and run them as Oracle does.

import { type Command, Option } from "commander";
import { FREQUENCIES } from "../../../authoring/simulate/frequencies.js";
import {
  addFormulaChoice,
  addFormulaOptions,
  addLimitOptions,
  addTableOptions,
  collect,
  dateOrderOption,
  projectOption,
  traceLimitOption,
} from "../options.js";

export function addImportCommand(program: Command): void {
  program
    .command("import")
    .description("make or update a workspace from Oracle's exports and loader files")
    .argument("<file...>", "loader zips and .dat files; a query's XML, CSV or xlsx; lookups and value sets")
    .requiredOption("--into <folder>", "the workspace, which is made if it is not there")
    .option("--map <heading=column>", "say what one of your own headings is; it may be repeated", collect)
    .option("--group <name>", "take only this legislative data group, and what is global")
    .option("--sheet <name>", "take only this sheet of a workbook")
    .addOption(dateOrderOption())
    .option("--dry-run", "show what would change, and write nothing")
    .option("--overwrite", "replace whatever has been edited here with what the export has")
    .option("--overwrite-only <name>", "the same for one definition; it may be repeated", collect)
    .option("--keep <name>", "settle a conflict by keeping what is here; it may be repeated", collect)
    .action(async (files, options) => {
      await (await import("../import.js")).importCommand(files, options);
    });
}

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
    .addOption(traceLimitOption())
    .addOption(projectOption());
  addLimitOptions(addTableOptions(addFormulaOptions(command))).action(async (file, options) => {
    await (await import("../simulate.js")).simulate(file, options);
  });
}
