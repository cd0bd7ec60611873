import { type Command, Option } from "commander";

/** Adds the options that settle how tables are read. Commander names them as `TableOptions` does. */
export function addTableOptions(command: Command): Command {
  return command
    .option("--sheet <name>", "the sheet of a workbook, by name or number")
    .addOption(
      new Option("--decimal <mark>", "the decimal mark, where 1,234 leaves it open").choices(["point", "comma"]),
    )
    .addOption(
      new Option("--date-order <order>", "the order, where 03/04/2024 leaves it open").choices(["dmy", "mdy"]),
    );
}
