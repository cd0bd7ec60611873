import { render } from "preact";
import { onKeyDown } from "./keys.js";
import { refresh } from "./state/workspace.js";
import { App } from "./views/app.js";

addEventListener("keydown", onKeyDown, { capture: true });
// Files change under the page when the user is in another program.
addEventListener("focus", refresh);
refresh().then(() => render(<App />, document.body));
