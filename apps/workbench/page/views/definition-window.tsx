// What the Globals and Functions windows have in common.

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { itemName } from "../../../../hrms/names.js";
import type { Mapping } from "../../protocol.js";
import { SHORTCUTS, tip } from "../keys.js";
import { changed, type Definitions, type OpenDefinition } from "../state/definitions.js";
import { chooseVersion } from "../state/formula-actions.js";
import { formulas } from "../state/formulas.js";
import { windowShown } from "../state/layout.js";
import { check } from "../state/project.js";
import { unlessSaving } from "../state/saving.js";
import { Banner, Button, Labelled, TextInput } from "./controls.js";
import { Sidebar } from "./sidebar.js";

export interface SheetProps {
  readonly name: string;
  readonly content: Mapping;
  /** A key that is set to nothing is removed. */
  change(changes: Partial<Mapping>): void;
}

interface WindowProps {
  readonly noun: "global" | "function";
  readonly definitions: Definitions;
  readonly purpose: string;
  readonly Sheet: (props: SheetProps) => ComponentChildren;
  detailOf(content: Mapping): string;
}

export function textOf(mapping: Mapping, key: string): string {
  return String(mapping[key] ?? "");
}

export function DefinitionWindow(props: WindowProps) {
  const { noun, definitions, purpose, detailOf } = props;
  const { current } = definitions;
  const entries = definitions.all.map(({ key, name, content, isUnsaved }) => ({
    key,
    name: name || `New ${noun}`,
    detail: detailOf(content),
    isChosen: key === current?.key,
    isUnsaved,
    choose() {
      definitions.chosen.value = key;
    },
  }));
  return (
    <div class="window definitions">
      <Sidebar noun={noun} entries={entries} onNew={() => definitions.add()} />
      {current ? (
        <Definition key={current.key} {...props} definition={current} />
      ) : (
        <main class="work blank">
          <p>{purpose}</p>
          <Button kind="primary" onClick={() => definitions.add()}>
            Define one
          </Button>
        </main>
      )}
    </div>
  );
}

function Definition({ noun, definitions, Sheet, definition }: WindowProps & { definition: OpenDefinition }) {
  const { name, content, saved, isUnsaved, isOutdated } = definition;
  const [trouble, setTrouble] = useState<string | undefined>(undefined);
  const change = (changes: Partial<Mapping>) => definitions.edit(definition, { content: changed(content, changes) });
  const discard = () => {
    setTrouble(undefined);
    definitions.discard(definition);
  };
  return (
    <main class="work">
      <div class="bar toolbar">
        <h2>{name || `New ${noun}`}</h2>
        <span class="place">{saved?.file}</span>
        {isUnsaved && (
          <Button kind="quiet" onClick={discard}>
            {saved ? "Revert" : "Discard"}
          </Button>
        )}
        <Button
          id="save"
          kind="primary"
          title={tip(SHORTCUTS.save)}
          disabled={!isUnsaved}
          onClick={() => unlessSaving(() => definitions.save(definition).then(setTrouble))}
        >
          Save
        </Button>
      </div>
      {isOutdated && (
        <Banner>
          <span>This {noun} has changed on disk since you began to edit it.</span>
          <Button onClick={() => definitions.edit(definition, { base: saved?.content })}>Keep mine</Button>
          <Button onClick={discard}>Take the disk's</Button>
        </Banner>
      )}
      {trouble && isUnsaved && <Banner tone="error">Not saved: {trouble}</Banner>}
      <div class="scrolls">
        <div class="sheet">
          <Labelled label="Name">
            {(id) => (
              <TextInput id={id} value={name} onValue={(text) => definitions.edit(definition, { name: text })} />
            )}
          </Labelled>
          <Labelled label="Description" wide>
            {(id) => (
              <TextInput
                prose
                id={id}
                value={textOf(content, "description")}
                onValue={(description) => change({ description })}
              />
            )}
          </Labelled>
          <Sheet name={name} content={content} change={change} />
          {saved && <Users name={saved.name} noun={noun} />}
        </div>
      </div>
    </main>
  );
}

function Users({ name, noun }: { name: string; noun: WindowProps["noun"] }) {
  const users = formulas.value.filter((formula) =>
    check(formula).analysis.occurrences.some((each) => each.kind === noun && itemName(each.name) === itemName(name)),
  );
  return (
    <section>
      <h3 class="caption">Used by</h3>
      {users.length === 0 && <p class="muted">No formula uses it.</p>}
      <ul class="chips">
        {users.map((formula) => (
          <li key={formula.file}>
            <Button
              onClick={() => {
                chooseVersion(formula);
                windowShown.value = "formulas";
              }}
            >
              {formula.name}
              {formula.from && <span class="muted">from {formula.from}</span>}
            </Button>
          </li>
        ))}
      </ul>
    </section>
  );
}
