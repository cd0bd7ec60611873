import { covers } from "../../../../hrms/effective-dates.js";
import { SCALAR_TYPES } from "../../../../runtime/format/types.js";
import { splitOn, type Version, versionsIn, withVersions } from "../../model/history.js";
import { changed, DEFINITIONS } from "../state/definitions.js";
import { notify } from "../state/layout.js";
import { effectiveDate } from "../state/workspace.js";
import { Button, IconButton, Labelled, Select, TextInput } from "./controls.js";
import { DefinitionWindow, type SheetProps, textOf } from "./definition-window.js";

const COLUMNS = [
  ["from", "From", "the start of time"],
  ["to", "To", "the end of time"],
  ["value", "Value", ""],
] as const;

export function GlobalWindow() {
  return (
    <DefinitionWindow
      noun="global"
      definitions={DEFINITIONS.globals}
      purpose="A global is a value that any formula can read, such as a rate that changes each year."
      Sheet={GlobalSheet}
      detailOf={(content) => versionsIn(content).find((each) => covers(each, effectiveDate.value))?.value ?? "–"}
    />
  );
}

function GlobalSheet({ content, change }: SheetProps) {
  const [versions, day] = [versionsIn(content), effectiveDate.value];
  const setVersions = (list: readonly Version[]) => change(withVersions(content, list));
  const split = () => {
    try {
      setVersions(splitOn(versions, day));
      requestAnimationFrame(() =>
        document.querySelector<HTMLInputElement>(".in-effect td:nth-child(3) input")?.select(),
      );
    } catch {
      notify("Correct the dates first: write each like 2026-01-31.", "error");
    }
  };
  const startsToday = versions.some(({ from }) => from === day);
  return (
    <>
      <Labelled label="Type">
        {(id) => (
          <Select id={id} value={textOf(content, "type")} choices={SCALAR_TYPES} onValue={(type) => change({ type })} />
        )}
      </Labelled>
      <section>
        <h3 class="caption">History</h3>
        <table>
          <thead>
            <tr>
              {COLUMNS.map(([key, heading]) => (
                <th key={key}>{heading}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {versions.map((version, index) => (
              <tr key={index} class={covers(version, day) ? "in-effect" : ""}>
                {COLUMNS.map(([key, heading, placeholder]) => (
                  <td key={key}>
                    <TextInput
                      aria-label={`${heading} of version ${index + 1}`}
                      placeholder={placeholder}
                      value={version[key] ?? ""}
                      onValue={(text) => setVersions(versions.with(index, changed(version, { [key]: text })))}
                    />
                  </td>
                ))}
                <td class="status">{covers(version, day) && "In effect"}</td>
                <td class="narrow">
                  <IconButton
                    icon="close"
                    label={`Remove version ${index + 1}`}
                    disabled={versions.length === 1}
                    onClick={() => setVersions(versions.toSpliced(index, 1))}
                  />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
        <footer>
          <Button disabled={startsToday} onClick={split}>
            New value from {day}
          </Button>
          <span class="muted">
            {startsToday
              ? "A value already starts on the effective date."
              : "Earlier days keep the value that they have."}{" "}
            To correct a value, type over it.
          </span>
        </footer>
      </section>
    </>
  );
}
