// The files of a zip for HCM Data Loader: FastFormula.dat, and each formula's text in ClobFiles. The same formulas always
// give the same files, in the same order.

import { addDays, byStart } from "../../hrms/effective-dates.js";
import { itemName } from "../../hrms/names.js";
import type { OracleKeys } from "../../hrms/schema/rules.js";
import { CannotRun, type Message, type Notify, note, plural, warning } from "../text/errors.js";
import { formatDate, formatLine } from "./dat.js";
import type { Dated } from "./entry.js";

/** One dated version. */
export interface OutgoingFormula extends Dated {
  readonly file: string;
  readonly name: string;
  readonly type?: string;
  readonly description?: string;
  readonly oracle?: OracleKeys;
  /** With its own line ends. */
  readonly text: string;
}

export interface LoadOptions {
  /** The source system's owner, for a formula that was not imported with one. */
  readonly owner: string;
  readonly purgeFutureChanges?: boolean;
  /** The first day of a formula that has none. */
  readonly startDate: string;
  readonly notify: Notify;
}

const LONGEST_CODE = 80;
/** A blank would say "no change" of these, so each is left out unless some formula has it. */
const OPTIONAL = ["EffectiveEndDate", "Description", "LegislativeDataGroupName", "LegislativeDataGroupId"];

/** By their paths in the zip. Throws `CannotRun` if a formula lacks what Oracle needs. */
export function loaderFiles(formulas: readonly OutgoingFormula[], options: LoadOptions): Map<string, string> {
  const { owner, purgeFutureChanges, startDate, notify } = options;
  const ordered = formulas.toSorted(
    (left, right) => Number(left.name > right.name) - Number(left.name < right.name) || byStart(left, right),
  );
  const mistakes: Message[] = [];
  const clobs = new Map<string, string>();
  const records = ordered.map((formula, index) => {
    const { file, name, type, description, oracle = {}, text, from = startDate, to } = formula;
    const refuse = (message: string, hint: string) => mistakes.push({ file, severity: "error", message, hint });
    // An imported code goes back as it came, since it is how Oracle knows the formula.
    const code = oracle.code ?? itemName(name);
    if (!type) refuse(`${name} has no formula type`, 'add "Formula Type:" to its header comment, or give --type');
    if (code.length > LONGEST_CODE) refuse(`the name ${code} is over ${LONGEST_CODE} characters`, "shorten it");
    if (to && to < from) refuse(`${name} ends on ${to}, before ${from}`, "give it a first day, or give --start-date");
    const earlier = ordered[index - 1];
    if (earlier?.name === name && earlier.to && addDays(earlier.to, 1) < from) {
      notify({
        file,
        ...warning(
          `${name} has no version from ${addDays(earlier.to, 1)} until this one, and the loader allows no gap`,
        ),
      });
    }
    const stem = `ClobFiles/${code.replace(/[^A-Z\d]/gi, "").toUpperCase()}${from.replaceAll("-", "")}`;
    let path = `${stem}.txt`;
    for (let count = 2; clobs.has(path); count++) path = `${stem}N${count}.txt`;
    clobs.set(path, text);
    return {
      SourceSystemOwner: oracle.source_owner ?? owner,
      SourceSystemId: oracle.source_id ?? `FF_${itemName(name)}`,
      EffectiveStartDate: formatDate(from),
      EffectiveEndDate: to && formatDate(to),
      FormulaCode: code,
      FormulaTypeCode: type,
      FormulaName: oracle.name ?? oracle.code ?? name,
      Description: description,
      FormulaText: path.slice("ClobFiles/".length),
      "LegislativeDataGroupId(SourceSystemId)": oracle.group_source_id,
      LegislativeDataGroupName: oracle.group_source_id ? undefined : oracle.group_name,
      LegislativeDataGroupId: oracle.group_source_id || oracle.group_name ? undefined : oracle.group_id,
    } as Record<string, string | undefined>;
  });
  const keys = new Map<string, string>();
  for (const [index, { SourceSystemOwner, SourceSystemId }] of records.entries()) {
    const [key, { file, name }] = [`${SourceSystemOwner} ${SourceSystemId}`, ordered[index]];
    const message = `${name} and ${keys.get(key)} would have one source key, ${key}`;
    if ((keys.get(key) ?? name) !== name) mistakes.push({ file, severity: "error", message, hint: "rename one" });
    keys.set(key, name);
  }
  if (mistakes.length > 0) throw new CannotRun("nothing was written", undefined, mistakes);

  const count = (holds: (record: (typeof records)[number]) => unknown) =>
    new Set(records.filter(holds).map((each) => each.FormulaCode)).size;
  const [others, byId] = [
    count((each) => each.SourceSystemOwner !== owner),
    count((each) => each.LegislativeDataGroupId),
  ];
  if (others > 0)
    notify(note(`the source key that was imported with ${plural(others, "formula")} is kept, in place of ${owner}`));
  if (byId > 0) {
    const reason = `the legislative data group of ${plural(byId, "formula")} is known only by its id, which holds on one server alone`;
    notify(warning(reason, "add group_name under oracle: in the definitions, or export LEGISLATIVE_DATA_GROUP_NAME"));
  }
  const attributes = Object.keys(records[0]).filter(
    (name) => !OPTIONAL.includes(name) || records.some((each) => each[name]),
  );
  const lines = [
    `SET PURGE_FUTURE_CHANGES ${purgeFutureChanges ? "Y" : "N"}\n`,
    formatLine(["METADATA", "FastFormula", ...attributes]),
    ...records.map((record) => formatLine(["MERGE", "FastFormula", ...attributes.map((name) => record[name] ?? "")])),
  ];
  return new Map([["FastFormula.dat", lines.join("")], ...clobs]);
}
