// Blocks of cells, to and from a spreadsheet.

import { selected } from "./cell_editor.js";

// Spreadsheets quote a cell that holds a tab or a line break.
const CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/gy;

function cellsOf(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text.replaceAll(/\r\n?/g, "\n").replace(/\n+$/, "").matchAll(CELL)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"').replaceAll(/\s+/g, " ") ?? plain);
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

// A name that begins like a formula must stay text in the spreadsheet that it is pasted into.
const LIKE_A_FORMULA = /^[=+\-@]/;
const GUARDED = /^'(?=[=+\-@])/;

export function copied(view) {
  const lines = new Map();
  for (const [at, column] of selected(view)) {
    const text = view.sheet.text(view.sheet.rows[at], column.key);
    const safe = column.numeric ? text.replaceAll("\u202f", "") : text;
    const guarded = LIKE_A_FORMULA.test(safe) ? `'${safe}` : safe;
    const cell = guarded.startsWith('"') ? `"${guarded.replaceAll('"', '""')}"` : guarded;
    lines.set(at, [...(lines.get(at) ?? []), cell]);
  }
  return [...lines.values()].map((cells) => cells.join("\t")).join("\n");
}

// From the corner of the selection; one cell fills all of it. Gives a warning, or nothing.
export function pasteCells(view, text, { top, left } = view.range) {
  const { sheet } = view;
  const block = cellsOf(text).map((cells) => cells.map((cell) => cell.replace(GUARDED, "")));
  const columns = sheet.visible.slice(left);
  if (block.some((cells) => cells.slice(columns.length).some(Boolean))) {
    return "Nothing was pasted: the block is wider than the grid from here. Copy it with its headings.";
  }
  if (block.length === 1 && block[0].length === 1) {
    sheet.change(() => sheet.enter(selected(view).map((cell) => [...cell, block[0][0]])));
    return "";
  }
  const entries = block.flatMap((cells, n) =>
    cells.slice(0, columns.length).map((cell, at) => [top + n, columns[at], cell]),
  );
  sheet.change(() => sheet.enter(entries));
  const width = block.reduce((most, cells) => Math.max(most, cells.length), 0);
  view.select({ row: top, column: left }, { row: top + block.length - 1, column: left + width - 1 });
  return "";
}

// Rows that the importer read. A subsystem or part that the page has already is brought up to date.
export function takeRows(sheet, { rows, resources, head }) {
  resources.forEach((name) => sheet.addResource(name));
  sheet.change(() => {
    while (sheet.rows.length && sheet.isBlank(sheet.rows.at(-1))) sheet.rows.pop();
    Object.assign(sheet.head, head);
    const firsts = sheet.firstRows();
    const groups = Map.groupBy(sheet.rows, (_, at) => sheet.text(firsts[at], "subsystem"));
    let group;
    for (const pasted of rows) {
      if (pasted.owner) group = groups.get(pasted.saved.subsystem);
      if (group) update(sheet, group, pasted);
      else sheet.rows.push(sheet.newRow(pasted));
    }
  });
}

function update(sheet, group, pasted) {
  const twin = group.find((row) => sheet.text(row, "part") === pasted.saved.part);
  const ofPart = {};
  for (const { key, owner } of sheet.columns.filter((column) => column.key in pasted.saved)) {
    if (owner === "part") ofPart[key] = pasted.saved[key];
    const row = owner === "part" ? twin : group[0];
    if (row) sheet.type(row, key, pasted.saved[key]);
  }
  if (twin) return;
  const added = sheet.newRow({ part: pasted.part, saved: ofPart });
  sheet.rows.splice(sheet.rows.indexOf(group.at(-1)) + 1, 0, added);
  group.push(added);
}
