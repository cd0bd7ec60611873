import { zipSync } from "fflate";

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** A cell is text, a number, null, `{ date: serial }` or `{ xml }` for what follows its address. */
function cellXml(cell, address) {
  if (cell === null) return "";
  if (typeof cell === "number") return `<c r="${address}"><v>${cell}</v></c>`;
  if (typeof cell === "string") return `<c r="${address}" t="inlineStr"><is><t>${cell}</t></is></c>`;
  return cell.xml ? `<c r="${address}"${cell.xml}</c>` : `<c r="${address}" s="1"><v>${cell.date}</v></c>`;
}

function sheetXml(rows) {
  const rowXml = (cells, row) =>
    cells.map((cell, column) => cellXml(cell, `${String.fromCharCode(65 + column)}${row}`));
  const data =
    typeof rows === "string"
      ? rows
      : rows.map((cells, index) => `<row r="${index + 1}">${rowXml(cells, index + 1).join("")}</row>`).join("");
  return `<worksheet xmlns="${MAIN}"><sheetData>${data}</sheetData></worksheet>`;
}

/** The files inside an .xlsx. Each sheet is a list of rows, or the XML of its rows. */
export function workbookParts(sheets) {
  const names = Object.keys(sheets);
  const relation = (id, kind, target) => `<Relationship Id="${id}" Type="${RELATIONS}/${kind}" Target="${target}"/>`;
  const listed = names.map((name, index) => `<sheet name="${name}" sheetId="${index + 1}" r:id="s${index}"/>`);
  const related = names.map((_, index) => relation(`s${index}`, "worksheet", `worksheets/sheet${index + 1}.xml`));
  const parts = {
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${related.join("")}${relation("t", "styles", "styles.xml")}</Relationships>`,
    "xl/styles.xml": `<styleSheet xmlns="${MAIN}"><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(names.map((name, index) => [`xl/worksheets/sheet${index + 1}.xml`, sheetXml(sheets[name])])),
  };
  return Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)]));
}

export function workbook(sheets) {
  return Buffer.from(zipSync(workbookParts(sheets)));
}
