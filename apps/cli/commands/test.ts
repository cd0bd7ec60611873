import type { Command } from "commander";
import { addLimitOptions } from "../limit-options.js";
import { addTableOptions } from "../table-options.js";
import { traceLimitOption } from "../trace-options.js";

export function addTestCommand(program: Command): void {
  const command = program
    .command("test")
    .description("run the cases in NAME.test.yaml and NAME.test.csv files")
    .argument("[path...]", "test files, formulas or folders", ["."])
    .option("--filter <text>", "only the cases whose names hold this text")
    .option("--watch", "run again whenever a file changes")
    .option("--trace", "show the trace of each case that fails")
    .addOption(traceLimitOption())
    .option("--junit <file>", "write the results as JUnit XML")
    .option("--coverage", "show which lines and branches ran")
    .option("--lcov <file>", "write the coverage in lcov's format too");
  addLimitOptions(addTableOptions(command)).action(async (paths, options) => {
    if (options.watch) await (await import("../test/watch.js")).watch(paths, options);
    else await (await import("../test/test.js")).test(paths, options);
  });
}
