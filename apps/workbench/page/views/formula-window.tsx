import { covers, formatRange } from "../../../../hrms/effective-dates.js";
import { itemName } from "../../../../hrms/names.js";
import { DIALECT_NAMES, type Dialect } from "../../../../runtime/format/dialects.js";
import { editor } from "../editor/editor.js";
import { SHORTCUTS, tip } from "../keys.js";
import type { Ran } from "../state/execute.js";
import { chooseVersion, discardDraft, keepDraft, save, setDialect, verify } from "../state/formula-actions.js";
import { chosenFile, current, formulas, type OpenFormula, versionsOf } from "../state/formulas.js";
import { openDialog, sideShown, sideWidth } from "../state/layout.js";
import { shown } from "../state/run.js";
import { unlessSaving } from "../state/saving.js";
import { IS_PLAYGROUND } from "../state/stored.js";
import { effectiveDate, workspace } from "../state/workspace.js";
import { Banner, Button, Select, Tabs } from "./controls.js";
import { Dock } from "./dock.js";
import { ItemsPanel } from "./items-panel.js";
import { RunPanel } from "./run-panel.js";
import { type Listed, Sidebar } from "./sidebar.js";
import { Splitter } from "./splitter.js";

const NO_TYPE = "No type";

export function FormulaWindow() {
  return (
    <div class="window">
      <Sidebar noun="formula" entries={listFormulas()} onNew={() => openDialog("new")}>
        {workspace.value?.notes.map((note) => (
          <p key={note} class="aside">
            {note}
          </p>
        ))}
      </Sidebar>
      {shown.value ? (
        <>
          <main class="work">
            <Toolbar {...shown.value} />
            <Warnings formula={shown.value.formula} />
            <div class="editor" ref={mountEditor} />
            <Dock {...shown.value} />
          </main>
          <aside class="side">
            <Splitter label="Width of the run panel" size={sideWidth} edge="left" />
            <div class="bar">
              <Tabs
                label="Tools"
                chosen={sideShown}
                tabs={[
                  ["run", "Run"],
                  ["items", "Show Items"],
                ]}
              />
            </div>
            {sideShown.value === "run" ? <RunPanel /> : <ItemsPanel />}
          </aside>
        </>
      ) : (
        <main class="work blank">
          <p>There is no formula here yet.</p>
          <Button kind="primary" onClick={() => openDialog("new")}>
            Write one
          </Button>
        </main>
      )}
    </div>
  );
}

function mountEditor(parent: HTMLElement | null): void {
  parent?.append(editor.dom);
}

/** One entry for all the versions of a name. */
function listFormulas(): Listed[] {
  const byName = new Map<string, OpenFormula[]>();
  for (const formula of formulas.value) {
    const key = IS_PLAYGROUND ? formula.file : itemName(formula.name);
    byName.set(key, [...(byName.get(key) ?? []), formula]);
  }
  const entries = [...byName].map(([key, versions]) => {
    const inEffect = versions.find((version) => covers(version, effectiveDate.value));
    const { name, type, file } = inEffect ?? versions[0];
    return {
      key,
      name,
      group: type ?? NO_TYPE,
      isChosen: versions.some((version) => version.file === current.value?.file),
      isUnsaved: versions.some(({ isUnsaved }) => isUnsaved),
      isOutOfDate: !inEffect,
      choose() {
        chosenFile.value = file;
      },
    };
  });
  return entries.sort(
    (left, right) =>
      Number(left.group === NO_TYPE) - Number(right.group === NO_TYPE) ||
      left.group.localeCompare(right.group) ||
      left.name.localeCompare(right.name),
  );
}

function Toolbar({ formula, checked }: Ran) {
  const versions = IS_PLAYGROUND ? [] : versionsOf(formula.name);
  const { dialect } = checked.analysis.inspection;
  const namedDialect = formula.saved?.options.dialect ?? "";
  return (
    <div class="bar toolbar">
      <h2>{formula.name}</h2>
      {formula.file !== current.value?.file && <span class="tag">called by {current.value?.name}</span>}
      {versions.some(({ from, to }) => from || to) && (
        <Select
          aria-label="Version"
          value={formatRange(formula)}
          choices={versions.map(formatRange)}
          onValue={(span) => chooseVersion(versions.find((each) => formatRange(each) === span) ?? formula)}
        />
      )}
      {IS_PLAYGROUND && (
        <Select
          aria-label="Dialect"
          value={namedDialect}
          choices={[["", namedDialect ? "detect the dialect" : `${dialect}, detected`], ...DIALECT_NAMES]}
          onValue={(name) => setDialect(formula, (name || undefined) as Dialect | undefined)}
        />
      )}
      <span class="place">{IS_PLAYGROUND ? "" : `${formula.file} · ${dialect}`}</span>
      {(IS_PLAYGROUND || formula.isUnsaved) && (
        <Button kind="quiet" onClick={() => openDialog("remove")}>
          {IS_PLAYGROUND ? "Remove" : "Revert"}
        </Button>
      )}
      <Button kind="quiet" onClick={() => openDialog("copy")}>
        Copy
      </Button>
      <Button title={tip(SHORTCUTS.verify)} onClick={verify}>
        Verify
      </Button>
      <Button
        id="save"
        title={tip(SHORTCUTS.save)}
        disabled={!IS_PLAYGROUND && !formula.isUnsaved}
        onClick={() => unlessSaving(() => save(formula))}
      >
        {IS_PLAYGROUND ? "Download" : "Save"}
      </Button>
    </div>
  );
}

function Warnings({ formula }: { formula: OpenFormula }) {
  return (
    <div>
      {formula.isOutdated && (
        <Banner>
          <span>
            {formula.file} has {formula.saved ? "changed on" : "gone from the"} disk since you began to edit it.
          </span>
          <Button onClick={() => keepDraft(formula)}>Keep mine</Button>
          <Button onClick={() => discardDraft(formula)}>{formula.saved ? "Take the disk's" : "Let it go"}</Button>
        </Banner>
      )}
      {formula.file === current.value?.file && !covers(formula, effectiveDate.value) && (
        <Banner>
          <span>
            {formula.name} has no version on {effectiveDate.value}.
          </span>
          <Button onClick={() => chooseVersion(formula)}>Go to this version's dates</Button>
        </Banner>
      )}
    </div>
  );
}
