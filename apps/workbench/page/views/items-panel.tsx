import { signal } from "@preact/signals";
import { formatName } from "../../../../authoring/editor/completion.js";
import { searchItems } from "../../../../hrms/items/index.js";
import { insertAtCursor } from "../editor/editor.js";
import { isFusion, items } from "../state/items.js";
import { IS_WORKSPACE } from "../state/stored.js";
import { moveFocus, Name, TextInput } from "./controls.js";

const MOST_SHOWN = 300;
const FUSION_NOTE = "These are a few of Fusion's, and those that your formulas read. Any other name is taken on trust.";
const RELEASE_11_NOTE =
  "These are E-Business Suite's. For Fusion's, give the formula a Fusion type or the fusion dialect.";
const search = signal("");

export function ItemsPanel() {
  const found = searchItems(items.value, search.value);
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key !== "Enter" && event.key !== "ArrowDown") return;
    event.preventDefault();
    document.querySelector<HTMLElement>(".items button")?.[event.key === "Enter" ? "click" : "focus"]();
  };
  return (
    <div class="items-panel">
      <div class="search">
        <TextInput
          prose
          id="item-search"
          aria-label="Search items"
          placeholder="Words of a name or a description"
          value={search.value}
          onKeyDown={onKeyDown}
          onValue={(value) => {
            search.value = value;
          }}
        />
        <p class="muted" aria-live="polite">
          {found.length > MOST_SHOWN
            ? `The first ${MOST_SHOWN} of ${found.length}`
            : `${found.length} of ${items.value.length}`}{" "}
          items. Choose one to insert it.
        </p>
        {!IS_WORKSPACE && <p class="muted">{isFusion.value ? FUSION_NOTE : RELEASE_11_NOTE}</p>}
      </div>
      <ul class="scrolls items" aria-label="Database items" onKeyDown={(event) => moveFocus(event)}>
        {found.slice(0, MOST_SHOWN).map(({ name, type, description, defaultRequired, source }, index) => (
          <li key={name}>
            <button
              type="button"
              title={source}
              tabIndex={index === 0 ? 0 : -1}
              onClick={() => insertAtCursor(formatName(name))}
            >
              <code class="ff-item">
                <Name text={name} />
              </code>
              <span>{description}</span>
              <span class="muted">
                {type}
                {defaultRequired && ` · default ${defaultRequired === "warn" ? "advised" : "required"}`}
              </span>
            </button>
          </li>
        ))}
      </ul>
    </div>
  );
}
