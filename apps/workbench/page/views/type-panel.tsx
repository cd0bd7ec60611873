// What the formula's type gives it and expects back.

import { formatName } from "../../../../authoring/editor/completion.js";
import { findContract } from "../../../../authoring/project/contracts.js";
import type { NamedValue } from "../../../../compiler/analysis.js";
import type { ContractField } from "../../../../compiler/formula-types/formula-types.js";
import { insertAtCursor } from "../editor/editor.js";
import type { Ran } from "../state/execute.js";
import { moveFocus, Name } from "./controls.js";

const EXAMPLE = "/*\nFormula Type: Oracle Payroll\n*/";

export function TypePanel({ formula, checked }: Ran) {
  const contract = findContract(formula.type, checked.options.catalog, formula.name);
  if (!contract) {
    return (
      <div class="about-type">
        <p>
          {formula.type ? `The type ${formula.type} is not one that fastformula knows.` : "This formula has no type."}
        </p>
        <p class="muted">
          A type says which inputs, outputs and contexts a formula has, and settles its dialect. Name it in a comment:
        </p>
        <pre>{EXAMPLE}</pre>
      </div>
    );
  }
  const { inputs, outputs, contexts } = checked.analysis.inspection;
  return (
    <div
      class="scrolls"
      onKeyDown={(event) => moveFocus(event)}
      role="toolbar"
      aria-label="Names of the type"
      aria-orientation="vertical"
    >
      <div class="about-type">
        <h3>{contract.name}</h3>
        {contract.note && (
          <p>
            <Name text={contract.note.replaceAll("`", "")} />
          </p>
        )}
        <p class="muted">Choose a name to insert it.</p>
      </div>
      <Names heading="Inputs" fields={contract.inputs} others={contract.otherInputs} used={inputs} />
      <Names heading="Outputs" fields={contract.outputs} others={contract.otherResults} used={outputs} />
      <Names heading="Contexts" fields={contract.contexts} used={contexts} />
    </div>
  );
}

function Names(props: {
  heading: string;
  fields: readonly ContractField[];
  others?: string;
  used: readonly NamedValue[];
}) {
  const { heading, fields, others } = props;
  const used = new Set(props.used.map(({ name }) => name.toUpperCase()));
  if (fields.length === 0 && !others) return null;
  return (
    <section class="type-names">
      <h4 class="caption">{heading}</h4>
      {fields.map(({ name, types, values, isMain }) => (
        <button key={name} type="button" onClick={() => insertAtCursor(formatName(name.replace("*", "")))}>
          <code class={used.has(name.toUpperCase()) ? "used" : ""}>
            <Name text={name} />
          </code>
          <span class="muted">
            {heading === "Outputs" && isMain && "expected · "}
            {values?.join(", ") ?? (types.length > 2 ? "any" : types.join(" or "))}
          </span>
        </button>
      ))}
      {others && (
        <p class="muted">
          {fields.length > 0 ? "Also" : "They are"} {others.replaceAll("`", "")}.
        </p>
      )}
    </section>
  );
}
