// `build --hdl`.

import { statSync } from "node:fs";
import { basename } from "node:path";
import type { SourceFormula } from "../../authoring/project/formula.js";
import { FileError } from "../../authoring/text/errors.js";
import { formatOf } from "../../node/files/formats.js";
import { writeWholeFile } from "../../node/files/output.js";
import type { ProjectReader } from "../../node/project/workspaces.js";
import { readDay } from "./days.js";
import { CommandError } from "./exit.js";
import { paint, plural, printable, report, say, show } from "./terminal.js";

export interface ZipOptions {
  readonly hdl?: string;
  readonly owner?: string;
  readonly startDate?: string;
  readonly purgeFutureChanges?: boolean;
}

/** The day from which Oracle's own samples start, which is before anything that could use a formula. */
const USUAL_START = "1951-01-01";

export function checkZipUsage({ hdl, owner, startDate, purgeFutureChanges }: ZipOptions): void {
  if (hdl === undefined) {
    const given = { "--owner": owner, "--start-date": startDate, "--purge-future-changes": purgeFutureChanges };
    const [flag] = Object.entries(given).find(([, value]) => value !== undefined) ?? [];
    if (flag) throw new CommandError(`${flag} needs --hdl`);
    return;
  }
  if (!/\.zip$/i.test(hdl)) throw new CommandError(`${hdl} is not named as a zip`, "as in --hdl Formulas.zip");
  if (statSync(hdl, { throwIfNoEntry: false })?.size && formatOf(hdl) !== "zip") {
    throw new FileError({ file: hdl }, "this is not a zip, so it was not replaced", "choose another name");
  }
  if (!owner?.trim()) {
    const hint = "give a source system owner that your server knows, as in --owner HRC_SQLLOADER";
    throw new CommandError("--hdl needs --owner", hint);
  }
}

export async function writeZip(
  file: string,
  reader: ProjectReader,
  formulas: readonly SourceFormula[],
  inputs: readonly string[],
  options: ZipOptions & { readonly type?: string },
): Promise<void> {
  const { loaderZip } = await import("../../node/exchange/hdl-zip.js");
  const startDate = String(readDay("--start-date", options.startDate ?? USUAL_START)).slice(0, 10);
  const bytes = await loaderZip(reader, formulas, {
    ...options,
    owner: options.owner?.trim() ?? "",
    startDate,
    notify: show,
  });
  await writeWholeFile(file, (write) => write(bytes), { inputs });
  if (!/^[a-z\d]+\.zip$/i.test(basename(file))) {
    report("note", "older editions of the loader take only letters and digits in the name of a zip");
  }
  const names = new Set(formulas.map(({ inspection }) => inspection.name.toUpperCase()));
  const versions = formulas.length > names.size ? ` in ${plural(formulas.length, "version")}` : "";
  const purge = `PURGE_FUTURE_CHANGES ${options.purgeFutureChanges ? "Y" : "N"}`;
  say(paint("good", `Wrote ${plural(names.size, "formula")}${versions} to ${printable(file)}, with ${purge}.`));
  say("No Oracle system has loaded a zip that fastformula wrote, so try it on a test server first.");
}
