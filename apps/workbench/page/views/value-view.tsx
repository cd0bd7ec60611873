import { formatConstant } from "../../../../authoring/scenario/values.js";
import { formatCount } from "../../../../compiler/diagnostics/reporter.js";
import type { Value } from "../../../../runtime/values/value.js";

const ELEMENTS_SHOWN = 500;

export function ValueView({ value, open }: { value: Value | undefined; open?: boolean }) {
  if (value === undefined || value === null) return <span class="muted">{value === null ? "null" : "not set"}</span>;
  if (!(value instanceof Map))
    return <span class={typeof value === "string" ? "ff-text" : ""}>{formatConstant(value)}</span>;
  if (value.size === 0) return <span class="muted">empty array</span>;
  return (
    <details class="array" open={open}>
      <summary>{value.size === 1 ? "1 element" : `${formatCount(value.size)} elements`}</summary>
      {[...value].slice(0, ELEMENTS_SHOWN).map(([index, element]) => (
        <div key={index} class="element">
          <span class="muted">[{formatConstant(index)}]</span> <ValueView value={element} />
        </div>
      ))}
      {value.size > ELEMENTS_SHOWN && <div class="muted">and {formatCount(value.size - ELEMENTS_SHOWN)} more</div>}
    </details>
  );
}
