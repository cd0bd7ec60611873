import { zipSync } from "fflate";

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** A cell is text, a number, null, `{ date: serial }`, `{ value, style }`, or `{ xml }` for what follows its address. */
function cellXml(cell, address) {
  if (cell === null) return "";
  if (typeof cell === "number") return `<c r="${address}"><v>${cell}</v></c>`;
  if (typeof cell === "string") return `<c r="${address}" t="inlineStr"><is><t>${cell}</t></is></c>`;
  if (cell.xml) return `<c r="${address}"${cell.xml}</c>`;
  return `<c r="${address}" s="${cell.style ?? 1}"><v>${cell.date ?? cell.value}</v></c>`;
}

/** Style 0 is General, and the formats follow from 1. Each is a built-in format's id, or a code. */
function stylesXml(formats) {
  const idOf = (format, index) => (typeof format === "number" ? format : 164 + index);
  const codes = formats.map((format, index) =>
    typeof format === "number"
      ? ""
      : `<numFmt numFmtId="${idOf(format, index)}" formatCode="${format.replaceAll('"', "&quot;").replaceAll("<", "&lt;")}"/>`,
  );
  const styles = [0, ...formats.map(idOf)].map((id) => `<xf numFmtId="${id}"/>`);
  // A named style and a conditional format, neither of which is a cell's own.
  return `<styleSheet xmlns="${MAIN}"><numFmts>${codes.join("")}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
    <cellXfs>${styles.join("")}</cellXfs><dxfs><dxf><numFmt numFmtId="164" formatCode="0%"/></dxf></dxfs></styleSheet>`;
}

function sheetXml(rows, merged) {
  const rowXml = (cells, row) =>
    cells.map((cell, column) => cellXml(cell, `${String.fromCharCode(65 + column)}${row}`));
  const data =
    typeof rows === "string"
      ? rows
      : rows.map((cells, index) => `<row r="${index + 1}">${rowXml(cells, index + 1).join("")}</row>`).join("");
  return `<worksheet xmlns="${MAIN}"><sheetData>${data}</sheetData><mergeCells>${merged.map((range) => `<mergeCell ref="${range}"/>`).join("")}</mergeCells></worksheet>`;
}

/** The files inside an .xlsx. Each sheet is a list of rows, or the XML of its rows. */
export function workbookParts(sheets, { formats = [22], settings = "", merged = [], hidden = [], strings = "" } = {}) {
  const names = Object.keys(sheets);
  const relation = (id, kind, target) => `<Relationship Id="${id}" Type="${RELATIONS}/${kind}" Target="${target}"/>`;
  const listed = names.map(
    (name, index) =>
      `<sheet name="${name}" sheetId="${index + 1}" state="${hidden.includes(name) ? "hidden" : "visible"}" r:id="s${index}"/>`,
  );
  const related = names.map((_, index) => relation(`s${index}`, "worksheet", `worksheets/sheet${index + 1}.xml`));
  const parts = {
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}">${settings}<sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${related.join("")}${relation("t", "styles", "styles.xml")}${relation("u", "sharedStrings", "strings.xml")}</Relationships>`,
    "xl/styles.xml": stylesXml(formats),
    "xl/strings.xml": `<sst xmlns="${MAIN}">${strings}</sst>`,
    ...Object.fromEntries(
      names.map((name, index) => [`xl/worksheets/sheet${index + 1}.xml`, sheetXml(sheets[name], merged)]),
    ),
  };
  return Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)]));
}

export function workbook(sheets, options) {
  return Buffer.from(zipSync(workbookParts(sheets, options)));
}
