import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Severity } from "../../../../compiler/diagnostic.js";
import { IconButton, moveFocus, Name, TextInput } from "./controls.js";

export interface Listed {
  readonly key: string;
  readonly name: string;
  readonly group?: string;
  readonly detail?: string;
  readonly isChosen: boolean;
  readonly isUnsaved: boolean;
  /** Whether it has no version on the effective date. */
  readonly isOutOfDate?: boolean;
  /** The worse kind of problem that it has. */
  readonly severity?: Severity;
  choose(): void;
}

interface SidebarProps {
  readonly noun: string;
  readonly entries: readonly Listed[];
  readonly onNew: () => void;
  readonly onOpen?: () => void;
  readonly children?: ComponentChildren;
}

export function Sidebar({ noun, entries, onNew, onOpen, children }: SidebarProps) {
  const filter = useSignal("");
  const wanted = filter.value.trim().toUpperCase();
  const found = entries.filter(({ name, group = "" }) => `${name} ${group}`.toUpperCase().includes(wanted));
  const stop = found.find(({ isChosen }) => isChosen) ?? found[0];
  const list = useRef<HTMLUListElement>(null);
  // A search or a call can lead to an entry that is far down the list.
  useEffect(() => {
    const [parent, chosen] = [list.current, list.current?.querySelector<HTMLElement>("[aria-current=true]")];
    if (!parent || !chosen) return;
    const top = chosen.offsetTop - parent.offsetTop;
    if (top < parent.scrollTop || top + chosen.offsetHeight > parent.scrollTop + parent.clientHeight) {
      parent.scrollTop = top - parent.clientHeight / 2;
    }
  }, [stop?.key]);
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
        {onOpen && (
          <IconButton icon="open" label="Open files" title="Open files, or drop them on the page" onClick={onOpen} />
        )}
        <IconButton icon="plus" label={`New ${noun}`} onClick={onNew} />
      </div>
      <ul ref={list} class="scrolls" onKeyDown={(event) => moveFocus(event)?.click()}>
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
              <span class="name">
                <Name text={entry.name} />
              </span>
              {entry.isUnsaved && <span class="unsaved" role="img" aria-label="unsaved" />}
              {entry.severity && (
                <span class={`has-problem ${entry.severity}`} title={`It has ${entry.severity}s`} aria-hidden="true" />
              )}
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
