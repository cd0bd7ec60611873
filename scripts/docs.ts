// Writes the pages that are made from tables in the code.

import { readFileSync, writeFileSync } from "node:fs";
import { withFormatTables } from "./format-reference.js";
import { functionReference } from "./function-reference.js";
import { itemReference, tableReference } from "./hr-reference.js";
import { productReference } from "./product-reference.js";
import { typeReference } from "./type-reference.js";

writeFileSync("docs/functions.md", functionReference());
writeFileSync("docs/product-functions.md", productReference());
writeFileSync("docs/items.md", itemReference());
writeFileSync("docs/hr-tables.md", tableReference());
writeFileSync("docs/bundle-format.md", withFormatTables(readFileSync("docs/bundle-format.md", "utf8")));
writeFileSync("docs/oracle-types.md", typeReference());
