// A pay service that loads a bundle once, and runs its formulas over HTTP. For that it needs the runtime alone.
//
//   npx fastformula build examples/gross-to-net --output pay.ffb
//   node examples/service/server.mjs pay.ffb 3000
//   curl 'localhost:3000/Monthly%20Pay' --data '{"salary": "38400", "hours": "37.5"}'
//
// Given a workspace whose rows are in PostgreSQL, its formulas also read an assignment's items, through a pool:
//
//   npx fastformula build my-workspace --output pay.ffb
//   FASTFORMULA_DATABASE=postgresql://… node examples/service/server.mjs pay.ffb 3000 my-workspace
//   curl 'localhost:3000/bonus?assignment=101&date=2026-01-31' --data '{}'

import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createEngine, FormulaError, readBundle } from "fastformula/runtime";

const LARGEST_BODY = 64 * 1024;

const [file = "pay.ffb", port = "3000", folder] = process.argv.slice(2);
const bundle = readBundle(readFileSync(file));
const engine = await createEngine({
  host: { formula: (name) => (bundle.has(name) ? bundle.get(name) : undefined) },
  limits: { steps: 1_000_000 },
});
const withHr = folder && (await (await import("./hr.mjs")).openHr(folder));

async function readJson(request) {
  const pieces = [];
  let size = 0;
  for await (const piece of request) {
    size += piece.length;
    if (size <= LARGEST_BODY) pieces.push(piece);
  }
  if (size > LARGEST_BODY) throw new SyntaxError(`the body is over ${LARGEST_BODY} bytes`);
  const body = JSON.parse(String(Buffer.concat(pieces)));
  if (body?.constructor !== Object) throw new SyntaxError("the body must be an object of inputs");
  return body;
}

/** GET / lists the formulas. POST /NAME?date=2026-01-31&assignment=101 runs one, with the body as its inputs. */
async function answer(request) {
  const { pathname, searchParams } = new URL(request.url, "http://localhost");
  const name = decodeURIComponent(pathname.slice(1));
  if (name === "") return [200, bundle.names];
  if (!bundle.has(name)) return [404, { error: `there is no formula ${name}` }];
  if (request.method !== "POST") return [405, { error: "POST the inputs as JSON" }];
  const effectiveDate = searchParams.get("date") ?? undefined;
  const options = { effectiveDate, contexts: { ASSIGNMENT_ID: searchParams.get("assignment") } };
  // The body is read first, so that a slow client holds none of the pool's connections.
  const inputs = await readJson(request);
  if (!withHr) return [200, engine.run(bundle.get(name), inputs, options)];
  return [200, await withHr((host) => engine.runAsync(bundle.get(name), inputs, { ...options, host }))];
}

function refusal(error) {
  // A database that fails is no fault of the client's, and its words are not for the client.
  const isFromDatabase = error.cause?.name === "DatabaseError";
  if (error instanceof FormulaError && !isFromDatabase) return [422, { error: error.message, code: error.code }];
  if (error instanceof SyntaxError || error instanceof URIError) return [400, { error: error.message }];
  console.error(error);
  return [500, { error: "the service failed" }];
}

const server = createServer(async (request, response) => {
  const [status, body] = await answer(request).catch(refusal);
  response.writeHead(status, { "content-type": "application/json" }).end(`${JSON.stringify(body)}\n`);
});
server.listen(Number(port), "127.0.0.1", () => console.log(`Listening on http://127.0.0.1:${server.address().port}`));
