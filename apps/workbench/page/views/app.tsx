import { useEffect } from "preact/hooks";
import { isDraggedOver } from "../state/dropped-files.js";
import { notice, openDialog, switchTheme, windowShown } from "../state/layout.js";
import { IS_PLAYGROUND, IS_WORKSPACE } from "../state/stored.js";
import { effectiveDate, refresh, workspace, workspaceTrouble } from "../state/workspace.js";
import { Banner, Button, DateInput, Icon, IconButton, Tabs } from "./controls.js";
import { Dialogs } from "./dialogs.js";
import { FormulaWindow } from "./formula-window.js";
import { FunctionWindow } from "./function-window.js";
import { GlobalWindow } from "./global-window.js";

const WINDOWS = { formulas: FormulaWindow, globals: GlobalWindow, functions: FunctionWindow };

export function App() {
  const name = IS_PLAYGROUND ? "Playground" : (workspace.value?.name ?? "");
  const Window = (IS_WORKSPACE && WINDOWS[windowShown.value]) || FormulaWindow;
  useEffect(() => {
    document.title = `${name} · fastformula`;
  }, [name]);
  return (
    <div class="app">
      <TopBar name={name} />
      {workspaceTrouble.value && (
        <Banner tone="error">
          <span>{`The workspace cannot be read.\n${workspaceTrouble.value}`}</span>
          <Button onClick={refresh}>Try again</Button>
        </Banner>
      )}
      {(IS_PLAYGROUND || workspace.value) && <Window />}
      {isDraggedOver.value && (
        <div class="drop-zone">Drop formulas to add them, or a data file or a time card for this one</div>
      )}
      <Dialogs />
      <Notice />
    </div>
  );
}

function TopBar({ name }: { name: string }) {
  return (
    <header class="top-bar">
      <h1>
        <Icon name="logo" />
        <span>{name}</span>
      </h1>
      {IS_PLAYGROUND && <p class="muted">Formulas run in this page. Nothing that you paste or drop leaves it.</p>}
      {IS_WORKSPACE && (
        <Tabs
          label="Windows"
          chosen={windowShown}
          tabs={[
            ["formulas", "Formulas"],
            ["globals", "Globals"],
            ["functions", "Functions"],
          ]}
        />
      )}
      <label class="effective-date" for="effective-date">
        Effective date
        <DateInput
          id="effective-date"
          value={effectiveDate.value}
          onValue={(date) => {
            effectiveDate.value = date;
          }}
        />
      </label>
      <IconButton icon="theme" label="Switch between light and dark" onClick={switchTheme} />
      <IconButton icon="keys" label="Keyboard shortcuts" onClick={() => openDialog("keys")} />
    </header>
  );
}

function Notice() {
  const dismiss = () => {
    notice.value = undefined;
  };
  return (
    <div role="status">
      {notice.value && (
        <div class={`notice ${notice.value.tone}`}>
          <span>{notice.value.text}</span>
          <IconButton icon="close" label="Dismiss" onClick={dismiss} />
        </div>
      )}
    </div>
  );
}
