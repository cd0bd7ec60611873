// Writes the pages that are made from tables in the code.

import { writeFileSync } from "node:fs";
import { functionReference } from "./function-reference.js";

writeFileSync("docs/functions.md", functionReference());
