// Writes the JSON Schemas of workspaces, data files and test files, for editors.

import { writeFileSync } from "node:fs";
import { jsonSchema } from "../hrms/schema/document.js";
import { DATA_SCHEMA, TEST_SCHEMA } from "./data-schemas.js";

for (const [name, schema] of Object.entries({ workspace: jsonSchema(), data: DATA_SCHEMA, test: TEST_SCHEMA })) {
  writeFileSync(new URL(`../${name}.schema.json`, import.meta.url), `${JSON.stringify(schema, null, 2)}\n`);
}
