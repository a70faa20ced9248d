// What has not reached the server stays in this browser tab, through a reload or a visit elsewhere.

import { HEAD, Sheet, USE } from "./sheet.js";

export function stored(key) {
  try {
    return JSON.parse(sessionStorage.getItem(key)) ?? {};
  } catch {
    return {};
  }
}

// Whether it could be kept.
function store(key, value) {
  try {
    sessionStorage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

export class Keeper {
  constructor(key) {
    this.key = key;
    // Entries at fault whose rows are on another page of the table.
    this.elsewhere = [];
  }

  // A sheet that was never saved comes back whole; otherwise only its entries at fault do.
  sheetFrom(start) {
    const { unsaved, leftovers = [], elsewhere = [] } = stored(this.key);
    this.elsewhere = elsewhere;
    if (unsaved) return { sheet: new Sheet(unsaved), restored: true, whole: true };
    const sheet = new Sheet(start);
    this.elsewhere = [...leftovers, ...elsewhere].filter((leftover) => !putBack(sheet, leftover));
    sheet.keepBlankRow();
    return { sheet, restored: [sheet.headRow, ...sheet.rows].some((row) => Object.keys(row.typed).length) };
  }

  keepUnsaved({ sheet, base, columns, resource, saved, shown, rows, head }) {
    const unsaved = { sheet, base, columns, resource, saved, shown, rows, head };
    return store(this.key, { unsaved, elsewhere: this.elsewhere });
  }

  keepFaults(sheet) {
    store(this.key, { leftovers: leftoversOf(sheet), elsewhere: this.elsewhere });
  }

  forget() {
    store(this.key, {});
  }
}

// By name, since they will be laid over a later revision.
function leftoversOf(sheet) {
  const firsts = sheet.firstRows();
  return [sheet.headRow, ...sheet.rows].flatMap((row, at) => {
    const { cells, faults = {} } = sheet.answers[row.id] ?? {};
    const subsystem = sheet.answers[firsts[at - 1]?.id]?.cells?.subsystem;
    const whole = !cells || (faults.part && !cells.part);
    const typed = Object.entries(row.typed).filter(([key]) => whole || key in faults);
    if (!typed.some(([, text]) => text) && (whole || !typed.length)) return [];
    return [{ isHead: row.id === HEAD, subsystem, part: cells?.part, isNew: !cells, typed }];
  });
}

function putBack(sheet, { isHead, subsystem, part, isNew, typed }) {
  const firsts = sheet.firstRows();
  const group = sheet.rows.filter((row, at) => firsts[at].saved.subsystem === subsystem && !sheet.isBlank(row));
  let row = isHead ? sheet.headRow : !isNew && group.find((other) => other.saved.part === part);
  if (!row && subsystem !== undefined && (!group.length || part !== undefined)) return false;
  if (!row) {
    row = sheet.newRow();
    sheet.rows.splice(subsystem === undefined ? -1 : sheet.rows.indexOf(group.at(-1)) + 1, 0, row);
  }
  for (const [key, text] of typed) {
    const resource = key.match(new RegExp(`^(?:${USE}|limit:)(.+)`, "s"));
    if (resource) sheet.addResource(resource[1]);
    const column = sheet.columns.find((entry) => entry.key === key);
    if (column) column.hidden = false;
    row.typed[key] = text;
  }
  return true;
}
