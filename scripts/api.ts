import { writeFileSync } from "node:fs";
import { apiListing } from "./api-listing.js";

writeFileSync("api.txt", await apiListing());
