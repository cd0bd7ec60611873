import { signal } from "@preact/signals";
import type { CheckedSource } from "../../../../authoring/editor/checked-source.js";
import { quickFix } from "../../../../authoring/editor/fixes.js";
import { plural } from "../../../../authoring/text/errors.js";
import { editor, reveal } from "../editor/editor.js";
import { formulas } from "../state/formulas.js";
import { type Summary, summaries } from "../state/problems.js";
import { type Problem, project } from "../state/project.js";
import { goTo } from "../state/search.js";
import { Name, Select } from "./controls.js";

const MOST_SHOWN = 500;
/** They are worked out after each key. */
const MOST_FIXES = 30;
const showsAll = signal(false);

export function ProblemControls() {
  if (formulas.value.length < 2) return null;
  const count = [...summaries.value.values()].reduce((sum, { problems }) => sum + problems.length, 0);
  return (
    <Select
      aria-label="Whose problems"
      value={showsAll.value ? "all" : ""}
      choices={[
        ["", "This formula"],
        ["all", `All formulas (${count})`],
      ]}
      onValue={(value) => {
        showsAll.value = value === "all";
      }}
    />
  );
}

export function ProblemsView({ problems, checked }: { checked: CheckedSource; problems: readonly Problem[] }) {
  if (showsAll.value && formulas.value.length > 1) return <AllProblems />;
  const serious = errorsFirst(problems.filter(({ severity }) => severity !== "info"));
  const notes = problems.filter(({ severity }) => severity === "info");
  const rows = (list: readonly Problem[]) =>
    list.map((problem, index) => (
      <li key={index}>
        <Row problem={problem} onChoose={() => reveal(problem)} />
        {problem.severity !== "info" && index < MOST_FIXES && <Fix checked={checked} problem={problem} />}
      </li>
    ));
  return (
    <div class="scrolls">
      {serious.length === 0 && <p class="empty">No problems. The formula is checked as you type.</p>}
      <ul class="problems" aria-label="Problems">
        {rows(serious)}
      </ul>
      {notes.length > 0 && (
        <details class="inferred">
          <summary>{plural(notes.length, "note")} on what was inferred</summary>
          <ul>{rows(notes)}</ul>
        </details>
      )}
    </div>
  );
}

function Fix({ checked, problem }: { checked: CheckedSource; problem: Problem }) {
  const fix = quickFix(checked, problem, project());
  if (!fix) return null;
  const apply = () => {
    editor.dispatch({ changes: fix.edits, selection: { anchor: fix.edits[0].from }, scrollIntoView: true });
    editor.focus();
  };
  return (
    <button type="button" class="link fix" onClick={apply}>
      {fix.title}
    </button>
  );
}

function AllProblems() {
  const hasErrors = ({ problems }: Summary) => Number(problems.some(({ severity }) => severity === "error"));
  const all = [...summaries.value.values()]
    .sort((left, right) => hasErrors(right) - hasErrors(left))
    .flatMap(({ formula, problems }) => errorsFirst(problems).map((problem) => ({ formula, problem })));
  if (all.length === 0)
    return <p class="empty">{summaries.value.size > 0 ? "No formula has a problem." : "Checking…"}</p>;
  return (
    <ul class="scrolls problems" aria-label="Problems">
      {all.slice(0, MOST_SHOWN).map(({ formula, problem }, index) => (
        <li key={index}>
          {formula !== all[index - 1]?.formula && <h3>{formula.name}</h3>}
          <Row problem={problem} onChoose={() => goTo(formula, problem)} />
        </li>
      ))}
      {all.length > MOST_SHOWN && (
        <li class="empty">And {all.length - MOST_SHOWN} more, which fastformula check lists.</li>
      )}
    </ul>
  );
}

function errorsFirst(problems: readonly Problem[]): Problem[] {
  return problems.toSorted((left, right) => Number(right.severity === "error") - Number(left.severity === "error"));
}

function Row({ problem, onChoose }: { problem: Problem; onChoose: () => void }) {
  return (
    <button type="button" class="problem" onClick={onChoose}>
      <span class={`severity ${problem.severity}`}>{problem.severity}</span>
      <span class="line-number">
        {problem.line}:{problem.column}
      </span>
      <span>
        <Name text={problem.message} />
        {problem.hint && (
          <span class="hint">
            <Name text={problem.hint} />
          </span>
        )}
      </span>
      <span class="line-number problem-code">{problem.code}</span>
    </button>
  );
}
