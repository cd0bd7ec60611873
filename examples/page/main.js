// A page that loads a bundle, and runs it as the form changes. Build and serve it with:
//
//   npx fastformula build examples/gross-to-net --output examples/page/pay.ffb
//   npx esbuild examples/page/main.js --bundle --minify --format=esm --outdir=examples/page/out --servedir=examples/page --serve=127.0.0.1:8000

import { createEngine, readBundle } from "fastformula/runtime";

const form = document.querySelector("form");
const table = document.querySelector("table");
const alert = document.querySelector("[role=alert]");
// Given a string, this formats it without making a double of it.
const money = new Intl.NumberFormat("en-GB", { minimumFractionDigits: 2, maximumFractionDigits: 20 });

function show(outputs, error) {
  table.replaceChildren();
  for (const [name, amount] of Object.entries(outputs)) {
    const row = table.insertRow();
    row.append(Object.assign(document.createElement("th"), { textContent: name }));
    row.insertCell().textContent = money.format(String(amount));
  }
  alert.textContent = error?.reason ?? error?.message ?? "";
}

async function start() {
  const [engine, response] = await Promise.all([createEngine(), fetch("pay.ffb")]);
  if (!response.ok) throw new Error("There is no pay.ffb beside this page. Make it with fastformula build.");
  const formula = readBundle(await response.arrayBuffer()).get("Monthly Pay");
  const update = () => {
    try {
      show(engine.run(formula, Object.fromEntries(new FormData(form))));
    } catch (error) {
      show({}, error);
    }
  };
  form.addEventListener("input", update);
  update();
}

start().catch((error) => show({}, error));
