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

// The column for each heading of a line, or null if it is not a line of headings.
function byHeadings(table, line) {
  const taken = new Set();
  const names = line.map((text) => {
    const head = table.heads.find((head) => head.dataset.headings.split("|").some((h) => bare(h) === bare(text)));
    if (!head || taken.has(head)) return null;
    taken.add(head);
    return head.dataset.column;
  });
  return taken.size > 1 && !line.some((text) => /^[\d.,]+$/.test(text)) ? names : null;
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
    line.forEach((text, across) => {
      if (names[across]) row[names[across]] = text;
      else if (text) leftOut.add(headings[across] ? `“${headings[across]}”` : `column ${across + 1}`);
    });
  });
  table.setValues(values);
  if (lines.length > fitting.length) leftOut.add(`${lines.length - fitting.length} rows beyond row ${table.mostRows}`);
  return leftOut.size ? `The grid has no place for ${[...leftOut].join(", ")} of the paste.` : "";
}
