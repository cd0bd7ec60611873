// Writes the JSON Schema of a workspace's YAML, for editors.

import { writeFileSync } from "node:fs";
import { jsonSchema } from "../hrms/schema/document.js";

writeFileSync(new URL("../workspace.schema.json", import.meta.url), `${JSON.stringify(jsonSchema(), null, 2)}\n`);
