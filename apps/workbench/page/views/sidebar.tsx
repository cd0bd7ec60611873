import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { IconButton, moveFocus, TextInput } from "./controls.js";

export interface Listed {
  readonly key: string;
  readonly name: string;
  readonly group?: string;
  readonly detail?: string;
  readonly isChosen: boolean;
  readonly isUnsaved: boolean;
  /** Whether it has no version on the effective date. */
  readonly isOutOfDate?: boolean;
  choose(): void;
}

interface SidebarProps {
  readonly noun: string;
  readonly entries: readonly Listed[];
  readonly onNew: () => void;
  readonly children?: ComponentChildren;
}

export function Sidebar({ noun, entries, onNew, children }: SidebarProps) {
  const filter = useSignal("");
  const wanted = filter.value.trim().toUpperCase();
  const found = entries.filter(({ name, group = "" }) => `${name} ${group}`.toUpperCase().includes(wanted));
  const stop = found.find(({ isChosen }) => isChosen) ?? found[0];
  return (
    <nav class="sidebar" aria-label={`List of ${noun}s`}>
      <div class="bar">
        <TextInput
          prose
          aria-label={`Filter ${noun}s`}
          placeholder="Filter"
          value={filter.value}
          onValue={(value) => {
            filter.value = value;
          }}
        />
        <IconButton icon="plus" label={`New ${noun}`} onClick={onNew} />
      </div>
      <ul class="scrolls" onKeyDown={(event) => moveFocus(event)?.click()}>
        {found.map((entry, index) => (
          <li key={entry.key}>
            {entry.group !== found[index - 1]?.group && <h2 class="caption">{entry.group}</h2>}
            <button
              type="button"
              class={entry.isOutOfDate ? "listed muted" : "listed"}
              title={entry.name}
              aria-current={entry.isChosen}
              tabIndex={entry === stop ? 0 : -1}
              onClick={entry.choose}
            >
              <span class="name">{entry.name}</span>
              {entry.isUnsaved && <span class="unsaved" role="img" aria-label="unsaved" />}
              {entry.detail && <span class="detail">{entry.detail}</span>}
            </button>
          </li>
        ))}
        {found.length === 0 && <li class="empty">{wanted ? "Nothing matches." : `No ${noun}s yet.`}</li>}
      </ul>
      {children}
    </nav>
  );
}
