// A generated tree as source, with a statement on each line. It notes the line in the statement, for the reference.

const RANKS = { or: 1, and: 2, "+": 3, "-": 3, "||": 3, "*": 4, "/": 4 };

function spellConstant({ type, value }) {
  if (value instanceof Map) return `EMPTY_${type.toUpperCase()}`;
  if (type === "number") return value;
  return type === "date" ? `'${value.replace("T", " ")}' (date)` : `'${(value ?? "").replaceAll("'", "''")}'`;
}

/** With only the brackets that the order of operators needs, so that the parser's order is tried too. */
function binary(node, sign, least) {
  const rank = RANKS[sign.toLowerCase()];
  const spelled = `${spellValue(node.left, rank)} ${sign} ${spellValue(node.right, rank + 1)}`;
  return rank < least ? `(${spelled})` : spelled;
}

const list = (args) => args.map((argument) => spellValue(argument)).join(", ");

const VALUES = {
  constant: spellConstant,
  name: ({ name }) => name,
  operator: (node, least) => binary(node, node.sign, least),
  negate: ({ operand }) => `-(${spellValue(operand)})`,
  builtin: ({ name, args }) => `${name}(${list(args)})`,
  table: ({ name, args }) => `${name}(${list(args)})`,
  function: ({ name, args, out }) => `${name}(${list(args)}${out ? `, ${out}` : ""})`,
  element: ({ array, index }) => `${array}[${spellValue(index)}]`,
  method: ({ array, name, args }) => `${array}.${name}${name === "COUNT" ? "" : `(${list(args)})`}`,
  context: ({ name, fallback }) => `GET_CONTEXT(${name}, ${spellValue(fallback)})`,
  contextIsSet: ({ name }) => `CONTEXT_IS_SET(${name})`,
  compare: ({ sign, left, right }) => `${spellValue(left)} ${sign} ${spellValue(right)}`,
  defaulted: ({ name, is }) => `${name} WAS ${is ? "" : "NOT "}DEFAULTED`,
  and: (node, least) => binary(node, "AND", least),
  or: (node, least) => binary(node, "OR", least),
  not: ({ operand }) => `NOT (${spellValue(operand)})`,
};

function spellValue(node, least = 0) {
  return VALUES[node.kind](node, least);
}

function spellCall({ formula, sets, gets }) {
  const parts = [
    ...sets.map(({ name, value }) => `${spellValue(value)} > '${name}'`),
    ...gets.map(({ name, output, fallback }) => `${name} < '${output}' DEFAULT ${spellValue(fallback)}`),
  ];
  return `CALL_FORMULA(${[`'${formula}'`, ...parts].join(", ")})`;
}

const FIRST_LINES = {
  assign: ({ name, value }) => `${name} = ${spellValue(value)}`,
  setElement: ({ array, index, value }) => `${array}[${spellValue(index)}] = ${spellValue(value)}`,
  delete: ({ array, index }) => `${array}.DELETE(${index ? spellValue(index) : ""})`,
  if: ({ condition }) => `IF ${spellValue(condition)} THEN (`,
  while: ({ condition }) => `WHILE ${spellValue(condition)} LOOP (`,
  contexts: ({ changes }) =>
    `CHANGE_CONTEXTS(${changes.map(({ name, value }) => `${name} = ${spellValue(value)}`).join(", ")}) (`,
  store: ({ name, value }) => `WSA_SET(${list([name, value])})`,
  log: ({ value }) => `DEBUG(${spellValue(value)})`,
  call: spellCall,
  exit: () => "EXIT",
  return: ({ outputs }) => `RETURN ${outputs.map(({ name }) => name).join(", ")}`,
};

function addStatement(lines, statement, indent, prefix = "") {
  const { kind, body, otherwise = [] } = statement;
  statement.line = lines.push(indent + prefix + FIRST_LINES[kind](statement));
  if (!body) return;
  for (const inner of body) addStatement(lines, inner, `${indent}  `);
  if (otherwise.length === 1 && otherwise[0].kind === "if") {
    addStatement(lines, otherwise[0], indent, ") ELSE ");
    return;
  }
  if (otherwise.length > 0) lines.push(`${indent}) ELSE (`);
  for (const inner of otherwise) addStatement(lines, inner, `${indent}  `);
  lines.push(`${indent})`);
}

export function spell({ inputs, items, body }) {
  const lines = [...inputs, ...items]
    .filter((declared) => declared.default)
    .map((declared) => `DEFAULT FOR ${declared.name} IS ${spellConstant(declared.default)}`);
  lines.push(`INPUTS ARE ${inputs.map(({ name, type }) => `${name} (${type})`).join(", ")}`);
  for (const statement of body) addStatement(lines, statement, "");
  return lines.join("\n");
}
