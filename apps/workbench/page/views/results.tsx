import { type Field, keyOf } from "../../model/fields.js";
import { SHORTCUTS, tip } from "../keys.js";
import type { Run } from "../state/execute.js";
import { setup } from "../state/form.js";
import { openDialog } from "../state/layout.js";
import { attempt, canBeTest, isStale, showStep } from "../state/run.js";
import { hasAssignments } from "../state/workspace.js";
import type { RunError } from "../worker/job.js";
import { Button, Name } from "./controls.js";
import { ValueView } from "./value-view.js";

export function Results() {
  const { run, refusal } = attempt.value ?? {};
  return (
    <section class="scrolls results" aria-label="Results" aria-live="polite">
      {refusal && isStale.value && (
        <header>
          <OutOfDate />
        </header>
      )}
      {refusal && (
        <div class={isStale.value ? "failure stale" : "failure"}>
          <p>
            <Name text={refusal} />
          </p>
        </div>
      )}
      {run && <Outcome run={run} />}
    </section>
  );
}

function OutOfDate() {
  return <span class="tag warning">out of date: run again</span>;
}

function Outcome({ run }: { run: Run }) {
  const outputs = Object.entries(run.outputs ?? {});
  return (
    <>
      <header>
        <h3 class="caption">Results</h3>
        {isStale.value && <OutOfDate />}
        {canBeTest.value && (
          <Button kind="quiet" title={tip(SHORTCUTS.test)} onClick={() => openDialog("test")}>
            Save as test
          </Button>
        )}
      </header>
      <div class={isStale.value ? "stale" : ""}>
        {run.error && <Failure error={run.error} run={run} />}
        {run.table && <p class="muted">They are below the editor, where you can step through each call.</p>}
        {run.outputs && outputs.length === 0 && <p class="muted">The formula returned nothing.</p>}
        <dl class="values">
          {outputs.map(([name, value]) => (
            <div key={name}>
              <dt title={name}>
                <Name text={name} />
              </dt>
              <dd>
                <ValueView value={value} open />
              </dd>
            </div>
          ))}
        </dl>
        {run.notes.map((note) => (
          <p key={note} class="note">
            <Name text={note} />
          </p>
        ))}
      </div>
    </>
  );
}

function Failure({ error, run }: { error: RunError; run: Run }) {
  const hint = hintFor(error, run);
  const field = run.isUngiven ? lackingField(error, run) : undefined;
  return (
    <div class="failure">
      <strong>{error.code}</strong>
      {run.call && <p>At {run.call.label}:</p>}
      <p>
        <Name text={error.reason} />
      </p>
      {hint && <p>{hint}</p>}
      {field && (
        <button type="button" class="link" onClick={() => focusField(field)}>
          <Name text={`Fill in ${field.label}`} />
        </button>
      )}
      <button type="button" class="link" onClick={() => showStep(Infinity)}>
        <Name
          text={[error, ...error.callers].map(({ formula, line }) => `${formula}, line ${line}`).join(", called from ")}
        />
      </button>
    </div>
  );
}

/** In a long form it may be out of sight, and an error may name only the function that asked for it. */
function lackingField({ variable = "" }: RunError, { asked }: Run): Field | undefined {
  const fields = setup.value?.fields ?? [];
  const named = fields.find(({ label }) => label.toUpperCase() === variable.toUpperCase());
  return named ?? fields.findLast(({ key }) => asked.some((path) => keyOf(path) === key));
}

function focusField({ label }: Field): void {
  const input = [...document.querySelectorAll<HTMLElement>(".field input")].find(
    ({ ariaLabel }) => ariaLabel === label,
  );
  input?.closest("details")?.setAttribute("open", "");
  input?.focus();
}

function hintFor({ code, missing }: RunError, { isUngiven, setup }: Run): string | undefined {
  const mayChoose = hasAssignments.value && !setup.assignment;
  if (mayChoose && missing?.context === "ASSIGNMENT_ID") return "Choose an assignment, or give the value in the form.";
  if (code === "FORMULA_NOT_FOUND") return "Add that formula to the list, or give its outputs in the form.";
  if (!isUngiven) return undefined;
  return `Give it a value in the form${mayChoose ? ", or choose an assignment" : ""}.`;
}
