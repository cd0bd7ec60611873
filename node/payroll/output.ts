// The folder that a run is written to. It may take the place of an earlier run, and of nothing else.

import { existsSync, statSync } from "node:fs";
import { explainSystemError, RequestError } from "../../authoring/text/errors.js";
import { RUN_FILES, type RunHeader } from "../../hrms/payroll/format.js";
import { contentsOf, type OutputOptions, writeWholeFolder } from "../files/output.js";
import { readRunHeader } from "./folder.js";

interface RunFolderOptions extends OutputOptions {
  readonly replace?: boolean;
  readonly onWarning?: (warning: string) => void;
}

/** Throws unless a run may be written to the folder. Gives the header of the run that it would replace. */
export function checkOutput(folder: string, replace = false): RunHeader | undefined {
  if (folder === "") throw new RequestError("--output needs the name of a folder");
  if (!existsSync(folder)) return undefined;
  if (!statSync(folder).isDirectory()) throw new RequestError(`${folder} is a file`, "give --output a folder");
  let names: string[];
  try {
    names = contentsOf(folder);
  } catch (error) {
    throw explainSystemError(folder, error);
  }
  if (names.length === 0) return undefined;
  const refusal = (reason: string) => new RequestError(`${folder} ${reason}`, "choose another folder");
  const other = names.find((name) => !Object.values<string>(RUN_FILES).includes(name));
  if (other !== undefined) throw refusal(`holds ${other}, which no payroll run wrote`);
  if (!names.includes(RUN_FILES.header)) throw refusal(`has no ${RUN_FILES.header}, so its ${names[0]} is not a run's`);
  const header = readRunHeader(folder);
  if (!replace) throw new RequestError(`${folder} already holds a run`, "choose another folder, or add --replace");
  return header;
}

export async function writeRunFolder<T extends { readonly header: RunHeader }>(
  folder: string,
  fill: (path: string) => Promise<T>,
  { replace, inputs, onWarning }: RunFolderOptions,
): Promise<T> {
  let earlier = checkOutput(folder, replace);
  const checkEarlier = () => {
    earlier = checkOutput(folder, replace);
  };
  const result = await writeWholeFolder(folder, fill, { inputs, checkEarlier, marker: RUN_FILES.header });
  const { payroll, period, set } = result.header;
  if (earlier && set !== undefined && earlier.set !== set) {
    const hint = "to pay them again, run with --remaining and this run as the opening";
    onWarning?.(
      `${folder} now holds only the set ${set}: replacing its run has dropped everybody else's results; ${hint}`,
    );
  }
  if (earlier && (earlier.payroll !== payroll || earlier.period.name !== period.name)) {
    const which = earlier.payroll === payroll ? `for ${period.name}` : `of ${payroll}`;
    onWarning?.(
      `${folder} held the run of ${earlier.payroll} for ${earlier.period.name}, which this run ${which} has replaced`,
    );
  }
  return result;
}
