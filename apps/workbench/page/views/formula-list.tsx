import { batch, computed } from "@preact/signals";
import { findOracleType } from "../../../../compiler/formula-types/formula-types.js";
import { covers } from "../../../../hrms/effective-dates.js";
import { chooseFiles } from "../state/dropped-files.js";
import { byName, chosenFile, current, formulas } from "../state/formulas.js";
import { openDialog } from "../state/layout.js";
import { summaries } from "../state/problems.js";
import { showWholeRun } from "../state/run.js";
import { IS_WORKSPACE } from "../state/stored.js";
import { effectiveDate, workspace } from "../state/workspace.js";
import { type Listed, Sidebar } from "./sidebar.js";

const NO_TYPE = "No type";
const { compare } = new Intl.Collator("en", { numeric: true });

/** As text, which most keys leave equal, so that a list of a thousand is not sorted and drawn again for each. */
const listed = computed(() => {
  // In a workspace, one entry stands for all the versions of a name.
  const groups = IS_WORKSPACE ? [...byName.value.values()] : formulas.value.map((formula) => [formula]);
  const entries = groups.map((versions): Omit<Listed, "choose"> => {
    const inEffect = versions.find((version) => covers(version, effectiveDate.value));
    const { name, type = NO_TYPE, file } = inEffect ?? versions[0];
    const problems = versions.flatMap((version) => summaries.value.get(version.file)?.problems ?? []);
    return {
      key: file,
      name,
      group: type,
      severity: (problems.find(({ severity }) => severity === "error") ?? problems.at(0))?.severity,
      isChosen: versions.some((version) => version.file === current.value?.file),
      isUnsaved: versions.some(({ isUnsaved }) => isUnsaved),
      isOutOfDate: !inEffect,
    };
  });
  return JSON.stringify(entries);
});

export function FormulaList() {
  const entries = (JSON.parse(listed.value) as Listed[]).map((entry) => ({
    ...entry,
    // People spell one type in many ways.
    group: findOracleType(entry.group)?.name ?? entry.group ?? NO_TYPE,
    choose: () =>
      batch(() => {
        showWholeRun();
        chosenFile.value = entry.key;
      }),
  }));
  entries.sort(
    (left, right) =>
      Number(left.group === NO_TYPE) - Number(right.group === NO_TYPE) ||
      compare(left.group, right.group) ||
      compare(left.name, right.name),
  );
  return (
    <Sidebar noun="formula" entries={entries} onNew={() => openDialog("new")} onOpen={chooseFiles}>
      {workspace.value?.notes.map((note) => (
        <p key={note} class="aside">
          {note}
        </p>
      ))}
    </Sidebar>
  );
}
