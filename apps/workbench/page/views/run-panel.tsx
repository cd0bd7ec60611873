import { useId, useState } from "preact/hooks";
import { isArrayType } from "../../../../runtime/format/types.js";
import { type Field, GROUPS } from "../../model/fields.js";
import type { Answers } from "../../protocol.js";
import { SHORTCUTS, tip } from "../keys.js";
import { changeForm, formOf, MORE_DATA, type Setup, setup } from "../state/form.js";
import { run, running } from "../state/run.js";
import { hasAssignments, workspaceAnswers } from "../state/workspace.js";
import { AssignmentPicker } from "./assignment-picker.js";
import { Button, Icon, Name, TextInput } from "./controls.js";
import { Results } from "./results.js";
import { SimulationSettings } from "./simulation-settings.js";

const MORE_DATA_EXAMPLE = `functions:
  IS_HOLIDAY:
    - { args: [2026-12-25], returns: Y }
    - { returns: N }`;

export function RunPanel() {
  if (!setup.value) return null;
  const { simulation } = setup.value;
  return (
    <form
      class="run-panel"
      onSubmit={(event) => {
        event.preventDefault();
        run();
      }}
    >
      <div class="scrolls form">
        {simulation && <SimulationSettings setup={setup.value} simulation={simulation} />}
        {hasAssignments.value && <AssignmentPicker />}
        <Fields setup={setup.value} />
      </div>
      <div class="run-bar">
        <button type="submit" class="button primary" title={tip(SHORTCUTS.run)} aria-busy={Boolean(running.value)}>
          <Icon name="play" />
          {simulation ? "Simulate" : "Run"}
          <kbd>{SHORTCUTS.run.keys}</kbd>
        </button>
        {running.value && <Button onClick={() => running.value?.abort()}>Stop</Button>}
      </div>
      <Results />
    </form>
  );
}

function Fields({ setup }: { setup: Setup }) {
  const { formula, fields, assignment, mistakes } = setup;
  const { more } = formOf(formula);
  const isAnswered = (field: Field) =>
    (field.group !== "items" || setup.fromPayroll(field) === undefined) &&
    isWorkspaces(field, assignment !== undefined);
  const answered = fields.filter(isAnswered);
  return (
    <>
      <Groups setup={setup} fields={fields.filter((field) => !isAnswered(field))} />
      {fields.length === 0 && !setup.simulation && <p class="muted">This formula needs nothing to run.</p>}
      {answered.length > 0 && (
        <Overrides key={`${formula.file} ${Boolean(assignment)}`} setup={setup} fields={answered} />
      )}
      <details>
        <summary>
          {MORE_DATA}
          {more.trim() && <span class="count">in use</span>}
        </summary>
        <p class="muted">Values that vary by argument, context or date, written as a data file.</p>
        <textarea
          class="code"
          aria-label={MORE_DATA}
          aria-invalid={mistakes.has(MORE_DATA)}
          rows={7}
          wrap="off"
          spellcheck={false}
          placeholder={MORE_DATA_EXAMPLE}
          value={more}
          onInput={({ currentTarget }) => changeForm(formula, { more: currentTarget.value })}
        />
        {mistakes.has(MORE_DATA) && <p class="mistake">{mistakes.get(MORE_DATA)}</p>}
      </details>
    </>
  );
}

function isWorkspaces({ group, path: [, name] }: Field, hasAssignment: boolean): boolean {
  if (group === "contexts") return hasAssignment;
  if (group === "items") return hasAssignment && workspaceAnswers("item", name);
  if (group === "functions") return hasAssignment && workspaceAnswers("function", name);
  const kinds: Partial<Record<typeof group, keyof Answers>> = {
    globals: "item",
    tables: "table",
    lookups: "lookup",
    messages: "message",
  };
  return kinds[group] !== undefined && workspaceAnswers(kinds[group], name);
}

/** It starts open if it holds a value, since one that was typed earlier would otherwise go unseen. */
function Overrides({ setup, fields }: { setup: Setup; fields: readonly Field[] }) {
  const { texts } = formOf(setup.formula);
  const count = fields.filter(({ key }) => texts[key]?.trim()).length;
  const [startsOpen] = useState(count > 0);
  return (
    <details open={startsOpen}>
      <summary>Override the workspace's values {count > 0 && <span class="count">{count}</span>}</summary>
      <Groups setup={setup} fields={fields} placeholder="workspace" />
    </details>
  );
}

function Groups({ setup, fields, placeholder }: { setup: Setup; fields: readonly Field[]; placeholder?: string }) {
  return Object.entries(GROUPS).map(([group, heading]) => {
    const own = fields.filter((field) => field.group === group);
    return (
      own.length > 0 && (
        <fieldset key={group}>
          <legend class="caption">{heading}</legend>
          {own.map((field) => (
            <FieldRow key={field.key} setup={setup} field={field} placeholder={placeholder} />
          ))}
        </fieldset>
      )
    );
  });
}

function FieldRow({ setup, field, placeholder }: { setup: Setup; field: Field; placeholder?: string }) {
  const id = useId();
  const { texts } = formOf(setup.formula);
  const mistake = setup.mistakes.get(field.key);
  const giver = setup.outrankedBy(field);
  return (
    <div class={isWide(field, texts[field.key]) ? "field wide" : "field"}>
      <label for={id} title={`${field.label}: ${field.type}`}>
        <Name text={field.label} />
      </label>
      <TextInput
        id={id}
        aria-label={field.label}
        value={giver ? "" : (texts[field.key] ?? "")}
        disabled={giver !== undefined}
        placeholder={
          giver
            ? `in ${giver}`
            : field.group === "clock"
              ? "now"
              : (setup.fromPayroll(field) ?? placeholder ?? placeholderOf(field))
        }
        aria-invalid={mistake !== undefined}
        aria-describedby={mistake && `${id}-mistake`}
        onValue={(text) => changeForm(setup.formula, { texts: { ...texts, [field.key]: text } })}
      />
      {mistake && (
        <p class="mistake" id={`${id}-mistake`}>
          {mistake}
        </p>
      )}
    </div>
  );
}

/** What fits in half the panel at its narrowest. */
const NARROW_CHARACTERS = 17;

/** A field goes under its label where the two side by side would cut a word, a date or an array short. */
function isWide(field: Field, typed = ""): boolean {
  const texts = [typed, placeholderOf(field), ...field.label.split(/(?<=[_ ])/)];
  return isArrayType(field.type) || texts.some(({ length }) => length > NARROW_CHARACTERS);
}

function placeholderOf({ type, fallback }: Field): string {
  if (fallback !== undefined) return `default ${fallback}`;
  if (isArrayType(type)) return type.endsWith("text") ? "MON: 8, TUE: 7.5" : "first, second, or 2: second, 5: fifth";
  return type === "date" ? "YYYY-MM-DD" : type;
}
