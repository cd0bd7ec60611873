import { foldAll, unfoldAll } from "@codemirror/language";
import { covers, formatRange } from "../../../../hrms/effective-dates.js";
import { DIALECT_NAMES, type Dialect } from "../../../../runtime/format/dialects.js";
import { editor } from "../editor/editor.js";
import { SHORTCUTS, tip } from "../keys.js";
import type { Ran } from "../state/execute.js";
import { setup } from "../state/form.js";
import { chooseVersion, discardDraft, keepDraft, save, saveAll, verify } from "../state/formula-actions.js";
import { current, dialects, type OpenFormula, versionsOf } from "../state/formulas.js";
import { openDialog, sideShown, sideWidth } from "../state/layout.js";
import { askToRename } from "../state/renaming.js";
import { shown } from "../state/run.js";
import { unlessSaving } from "../state/saving.js";
import { showUses, targetOf } from "../state/search.js";
import { driver } from "../state/simulation.js";
import { IS_PLAYGROUND, IS_WORKSPACE } from "../state/stored.js";
import { effectiveDate } from "../state/workspace.js";
import { Banner, Button, type Command, Menu, Select, Tabs } from "./controls.js";
import { Dock } from "./dock.js";
import { FormulaList } from "./formula-list.js";
import { ItemsPanel } from "./items-panel.js";
import { RunPanel } from "./run-panel.js";
import { Splitter } from "./splitter.js";
import { TypePanel } from "./type-panel.js";

const COMMANDS: readonly Command[] = [
  SHORTCUTS.format,
  SHORTCUTS.search,
  SHORTCUTS.uses,
  SHORTCUTS.rename,
  { label: "Fold all", startsGroup: true, act: () => foldAll(editor) },
  { label: "Unfold all", act: () => unfoldAll(editor) },
  { label: "Find what calls the formula", startsGroup: true, act: () => showUses(targetOf()) },
  { label: "Rename the formula…", act: () => askToRename(targetOf()) },
  { label: "Copy the formula…", act: () => openDialog("copy") },
  { label: "Delete the formula…", act: () => openDialog("delete") },
  ...(IS_PLAYGROUND ? [] : [{ label: "Save all", startsGroup: true, act: () => unlessSaving(saveAll) }]),
];

export function FormulaWindow() {
  const tab = sideShown.value === "simulate" && !driver.value ? "run" : sideShown.value;
  return (
    <div class="window">
      <FormulaList />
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
                shown={tab}
                tabs={[
                  ["run", "Run"],
                  ...(driver.value ? [["simulate", "Simulate"] as const] : []),
                  ["items", "Show Items"],
                  ["type", "Type"],
                ]}
              />
            </div>
            {(tab === "run" || tab === "simulate") && <RunPanel />}
            {tab === "items" && <ItemsPanel />}
            {tab === "type" && <TypePanel {...shown.value} />}
          </aside>
        </>
      ) : (
        <main class="work blank">
          <p>There is no formula here yet. Drop some files on the page, or</p>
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

function Toolbar({ formula, checked }: Ran) {
  const versions = IS_WORKSPACE ? versionsOf(formula.name) : [];
  const { dialect } = checked.analysis.inspection;
  const namedDialect = checked.options.dialect ?? "";
  return (
    <div class="bar toolbar">
      <h2 title={formula.name}>{formula.name}</h2>
      {formula.file !== current.value?.file && (
        <span class="tag">
          {setup.value?.simulation ? "run with" : "called by"} {current.value?.name}
        </span>
      )}
      {versions.some(({ from, to }) => from || to) && (
        <Select
          aria-label="Version"
          value={formatRange(formula)}
          choices={versions.map(formatRange)}
          onValue={(span) => chooseVersion(versions.find((each) => formatRange(each) === span) ?? formula)}
        />
      )}
      {!IS_WORKSPACE && (
        <Select
          aria-label="Dialect"
          value={namedDialect}
          choices={[["", namedDialect ? "detect the dialect" : `${dialect}, detected`], ...DIALECT_NAMES]}
          onValue={(name) => dialects.set(formula.file, name as Dialect | "")}
        />
      )}
      <span class="place">{IS_PLAYGROUND ? "" : IS_WORKSPACE ? `${formula.file} · ${dialect}` : formula.file}</span>
      {formula.isUnsaved && (
        <Button kind="quiet" onClick={() => openDialog("revert")}>
          Revert
        </Button>
      )}
      <Menu label="More commands" commands={COMMANDS} />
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
