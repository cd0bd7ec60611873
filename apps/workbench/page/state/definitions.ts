// The globals and functions of the workspace, with what has been changed in them since they were saved.

import { batch, type Signal } from "@preact/signals";
import { CHANGED_ON_DISK, type DefinitionEntry, type Mapping, Refusal, type Section } from "../../protocol.js";
import { isSame } from "../../yaml-edit.js";
import { explain, request } from "../requests.js";
import { notify } from "./layout.js";
import { StoredMap, stored } from "./stored.js";
import { adopt, refresh, workspace } from "./workspace.js";

interface Draft {
  readonly name: string;
  readonly content: Mapping;
  /** What the file held when the draft was begun. */
  readonly base?: Mapping;
}

export interface OpenDefinition extends Draft {
  /** Its name on disk, or `NEW`. */
  readonly key: string;
  readonly saved?: DefinitionEntry;
  readonly isUnsaved: boolean;
  /** Whether it has changed on disk since the draft was begun. */
  readonly isOutdated: boolean;
}

const NEW = "";

export class Definitions {
  readonly chosen: Signal<string>;
  private readonly drafts: StoredMap<Draft>;

  constructor(
    readonly section: Section,
    private readonly blank: Mapping,
  ) {
    this.chosen = stored(`chosen ${section}`, NEW);
    this.drafts = new StoredMap(section);
  }

  get all(): OpenDefinition[] {
    const entries = new Map(workspace.value?.[this.section].map((entry) => [entry.name, entry]));
    return [...new Set([...entries.keys(), ...this.drafts.keys()])].map((key) => {
      const [saved, draft] = [entries.get(key), this.drafts.get(key)];
      const isOutdated = draft !== undefined && !isSame(draft.base, saved?.content);
      const { name, content, base } = draft ?? { ...(saved as DefinitionEntry), base: saved?.content };
      return { key, name, content, base, saved, isUnsaved: draft !== undefined, isOutdated };
    });
  }

  get current(): OpenDefinition | undefined {
    const { all } = this;
    return all.find(({ key }) => key === this.chosen.value) ?? all[0];
  }

  add(): void {
    if (!this.drafts.get(NEW)) this.drafts.set(NEW, { name: "", content: this.blank });
    this.chosen.value = NEW;
  }

  edit(definition: OpenDefinition, change: Partial<Draft>): void {
    const { key, saved, name, content, base } = { ...definition, ...change };
    const isAsSaved = name === saved?.name && isSame(content, saved.content);
    this.drafts.set(key, isAsSaved ? undefined : { name, content, base });
  }

  discard({ key }: OpenDefinition): void {
    this.drafts.set(key, undefined);
  }

  /** Gives what went wrong, if anything did. */
  async save(definition: OpenDefinition): Promise<string | undefined> {
    const { saved, content, isUnsaved, isOutdated } = definition;
    const name = definition.name.trim();
    if (!isUnsaved) return undefined;
    if (!name) return "It needs a name.";
    if (isOutdated) return "It has changed on disk. Choose first which version to keep.";
    try {
      const replaces = saved && { file: saved.file, revision: saved.revision, name: saved.name };
      const view = await request("save-definition", { section: this.section, name, content, replaces });
      // More may have been typed while the server was writing.
      const latest = this.drafts.get(definition.key);
      batch(() => {
        adopt(view);
        this.discard(definition);
        if (latest && !isSame(latest.content, content)) this.drafts.set(name, { ...latest, base: content });
        this.chosen.value = name;
      });
      notify(`Saved ${name} in ${this.current?.saved?.file}.`);
      return undefined;
    } catch (error) {
      if (!(error instanceof Refusal) || error.status !== CHANGED_ON_DISK) return explain(error);
      await refresh();
      return `${explain(error)}. It has been read again, and your changes are still here to save.`;
    }
  }
}

export const DEFINITIONS = {
  globals: new Definitions("globals", { type: "number", value: "" }),
  functions: new Definitions("functions", { returns: "number" }),
};

/** The mapping with these keys changed. One that is left empty goes, since the files leave such keys out. */
export function changed(mapping: Mapping, changes: Partial<Mapping>): Mapping {
  const isKept = ([key, value]: [string, unknown]) =>
    !Object.hasOwn(changes, key) || (Array.isArray(value) ? value.length > 0 : Boolean(value));
  return Object.fromEntries(Object.entries({ ...mapping, ...changes }).filter(isKept)) as Mapping;
}
