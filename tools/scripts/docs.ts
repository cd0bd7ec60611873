// Writes the pages that are made from tables in the code.

import { writeFileSync } from "node:fs";
import { functionReference } from "./function-reference.js";
import { itemReference, tableReference } from "./hr-reference.js";

writeFileSync("docs/functions.md", functionReference());
writeFileSync("docs/items.md", itemReference());
writeFileSync("docs/hr-tables.md", tableReference());
