import { formatSignature, hostSignature } from "../../../../compiler/checker/signatures.js";
import type { FunctionDefinition, ParameterDefinition } from "../../../../runtime/catalog.js";
import { PARAMETER_MODES } from "../../../../runtime/format/formula.js";
import { TYPES } from "../../../../runtime/format/types.js";
import type { Mapping } from "../../protocol.js";
import { changed, DEFINITIONS } from "../state/definitions.js";
import { workspace } from "../state/workspace.js";
import { Button, IconButton, Labelled, Select, TextInput } from "./controls.js";
import { DefinitionWindow, type SheetProps, textOf } from "./definition-window.js";

const USUAL_CLASS = "user defined";

export function FunctionWindow() {
  return (
    <DefinitionWindow
      noun="function"
      definitions={DEFINITIONS.functions}
      purpose="A function is declared here, and either written in JavaScript in the workspace's module or given by stand-ins."
      Sheet={FunctionSheet}
      detailOf={(content) => textOf(content, "returns")}
    />
  );
}

function FunctionSheet(props: SheetProps) {
  const { content, change } = props;
  const name = props.name || "NAME";
  const isStandIn = String(content.stand_in) === "true";
  const parameters = (content.parameters ?? []) as unknown as ParameterDefinition[];
  const taken = [...((content.contexts ?? []) as string[]), ...parameters.map((each) => each.name || "_")];
  const text = (key: string, placeholder: string) => (id: string) => (
    <TextInput
      id={id}
      placeholder={placeholder}
      value={textOf(content, key)}
      onValue={(value) => change({ [key]: value })}
    />
  );
  return (
    <>
      <Labelled label="Returns">
        {(id) => (
          <Select
            id={id}
            value={textOf(content, "returns")}
            choices={TYPES}
            onValue={(returns) => change({ returns })}
          />
        )}
      </Labelled>
      <Labelled label="Class">
        {(id) => (
          <Select
            id={id}
            value={textOf(content, "class") || USUAL_CLASS}
            choices={[USUAL_CLASS, "external"]}
            onValue={(value) => change({ class: value === USUAL_CLASS ? undefined : value })}
          />
        )}
      </Labelled>
      <Labelled label="Alias">{text("alias", "none")}</Labelled>
      <Labelled label="Answered by">
        {(id) => (
          <Select
            id={id}
            value={isStandIn ? "true" : ""}
            choices={[
              ["", "the module"],
              ["true", "stand-ins"],
            ]}
            onValue={(value) => change(value ? { stand_in: true, definition: undefined } : { stand_in: undefined })}
          />
        )}
      </Labelled>
      {!isStandIn && <Labelled label="Exported as">{text("definition", name)}</Labelled>}
      <Contexts {...props} />
      <Parameters {...props} />
      <section>
        <h3 class="caption">In a formula{isStandIn ? "" : ", and in the module"}</h3>
        <pre>
          {`${formatSignature(name, hostSignature(name, { parameters, returns: textOf(content, "returns") } as FunctionDefinition))}\n`}
          {!isStandIn &&
            `export function ${textOf(content, "definition") || name}(${taken.join(", ").toLowerCase()}) { … }`}
        </pre>
      </section>
    </>
  );
}

function Contexts({ content, change }: SheetProps) {
  const contexts = (content.contexts ?? []) as readonly string[];
  const others = Object.keys(workspace.value?.catalog.contexts ?? {}).filter((name) => !contexts.includes(name));
  return (
    <section>
      <h3 class="caption">Contexts, passed first</h3>
      <ul class="chips">
        {contexts.map((name, index) => (
          <li key={name} class="chip">
            {name}
            <IconButton
              icon="close"
              label={`Remove ${name}`}
              onClick={() => change({ contexts: contexts.toSpliced(index, 1) })}
            />
          </li>
        ))}
        <li>
          {content.class === "external" ? (
            <span class="muted">An external function takes none.</span>
          ) : (
            <Select
              aria-label="Add a context"
              value=""
              choices={[["", "Add a context…"], ...others]}
              onValue={(name) => change({ contexts: [...contexts, name] })}
            />
          )}
        </li>
      </ul>
    </section>
  );
}

function Parameters({ content, change }: SheetProps) {
  const parameters = (content.parameters ?? []) as readonly Mapping[];
  const set = (list: readonly Mapping[]) => change({ parameters: list });
  return (
    <section>
      <h3 class="caption">Parameters</h3>
      <table hidden={parameters.length === 0}>
        <thead>
          <tr>
            {["Name", "Type", "Mode", "Optional", "Continuing"].map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {parameters.map((parameter, index) => {
            const edit = (changes: Partial<Mapping>) => set(parameters.with(index, changed(parameter, changes)));
            const which = `parameter ${index + 1}`;
            return (
              <tr key={index}>
                <td>
                  <TextInput
                    aria-label={`Name of ${which}`}
                    value={textOf(parameter, "name")}
                    onValue={(name) => edit({ name })}
                  />
                </td>
                <td>
                  <Select
                    aria-label={`Type of ${which}`}
                    value={textOf(parameter, "type")}
                    choices={TYPES}
                    onValue={(type) => edit({ type })}
                  />
                </td>
                <td>
                  <Select
                    aria-label={`Mode of ${which}`}
                    value={textOf(parameter, "mode") || "in"}
                    choices={PARAMETER_MODES}
                    onValue={(mode) => edit({ mode: mode === "in" ? undefined : mode })}
                  />
                </td>
                {["optional", "continuing"].map((flag) => (
                  <td key={flag} class="narrow">
                    <input
                      type="checkbox"
                      aria-label={`${which} is ${flag}`}
                      checked={parameter[flag] === true}
                      onChange={({ currentTarget }) => edit({ [flag]: currentTarget.checked })}
                    />
                  </td>
                ))}
                <td class="narrow">
                  <IconButton
                    icon="up"
                    label={`Move ${which} up`}
                    disabled={index === 0}
                    onClick={() => set(parameters.toSpliced(index - 1, 2, parameter, parameters[index - 1]))}
                  />
                  <IconButton
                    icon="close"
                    label={`Remove ${which}`}
                    onClick={() => set(parameters.toSpliced(index, 1))}
                  />
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
      <footer>
        <Button onClick={() => set([...parameters, { name: "", type: "number" }])}>Add a parameter</Button>
      </footer>
    </section>
  );
}
