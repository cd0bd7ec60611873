import { plural } from "../../../../authoring/text/errors.js";
import { formatCount } from "../../../../compiler/diagnostics/reporter.js";
import { goTo, type Hit, hits, searchFor, searchText, showsUses } from "../state/search.js";
import { moveFocus, TextInput } from "./controls.js";

const MOST_SHOWN = 500;
/** How much of a long line is shown on each side of what was found. */
const REACH = 70;

export function SearchControls() {
  const found = hits.value;
  const count = new Set(found.map(({ formula }) => formula.file)).size;
  return (
    <div class="search-controls">
      <span class="muted" aria-live="polite">
        {found.length > 0 &&
          `${plural(found.length, showsUses.value ? "use" : "place")} in ${plural(count, "formula")}`}
      </span>
      <TextInput
        id="formula-search"
        aria-label="Search all formulas"
        placeholder="Text in any formula"
        value={searchText.value}
        onValue={searchFor}
        onKeyDown={({ key }) => key === "ArrowDown" && document.querySelector<HTMLElement>(".hits button")?.focus()}
      />
    </div>
  );
}

export function SearchView() {
  const found = hits.value;
  if (found.length === 0) {
    return (
      <p class="empty">
        {searchText.value.trim()
          ? `No formula ${showsUses.value ? "uses" : "has"} that.`
          : "Search the text of every formula, saved or not."}
      </p>
    );
  }
  return (
    <ul class="scrolls hits" aria-label="Found" onKeyDown={(event) => moveFocus(event)}>
      {found.slice(0, MOST_SHOWN).map((hit, index) => (
        <li key={index}>
          {hit.formula.file !== found[index - 1]?.formula.file && (
            <h3>
              {hit.formula.name} <span class="muted">{hit.formula.from && `from ${hit.formula.from}`}</span>
            </h3>
          )}
          <HitRow hit={hit} isFirst={index === 0} />
        </li>
      ))}
      {found.length > MOST_SHOWN && <li class="empty">And {formatCount(found.length - MOST_SHOWN)} more.</li>}
    </ul>
  );
}

function HitRow({ hit, isFirst }: { hit: Hit; isFirst: boolean }) {
  const { formula, from, to, note } = hit;
  const lines = formula.source.slice(0, from).split("\n");
  const before = lines[lines.length - 1].trimStart();
  return (
    <button
      type="button"
      class="step"
      aria-current={false}
      tabIndex={isFirst ? 0 : -1}
      onClick={() => goTo(formula, hit)}
    >
      <span class="line-number">{lines.length}</span>
      <span class="found-line">
        {before.length > REACH ? `…${before.slice(-REACH)}` : before}
        <mark>{formula.source.slice(from, to)}</mark>
        {formula.source.slice(to, to + REACH).split("\n")[0]}
        {note && <span class="tag">{note}</span>}
      </span>
    </button>
  );
}
