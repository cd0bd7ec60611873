import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { referencesTo, type Target } from "../../../../authoring/editor/navigation.js";
import { contractNames, findContract } from "../../../../authoring/project/contracts.js";
import { formatList } from "../../../../compiler/diagnostics/reporter.js";
import { formatYaml } from "../../yaml-edit.js";
import { editor } from "../editor/editor.js";
import { SHORTCUTS } from "../keys.js";
import { explain } from "../requests.js";
import { replacements } from "../state/dropped-files.js";
import type { Run } from "../state/execute.js";
import { create, deleteFormula, discardDraft } from "../state/formula-actions.js";
import { type OpenFormula, versionsOf } from "../state/formulas.js";
import { closeDialog, dialogShown } from "../state/layout.js";
import { project } from "../state/project.js";
import { renamed, renameTo } from "../state/renaming.js";
import { lastRun, shown } from "../state/run.js";
import { caseOf, saveTest, testFileOf, unsavedIn } from "../state/saved-test.js";
import { unlessSaving } from "../state/saving.js";
import { targetOf } from "../state/search.js";
import { IS_PLAYGROUND } from "../state/stored.js";
import { catalog } from "../state/workspace.js";
import { Button, Dialog, Labelled, TextInput } from "./controls.js";

export function Dialogs() {
  const formula = shown.value?.formula;
  switch (dialogShown.value) {
    case "new":
      return <NewFormula />;
    case "copy":
      return <NewFormula original={formula} />;
    case "revert":
      return formula && <Revert formula={formula} />;
    case "delete":
      return formula && <Delete formula={formula} />;
    case "rename":
      return renamed.value && <Rename target={renamed.value} />;
    case "replace":
      return <Replace />;
    case "test":
      return lastRun.value && <SaveTest run={lastRun.value} />;
    case "keys":
      return <Keys />;
    default:
      return null;
  }
}

/** It stays open, and says why, if `act` throws. */
function FormDialog(props: { title: string; verb: string; act: () => unknown; children: ComponentChildren }) {
  const trouble = useSignal("");
  const act = async () => {
    try {
      await props.act();
      closeDialog();
    } catch (error) {
      trouble.value = explain(error);
    }
  };
  return (
    <Dialog title={props.title} onClose={closeDialog}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          unlessSaving(act);
        }}
      >
        {props.children}
        {trouble.value && (
          <div class="failure" role="alert">
            {trouble.value}
          </div>
        )}
        <footer>
          <Button onClick={closeDialog}>Cancel</Button>
          <button type="submit" class="button primary">
            {props.verb}
          </button>
        </footer>
      </form>
    </Dialog>
  );
}

function NewFormula({ original }: { original?: OpenFormula }) {
  const [name, setName] = useState(original ? `${original.name.replace(/\W+/g, "_")}_COPY` : "");
  const [type, setType] = useState(original?.type ?? "");
  const contract = findContract(type.trim(), catalog.value, name.trim());
  const act = async () => {
    await create(name.trim().toUpperCase(), type.trim(), original);
    requestAnimationFrame(() => {
      editor.dispatch({ selection: { anchor: editor.state.doc.length } });
      editor.focus();
    });
  };
  return (
    <FormDialog title={original ? `Copy ${original.name}` : "New formula"} verb="Create" act={act}>
      <Labelled label="Name">{(id) => <TextInput id={id} required value={name} onValue={setName} />}</Labelled>
      <Labelled label="Type">
        {(id) => (
          <TextInput
            prose
            id={id}
            list="formula-types"
            placeholder="None, or a few letters of one"
            value={type}
            onValue={setType}
          />
        )}
      </Labelled>
      {!original && type.trim() && (
        <p class="muted">
          {contract
            ? `It starts with the inputs and outputs of ${contract.name}.`
            : "No type has that name, so it starts empty."}
        </p>
      )}
      <datalist id="formula-types">
        {contractNames(catalog.value).map((each) => (
          <option key={each} value={each} />
        ))}
      </datalist>
    </FormDialog>
  );
}

function Revert({ formula }: { formula: OpenFormula }) {
  return (
    <FormDialog title={`Revert ${formula.name}?`} verb="Revert" act={() => discardDraft(formula)}>
      <p>It will read as {formula.file} does.</p>
    </FormDialog>
  );
}

function Delete({ formula }: { formula: OpenFormula }) {
  const callers = useMemo(() => {
    const target = versionsOf(formula.name).length === 1 ? targetOf() : undefined;
    const calls = target ? referencesTo(project(), target).filter(({ role }) => role === "quoted") : [];
    return namesOf(calls.map((call) => call.formula.inspection));
  }, [formula.file]);
  return (
    <FormDialog title={`Delete ${formula.name}?`} verb="Delete" act={() => deleteFormula(formula)}>
      <p>
        {IS_PLAYGROUND
          ? "The playground keeps no other copy of it."
          : `This removes ${formula.file} from the disk, for good. Its tests stay.`}
      </p>
      {callers && <p class="mistake">It is called by {callers}.</p>}
    </FormDialog>
  );
}

function Rename({ target }: { target: Target }) {
  const [name, setName] = useState(target.name);
  const isFormula = target.kind === "formula";
  const users = useMemo(
    () => namesOf(referencesTo(project(), target).map(({ formula }) => formula.inspection)),
    [target],
  );
  useEffect(() => document.querySelector<HTMLInputElement>("dialog input")?.select(), []);
  return (
    <FormDialog
      title={`Rename ${target.name}`}
      verb="Rename"
      act={() => renameTo(target, isFormula ? name.trim().toUpperCase() : name.trim())}
    >
      <Labelled label="New name">{(id) => <TextInput id={id} required value={name} onValue={setName} />}</Labelled>
      <p class="muted">
        {users && `It changes in ${users}. `}
        {isFormula &&
          !IS_PLAYGROUND &&
          "The formulas that change are saved. Files that are named after it, and definitions and tests that name it, follow."}
        {!isFormula && !IS_PLAYGROUND && "Tests and definitions that name an input or an output do not change."}
      </p>
    </FormDialog>
  );
}

const MOST_NAMED = 8;

function namesOf(formulas: readonly { readonly name: string }[]): string {
  const names = [...new Set(formulas.map(({ name }) => name))];
  return formatList(
    names.length > MOST_NAMED ? [...names.slice(0, MOST_NAMED), `${names.length - MOST_NAMED} more`] : names,
    "and",
  );
}

function Replace() {
  const act = () => {
    for (const { replace } of replacements.value) replace();
  };
  return (
    <FormDialog title="Replace what is here?" verb="Replace" act={act}>
      <pre>{replacements.value.map(({ what }) => what).join("\n")}</pre>
      {!IS_PLAYGROUND && <p class="muted">No file changes until you save it.</p>}
    </FormDialog>
  );
}

function SaveTest({ run }: { run: Run }) {
  const { assignment, given, formula } = run.setup;
  const [name, setName] = useState(
    `${assignment ? `assignment ${assignment}` : formula.name} ${given.date ? `on ${given.date}` : "simulated"}`,
  );
  const names = run.sources.map((each) => each.formula.name);
  const unsaved = unsavedIn(run).map(({ file }) => file);
  return (
    <FormDialog
      title="Save the run as a test"
      verb={IS_PLAYGROUND ? "Download" : "Save test"}
      act={() => saveTest(run, name.trim())}
    >
      <Labelled label="Name of the case">
        {(id) => <TextInput prose id={id} required value={name} onValue={setName} />}
      </Labelled>
      <pre>{formatYaml([caseOf(run, name.trim())])}</pre>
      <p class="muted">
        {IS_PLAYGROUND ? `Download ${names.join(" and ")} too, to keep beside ` : "It goes in "}
        <code>{testFileOf(run)}</code>, for <code>fastformula test</code> to run.
        {unsaved.length > 0 && ` Your changes to ${unsaved.join(" and ")} are saved with it.`}
      </p>
    </FormDialog>
  );
}

function Keys() {
  return (
    <Dialog title="Keyboard shortcuts" onClose={closeDialog}>
      <dl class="shortcuts">
        {Object.values(SHORTCUTS).map(({ keys, label }) => (
          <div key={keys}>
            <dt>{label}</dt>
            <dd>
              <kbd>{keys}</kbd>
            </dd>
          </div>
        ))}
      </dl>
      <footer>
        <Button onClick={closeDialog}>Close</Button>
      </footer>
    </Dialog>
  );
}
