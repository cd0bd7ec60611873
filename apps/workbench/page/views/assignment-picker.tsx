import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type { Assignment } from "../../protocol.js";
import { explain, request } from "../requests.js";
import { assignment, chosenEntry, firing, paid } from "../state/payroll.js";
import { effectiveDate } from "../state/workspace.js";
import { Name, Select, TextInput } from "./controls.js";

const PAUSE_MILLISECONDS = 150;

export function AssignmentPicker() {
  const found = useSignal<readonly Assignment[]>([]);
  const trouble = useSignal("");
  const [search, day] = [assignment.value.trim(), effectiveDate.value];
  useEffect(() => {
    let isLatest = true;
    const timer = setTimeout(async () => {
      const answer = await request("assignments", { day, search }).catch(explain);
      if (!isLatest) return;
      [found.value, trouble.value] = typeof answer === "string" ? [[], answer] : [answer, ""];
    }, PAUSE_MILLISECONDS);
    return () => {
      isLatest = false;
      clearTimeout(timer);
    };
  }, [search, day]);
  const holder = found.value.find(({ id }) => id === search)?.name;
  return (
    <div class="assignment">
      <label class="caption" for="assignment">
        Assignment
      </label>
      <div>
        <TextInput
          prose
          id="assignment"
          list="assignments"
          placeholder="Search by name or id, or fill in below"
          value={assignment.value}
          onValue={(value) => {
            assignment.value = value;
          }}
        />
        {holder && <span class="holder">{holder}</span>}
      </div>
      <datalist id="assignments">
        {found.value.map(({ id, name }) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </datalist>
      {trouble.value && <p class="mistake">{trouble.value}</p>}
      {holder !== undefined && <PayrollNote />}
    </div>
  );
}

function PayrollNote() {
  if (!paid.value) return null;
  const { firings, failures } = paid.value;
  const { element, period, effectiveDate: payDay } = firing.value ?? {};
  return (
    <>
      {firings.length > 1 && (
        <Select
          aria-label="Entry"
          value={String(chosenEntry.value)}
          choices={firings.map(({ element, inputs }, index) => [
            String(index),
            `${element} ${index + 1}: ${Object.values(inputs).filter(Boolean).join(", ")}`,
          ])}
          onValue={(index) => {
            chosenEntry.value = Number(index);
          }}
        />
      )}
      <p class="note">
        {period
          ? `Empty fields take what the payroll gives ${element} in ${period}, paid on ${payDay}.`
          : "The payroll does not run this formula for them in this period, so fill in its inputs and balances."}
      </p>
      {failures.slice(0, 1).map((failure) => (
        <p key={failure} class="note mistake">
          <Name text={failure} />
        </p>
      ))}
    </>
  );
}
