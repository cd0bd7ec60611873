// JUnit's XML, as CI servers read it: a suite for each test file, and a case for each case or row.

export interface JunitCase {
  readonly name: string;
  readonly file: string;
  readonly line?: number;
  readonly seconds: number;
  /** A `failure` ran and gave something else. An `error` could not be run. */
  readonly problem?: { readonly kind: "failure" | "error"; readonly message: string; readonly text: string };
}

export function toJunit(suites: ReadonlyMap<string, readonly JunitCase[]>): string {
  const body = [...suites].flatMap(([name, cases]) => [
    `  <testsuite${attributes({ name, ...totals(cases) })}>`,
    ...cases.map((each) => formatCase(each, name)),
    "  </testsuite>",
  ]);
  const all = attributes({ name: "fastformula", ...totals([...suites.values()].flat()) });
  return ['<?xml version="1.0" encoding="UTF-8"?>', `<testsuites${all}>`, ...body, "</testsuites>\n"].join("\n");
}

function formatCase({ name, file, line, seconds, problem }: JunitCase, classname: string): string {
  const start = `    <testcase${attributes({ name, classname, file, line, time: seconds.toFixed(3) })}`;
  if (!problem) return `${start}/>`;
  const { kind, message, text } = problem;
  return `${start}>\n      <${kind}${attributes({ message })}>${escaped(text)}</${kind}>\n    </testcase>`;
}

function totals(cases: readonly JunitCase[]): Record<string, string | number> {
  const count = (kind: string): number => cases.filter(({ problem }) => problem?.kind === kind).length;
  const time = cases.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3);
  return { tests: cases.length, failures: count("failure"), errors: count("error"), time };
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}="${escaped(String(value)).replaceAll("\n", "&#10;")}"`)
    .join("");
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** XML cannot hold control characters or halves of a pair at all, even as references. */
function escaped(text: string): string {
  return text.replace(/[&<>"]|[^\P{Cc}\n\t]|[\p{Cs}\ufffe\uffff]/gu, (character) => ENTITIES[character] ?? "\ufffd");
}
