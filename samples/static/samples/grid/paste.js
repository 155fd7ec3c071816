// A block of cells copied from a spreadsheet.

// Excel quotes a cell that holds a line break, and doubles the quotes inside it.
const CELL = /(?:"((?:[^"]|"")*)"(?=\t|\n|$)|([^\t\n]*))(\t|\n|$)/y;

function parse(clipboard) {
  const text = clipboard.replace(/\r\n?/g, "\n").replace(/\n+$/, "");
  const lines = [[]];
  CELL.lastIndex = 0;
  for (;;) {
    const [, quoted, plain, end] = CELL.exec(text);
    lines.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s*[\n\t]\s*/g, " ").trim());
    if (!end) return lines;
    if (end === "\n") lines.push([]);
  }
}

const bare = (heading) => heading.normalize("NFKC").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

const unitOf = (head) => head.querySelector("[data-unit]")?.textContent ?? "";

// The column whose heading this is, with or without the unit that the column shows now.
function headFor(table, text, { foreign = false } = {}) {
  const fits = (head, heading) => [heading, heading + unitOf(head)].map(bare).includes(bare(text));
  const heads = table.heads.filter((head) => table.isForeign(head) === foreign);
  return heads.find((head) => head.dataset.headings.split("|").some((heading) => fits(head, heading)));
}

// The column whose heading this would be but for its unit.
function inOtherUnit(table, text) {
  const name = text.match(/^(.+?)\s*(?:[([].+[)\]]|[\s,/_](?:m|ft))$/i)?.[1];
  const head = name && !headFor(table, text) && headFor(table, name);
  return head && unitOf(head) ? head : null;
}

// The column for each heading of a line, or null if it is not a line of headings.
function byHeadings(table, line) {
  const taken = new Set();
  const names = line.map((text) => {
    const head = headFor(table, text);
    if (!head || taken.has(head)) return null;
    taken.add(head);
    return head.dataset.column;
  });
  const foreign = line.filter((text) => inOtherUnit(table, text)).length;
  const alone = line.length === 1 && (foreign || (taken.size && unitOf([...taken][0])));
  return (alone || taken.size + foreign > 1) && !line.some((text) => /^[\d.,]+$/.test(text)) ? names : null;
}

function placeless(table, heading) {
  const purposes = headFor(table, heading, { foreign: true })?.dataset.purposes;
  if (purposes) return `“${heading}” (it is for the purpose ${purposes.replace(" ", " or ")})`;
  const head = inOtherUnit(table, heading);
  return head ? `“${heading}” (here it is in ${unitOf(head)})` : `“${heading}”`;
}

// One description that a PDF or a letter has broken into lines: it begins with a capital, and some line does not.
export function isOneText(input, clipboard) {
  return input.type === "textarea" && !clipboard.includes("\t") && /^\p{Lu}.*\n\p{Ll}/su.test(clipboard);
}

// Writes the block from `input` on, and returns what had to be left out, in words.
export function paste(table, input, clipboard) {
  const lines = parse(clipboard);
  const { index, name } = table.placeOf(input);
  const named = byHeadings(table, lines[0]);
  const headings = named ? lines.shift() : [];
  const names = named ?? table.shownNames.slice(table.shownNames.indexOf(name));
  const values = table.values();
  const leftOut = new Set();
  const fitting = lines.slice(0, table.mostRows - index);
  fitting.forEach((line, down) => {
    const row = (values[index + down] ??= {});
    const holdsRow = [...line, ...Object.values(row)].some(Boolean);
    line.forEach((text, across) => {
      // Among pasted ticks a gap means no, and not the column's default.
      if (table.tickNames.includes(names[across])) row[names[across]] = text || (holdsRow ? "no" : "");
      else if (names[across]) row[names[across]] = text;
      else if (text) leftOut.add(headings[across] ? placeless(table, headings[across]) : `column ${across + 1}`);
    });
  });
  table.setValues(values);
  if (lines.length > fitting.length) leftOut.add(`${lines.length - fitting.length} rows beyond row ${table.mostRows}`);
  return leftOut.size ? `The grid has no place for ${[...leftOut].join(", ")} of the paste.` : "";
}
