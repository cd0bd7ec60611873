import { render } from "preact";
import { onKeyDown } from "./keys.js";
import { onDragOver, onDrop } from "./state/dropped-files.js";
import { chooseOpeningDate, refresh } from "./state/workspace.js";
import { App } from "./views/app.js";

addEventListener("keydown", onKeyDown, { capture: true });
// Files change under the page when the user is in another program.
addEventListener("focus", refresh);
// Ahead of the editor, which would paste a file's text into the open formula.
addEventListener("dragover", onDragOver, { capture: true });
addEventListener("drop", onDrop, { capture: true });
refresh().then(() => {
  chooseOpeningDate();
  render(<App />, document.body);
});
