import { test } from "uvu";
import { csvSource } from "./support/sources.js";
import { addCommonTests } from "./support/suite.js";

addCommonTests(test, csvSource());
test.run();
